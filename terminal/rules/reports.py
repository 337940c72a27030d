"""Who may have which report, and the days that it covers unless others are asked for."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from terminal.pricing.calendars import add_business_days
from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.protocol.words import date_words
from terminal.rules.phases import VENUE_CALENDAR

LONGEST_PERIOD_DAYS = 366


class Kind(NamedTuple):
    """`first` gives the usual first day from the last."""

    title: str
    note: str
    first: Callable[[date], date] = lambda last: last
    by_trade: bool = False
    operator_only: bool = False


def _quarter_start(day: date) -> date:
    return date(day.year, day.month - (day.month - 1) % 3, 1)


KINDS = {
    ReportName.CONFIRMATIONS: Kind(
        "Trade confirmations",
        "Each trade as it now stands. Totals leave out cancelled ones.",
        by_trade=True,
    ),
    ReportName.REPO_CONFIRMATIONS: Kind(
        "Repo confirmations",
        "The buyer gives cash, and the seller bonds. Totals leave out cancelled and void trades.",
        by_trade=True,
    ),
    ReportName.SETTLEMENT: Kind(
        "Settlement instructions",
        "By trade date, with a line for each allocated account. Cash received is positive.",
        by_trade=True,
    ),
    ReportName.DAILY_LIST: Kind(
        "Daily list", "Published trades. A deferred one joins its own day once it is published."
    ),
    ReportName.REPO_DAILY_LIST: Kind(
        "Repo daily list", "Rates in percent a year. A void trade counts as cancelled."
    ),
    ReportName.STATISTICS: Kind(
        "Yesterday's statistics", "The figures as the day ended, without trades then deferred."
    ),
    ReportName.COMMITMENTS: Kind(
        "Commitments",
        "Each closed day: the bonds quoted for long enough, and how many had to be.",
        lambda last: last.replace(day=1),
    ),
    ReportName.ORDER_RATIO: Kind(
        "Order-to-trade ratio",
        "Unexecuted orders for each trade on the order books. Each side of a quote is an order.",
    ),
    ReportName.EXECUTION_QUALITY: Kind(
        "Execution quality",
        "Published trades, and the mean of the sampled best spreads.",
        _quarter_start,
    ),
    ReportName.REPO_EXECUTION_QUALITY: Kind(
        "Repo execution quality",
        "Rates in percent a year. A void trade counts as cancelled.",
        _quarter_start,
    ),
    ReportName.AUDIT_TRAIL: Kind(
        "Audit trail",
        "Every command from a login, and its firm's trades. Hidden size is left out.",
        operator_only=True,
    ),
}


def offered(firm: Participant) -> dict[ReportName, Kind]:
    return {name: kind for name, kind in KINDS.items() if firm.operator or not kind.operator_only}


def check_report(firm: Participant, request: ReportRequest, today: date) -> tuple[date, date]:
    """Returns the first and last trading day that it covers."""
    kind = KINDS[request.name]
    if request.name not in offered(firm):
        raise Refused(Reason.ROLE, f"Only the market operator may have the {kind.title.lower()}")
    if request.trade:
        if not kind.by_trade:
            cause = "Only confirmations and settlement instructions are given for one trade"
            raise Refused(Reason.MALFORMED, cause, field="trade")
        return date.min, today
    usual = today
    if request.name is ReportName.STATISTICS:
        usual = add_business_days(VENUE_CALENDAR, today, -1)
    last = min(request.last or max(usual, request.first or usual), today)
    if request.first and request.first > today:
        cause = f"{date_words(request.first)} is after the venue's day, {date_words(today)}"
        raise Refused(Reason.DATE, cause, field="from")
    if (first := request.first or kind.first(last)) > last:
        raise Refused(Reason.DATE, "The first day is after the last", field="from")
    if (last - first).days >= LONGEST_PERIOD_DAYS:
        cause = f"A report covers up to {LONGEST_PERIOD_DAYS} days"
        raise Refused(Reason.DATE, cause, field="from")
    return first, last
