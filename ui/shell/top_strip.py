"""Who I am, the venue's time, the phases, the connection, and Pull all."""

from PySide6.QtWidgets import QFrame

from terminal.client.session import Link
from terminal.protocol.directory import Participant
from terminal.protocol.rulebook import Role
from terminal.protocol.words import ROME, clock_words, weekday_words
from terminal.rules.supervision.stoppages import suspension
from ui.kit.context import Context
from ui.kit.page import pull_all_button
from ui.kit.widgets import Label, Line, row, tooltip
from ui.shell.phases import Phases

_PRACTICE = "Prices, fixings and the other firms are simulated. Nothing here is a real trade."


def role_words(participant: Participant) -> str:
    """The least of them comes last, since a narrow window shows only the first."""
    if participant.operator:
        return "Market operator"
    roles = sorted(participant.roles.values(), key=lambda role: role is Role.PRICE_TAKER)
    return " / ".join(dict.fromkeys(role.label for role in roles))


class TopStrip(QFrame):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setObjectName("strip")
        self.setAccessibleName("Top strip")
        self._context = context
        self.who = Label(context.firm, "heading")
        self.who.setToolTip(
            tooltip(f"{context.me.name}\n{role_words(context.me)}\n{context.session.welcome.user}")
        )
        self.role = Line(tone="muted")
        self.standing = Label(look="chip", tone="bad")
        self.phases = Phases(context)
        self.day = Label(tone="muted")
        self.clock = Label(look="heading")
        self.clock.setAccessibleName("Venue time, Rome")
        self.clock.setToolTip("Venue time, Rome")
        self.speed = Label(look="chip", tone="warning")
        self.link = Label()
        self.link.setAccessibleName("Connection")
        self.link.setMinimumWidth(self.link.fontMetrics().horizontalAdvance("● 000 ms"))
        self.practice = Label("PRACTICE", "chip", "accent")
        self.practice.setToolTip(tooltip(_PRACTICE))
        self.pull_all = pull_all_button(context)
        self.pull_all.setMinimumSize(84, 26)
        layout = row(self.who, self.role, self.standing, gap=10)
        layout.addSpacing(12)
        layout.addWidget(self.phases, 1)
        for widget in (self.day, self.clock, self.speed, self.link, self.practice, self.pull_all):
            layout.addWidget(widget)
        for chip in (self.standing, self.speed, self.practice):
            chip.setFixedHeight(20)
        layout.setContentsMargins(10, 5, 6, 3)
        self.setLayout(layout)
        self.setMinimumHeight(34)

    def refresh(self) -> None:
        context, session = self._context, self._context.session
        now, speed, link = session.now(), session.pulse.speed, session.link
        roomy = self.width() > 1500
        roles = role_words(context.me)
        self.role.say(f"{context.me.name} · {roles}" if roomy else roles.partition(" / ")[0])
        self.role.setVisible(self.width() > 1100)
        stopped = suspension(context.view, context.firm)
        standing = stopped.label if stopped else "VIEW ONLY" * session.welcome.view_only
        self.standing.say(standing)
        self.standing.setToolTip(tooltip(stopped.words if stopped else ""))
        self.standing.setVisible(bool(standing))
        self.phases.refresh()
        self.day.say(weekday_words(now.astimezone(ROME).date()))
        self.clock.say(clock_words(now), "" if link is Link.LIVE else "faint")
        self.speed.say(f"×{speed:g}" if speed else "PAUSED")
        self.speed.setVisible(speed != 1)
        if link is Link.LIVE:
            delay = session.round_trip
            self.link.say("● live" if delay is None else f"● {delay * 1000:.0f} ms", "good")
        else:
            self.link.say(f"○ {link.upper()}", "bad")
        self.practice.setVisible(session.welcome.practice)
