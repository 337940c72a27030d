"""The practice clock's controls."""

from datetime import datetime
from functools import partial

from terminal.client.entry import parse_time
from terminal.protocol.base import Command
from terminal.protocol.day import MoveClock, SetSpeed, SkipAhead
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import ROME, clock_words
from ui.kit.context import Context
from ui.kit.dialogs import NameDialog
from ui.kit.feature import Feature, Verb


def _require_clock(context: Context, _: object) -> None:
    if not context.session.welcome.controls_clock:
        raise Refused(Reason.ROLE, "Only the operator of a practice venue may set its clock")
    context.session.require_live()


def _sends(title: str, command: Command, shortcut: str = "") -> Verb:
    return Verb(
        title,
        lambda context, _: context.send(command, title),
        check=_require_clock,
        shortcut=shortcut,
        menu="Practice",
    )


def _pause_words(context: Context, _: object) -> str:
    return "Pause the clock" if context.session.pulse.speed else "Run the clock"


def _pause(context: Context, _: object) -> None:
    context.send(SetSpeed(0 if context.session.pulse.speed else 1), _pause_words(context, None))


def _move(context: Context, text: str) -> None:
    now = context.session.now()
    to = datetime.combine(now.astimezone(ROME).date(), parse_time(text, "Time"), ROME)
    if to <= now:
        raise Refused(Reason.DATE, f"The clock shows {clock_words(now)}, and moves only forward")
    context.send(MoveClock(to), f"Move the clock to {clock_words(to)}")


def _ask_time(context: Context, _: object) -> None:
    NameDialog(context, "Move the clock", partial(_move, context), "Time in Rome", "Move").show()


FEATURE = Feature(
    verbs=(
        Verb(
            "Pause or run the clock",
            _pause,
            check=_require_clock,
            shortcut="Ctrl+P",
            caption=_pause_words,
            menu="Practice",
        ),
        _sends("Clock at real speed", SetSpeed(1)),
        _sends("Clock ×5", SetSpeed(5)),
        _sends("Clock ×20", SetSpeed(20)),
        _sends("Clock ×60", SetSpeed(60)),
        Verb("Move the clock to…", _ask_time, check=_require_clock, menu="Practice"),
        _sends("Skip to the next phase", SkipAhead("phase")),
        _sends("Skip to the next day", SkipAhead("day")),
    )
)
