"""When the operator may suspend, resume or exclude (EBM 3.5, 3.6, 4.1)."""

from calendar import monthrange
from datetime import datetime, timedelta

from terminal.protocol.directory import Participant
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.stoppages import Stoppage, scope_key
from terminal.protocol.words import ROME, date_words, moment_words
from terminal.rules.permissions import find_participant
from terminal.rules.supervision.scopes import Scope, scope_words, scopes_of
from terminal.rules.supervision.stoppages import suspension

_LONGEST_MINUTES = 366 * 24 * 60
_MONTHS_BEFORE_EXCLUSION = 2


def suspend_trading(records: Records, act: acts.SuspendTrading, now: datetime) -> str:
    if not suspendable(records, act):
        raise Refused(Reason.STATE, records.table(Stoppage)[scopes_of(records, act)[0].key].words)
    return f"Suspend {scope_words(records, act)} {_period_words(act.minutes, now)}"


def resume_trading(records: Records, act: acts.ResumeTrading, now: datetime) -> str:
    if not resumable(records, act):
        scope = scopes_of(records, act)[0]
        for key in (scope.key, scope_key(scope.market)):
            if (stop := records.get(Stoppage, key)) and stop.active:
                advice = "That is final" if stop.kind.is_final else "Resume that instead"
                raise Refused(Reason.STATE, f"{stop.words}. {advice}")
        cause = f"There is no halt or suspension of exactly {scope_words(records, act)}"
        raise Refused(Reason.STATE, cause)
    return f"Resume {scope_words(records, act)}"


def suspendable(records: Records, act: acts.SuspendTrading) -> list[Scope]:
    """A suspension replaces a halt, so that the bond stays stopped beyond today."""
    return [
        scope
        for scope in scopes_of(records, act)
        if (stop := records.get(Stoppage, scope.key)) is None
        or not stop.active
        or stop.kind.is_halt
    ]


def resumable(records: Records, act: acts.ResumeTrading) -> list[Stoppage]:
    found = (records.get(Stoppage, scope.key) for scope in scopes_of(records, act))
    return [stop for stop in found if stop and stop.active and not stop.kind.is_final]


def suspend_participant(records: Records, act: acts.SuspendParticipant, now: datetime) -> str:
    firm = find_member(records, act.firm)
    if stop := suspension(records, firm.code):
        raise Refused(Reason.STATE, stop.words, field="firm")
    period = _period_words(act.minutes, now)
    return f"Suspend {firm_words(firm)} {period}, and pull its prices"


def resume_participant(records: Records, act: acts.ResumeParticipant, now: datetime) -> str:
    return f"Lift the suspension of {_suspended(records, act.firm).subject}"


def exclude_participant(records: Records, act: acts.ExcludeParticipant, now: datetime) -> str:
    stop = _suspended(records, act.firm)
    since = stop.since.astimezone(ROME)
    year, month = divmod(since.year * 12 + since.month - 1 + _MONTHS_BEFORE_EXCLUSION, 12)
    allowed = since.replace(year, month + 1, min(since.day, monthrange(year, month + 1)[1]))
    if now < allowed:
        cause = f"Exclusion needs two months' suspension, which {act.firm} reaches on "
        raise Refused(Reason.DATE, cause + date_words(allowed), rule="EBM 3.6", until=allowed)
    return f"Exclude {stop.subject} for good"


def pull_participant(records: Records, act: acts.PullParticipant, now: datetime) -> str:
    return f"Pull every price of {firm_words(find_member(records, act.firm))}"


def find_member(records: Records, firm: str) -> Participant:
    participant = find_participant(records, firm, "firm")
    if participant.operator:
        raise Refused(Reason.ROLE, f"{firm} is the operator, and never trades", field="firm")
    return participant


def firm_words(firm: Participant) -> str:
    return f"{firm.code} ({firm.name})"


def end_after(minutes: int | None, now: datetime) -> datetime | None:
    return None if minutes is None else now + timedelta(minutes=minutes)


def check_minutes(minutes: int, most: int) -> None:
    if not 1 <= minutes <= most:
        cause = f"Minutes must be from 1 to {most:,}, not {minutes:,}"
        raise Refused(Reason.MALFORMED, cause, field="minutes")


def _suspended(records: Records, firm: str) -> Stoppage:
    find_member(records, firm)
    if (stop := suspension(records, firm)) is None:
        raise Refused(Reason.STATE, f"{firm} is not suspended", field="firm")
    if stop.kind.is_final:
        raise Refused(Reason.STATE, f"{stop.words}. That is final", field="firm")
    return stop


def _period_words(minutes: int | None, now: datetime) -> str:
    if minutes is not None:
        check_minutes(minutes, _LONGEST_MINUTES)
    end = end_after(minutes, now)
    return f"until {moment_words(end, now.astimezone(ROME).date()) if end else 'further notice'}"
