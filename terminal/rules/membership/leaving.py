"""Resignations and sanctions (EBM 3, 7). Hearings and appeals happen outside the software."""

from calendar import monthrange
from datetime import datetime, time, timedelta

from terminal.protocol.membership.acts import ImposeSanction, RecordResignation, WithdrawResignation
from terminal.protocol.membership.register import SanctionKind
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import ROME, counted, date_words
from terminal.rules.membership.entries import membership_of
from terminal.rules.membership.firms import present_member
from terminal.rules.phases import rome_time
from terminal.rules.supervision.suspensions import firm_words

_MONTHS_OF_NOTICE = 3
_LARGEST_FINE = 100_000_000
_LONGEST_SUSPENSION_DAYS = 366


def end_of_notice(now: datetime) -> datetime:
    """The first moment of the same date three months on, or of that month's last day."""
    day = now.astimezone(ROME).date()
    year, month = divmod(day.year * 12 + day.month - 1 + _MONTHS_OF_NOTICE, 12)
    last = monthrange(year, month + 1)[1]
    return rome_time(day.replace(year, month + 1, min(day.day, last)), time.min)


def suspension_end(act: ImposeSanction, now: datetime) -> datetime | None:
    return None if act.days is None else now + timedelta(days=act.days)


def record_resignation(records: Records, act: RecordResignation, now: datetime) -> str:
    firm = present_member(records, act.firm)
    if leaves := membership_of(records, act.firm).leaves:
        cause = f"{act.firm} has already resigned, and leaves on {date_words(leaves)}"
        raise Refused(Reason.STATE, cause, field="firm")
    leaves = end_of_notice(now)
    return f"Record the resignation of {firm_words(firm)}, which leaves on {date_words(leaves)}"


def withdraw_resignation(records: Records, act: WithdrawResignation, _now: datetime) -> str:
    firm = present_member(records, act.firm)
    if membership_of(records, act.firm).leaves is None:
        raise Refused(Reason.STATE, f"{act.firm} has not resigned", field="firm")
    return f"Withdraw the resignation of {firm_words(firm)}"


def impose_sanction(records: Records, act: ImposeSanction, _now: datetime) -> str:
    firm = firm_words(present_member(records, act.firm))
    _check_amount(act, SanctionKind.FINE, "euros", _LARGEST_FINE)
    _check_amount(act, SanctionKind.SUSPENSION, "days", _LONGEST_SUSPENSION_DAYS)
    return {
        SanctionKind.CENSURE: f"Censure {firm}",
        SanctionKind.FINE: f"Fine {firm} €{act.euros or 0:,}",
        SanctionKind.SUSPENSION: (
            f"Suspend {firm} for {counted(act.days or 0, 'day')}, and pull its prices"
        ),
        SanctionKind.EXCLUSION: f"Exclude {firm} for good, and pull its prices",
    }[act.kind]


def _check_amount(act: ImposeSanction, kind: SanctionKind, unit: str, most: int) -> None:
    amount = getattr(act, unit)
    if act.kind is not kind and amount is not None:
        raise Refused(Reason.MALFORMED, f"Only a {kind} has {unit}", field=unit)
    if act.kind is kind and not 1 <= (amount or 0) <= most:
        raise Refused(Reason.MALFORMED, f"A {kind} is of 1 to {most:,} {unit}", field=unit)
