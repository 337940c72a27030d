"""When the operator may delay an opening or extend a day (EBM 4.1)."""

from datetime import datetime, time, timedelta
from itertools import pairwise

from msgspec.structs import replace

from terminal.protocol.day import MarketStatus, PhaseStart
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Phase
from terminal.protocol.supervision.acts import DelayOpening, ExtendDay
from terminal.protocol.words import ROME, moment_words
from terminal.rules.permissions import find_rulebook
from terminal.rules.phases import rome_time
from terminal.rules.supervision.suspensions import check_minutes

# Early enough for a request made after the close to be decided before midnight.
LATEST_CLOSE = time(23)
_AFTER_TRADING = (Phase.SPLIT_ONLY, Phase.CLOSED)


def change_hours(records: Records, act: DelayOpening | ExtendDay, now: datetime) -> str:
    verb = "Delay the opening of" if isinstance(act, DelayOpening) else "Extend the day of"
    hours = hours_words(new_hours(records, act, now), act, now)
    return f"{verb} {find_rulebook(records, act.market).name} by {act.minutes} min: it {hours}"


def hours_words(status: MarketStatus, act: DelayOpening | ExtendDay, now: datetime) -> str:
    delay = isinstance(act, DelayOpening)
    at = status.next(Phase.OPEN if delay else Phase.CLOSED)
    assert at is not None
    return f"{'opens' if delay else 'closes'} at {moment_words(at, now.astimezone(ROME).date())}"


def new_hours(records: Records, act: DelayOpening | ExtendDay, now: datetime) -> MarketStatus:
    name = find_rulebook(records, act.market).name
    status = records.table(MarketStatus)[act.market]
    check_minutes(act.minutes, 24 * 60)
    if isinstance(act, DelayOpening):
        if (opening := status.next(Phase.OPEN)) is None:
            raise Refused(Reason.PHASE, f"{name} has no opening to delay")
        day = opening.date()
        moved = [s for s in status.upcoming if s.at.date() == day and s.at <= opening]
    else:
        day = now.astimezone(ROME).date()
        moved = [s for s in status.upcoming if s.at.date() == day and s.phase in _AFTER_TRADING]
        if not moved or status.phase in _AFTER_TRADING:
            raise Refused(Reason.PHASE, f"Trading on {name} is over for today")
    shift = timedelta(minutes=act.minutes)
    starts = tuple(PhaseStart(s.phase, s.at + shift) if s in moved else s for s in status.upcoming)
    if moved[-1].at + shift > rome_time(day, LATEST_CLOSE):
        cause = f"{name} must close by {LATEST_CLOSE:%H:%M}"
        raise Refused(Reason.DATE, cause, field="minutes")
    if any(later.at <= earlier.at for earlier, later in pairwise(starts)):
        cause = f"{name} would not open before its day ends; suspend it instead"
        raise Refused(Reason.DATE, cause, field="minutes")
    return replace(status, upcoming=starts, rescheduled=True)
