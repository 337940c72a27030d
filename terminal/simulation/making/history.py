"""An illustrative record of commitments, for the time before a new practice venue's first day."""

from collections.abc import Mapping
from datetime import timedelta

from msgspec.structs import replace

from terminal.pricing.calendars import is_business_day
from terminal.protocol.making.record import (
    ALLOCATED,
    DayResult,
    MonthRecord,
    Score,
    Standing,
    month_of,
)
from terminal.protocol.making.today import TradingHours
from terminal.protocol.rulebook import Rulebook
from terminal.rules.making.criteria import makers_on
from terminal.rules.making.scoring import after_month, owed_listings, scores
from terminal.venue.ledger import Ledger

_MONTHS = 6
# Counting back from the last maker: one that may be demoted, one under notice, and one slipping.
_FAILING_MONTHS = (6, 3, 1)


def invent_month(
    ledger: Ledger, firm: str, hours: TradingHours, shares: Mapping[str, float]
) -> None:
    """The month's earlier days, on each of which the maker kept its usual `shares`."""
    rulebook, today = ledger.table(Rulebook)[hours.market], ledger.day
    earlier = (today.replace(day=number) for number in range(1, today.day))
    days = [day for day in earlier if is_business_day(rulebook.trading_calendar, day)]
    if not (days and rulebook.commitments):
        return
    due = (hours.closes - hours.opens).total_seconds() * len(days)
    times = {
        listing.isin: (float(round(due * shares.get(listing.isin, 0))), due)
        for listing in owed_listings(ledger, firm, hours.market)
    }
    groups = scores(ledger, firm, hours.market, rulebook.commitments, times)
    results = tuple(DayResult(day, groups, illustrative=True) for day in days)
    ledger.post(MonthRecord(firm, hours.market, month_of(today), times, results))


def invent_standings(ledger: Ledger, market: str) -> None:
    """Half a year on a market that allocates, so that the operator has a case to decide."""
    rules = ledger.table(Rulebook)[market].commitments
    if not (rules and rules.allocation):
        return
    months, first = [], ledger.day.replace(day=1)
    for _ in range(_MONTHS):
        first = (first - timedelta(days=1)).replace(day=1)
        months.append(month_of(first))
    bonds = rules.allocation.bonds
    needed = max(1, bonds - rules.allocation.may_miss)
    failures = iter(_FAILING_MONTHS)
    for firm in reversed(makers_on(ledger, market)):
        failed = next(failures, 0) if firm.code in ledger.simulated else 0
        standing = Standing(firm.code, market, ALLOCATED)
        for ago, month in reversed(list(enumerate(months))):
            met = max(0, needed - 2 - ago) if ago < failed else bonds
            standing = after_month(standing, month, Score(met, needed), rules)
        ledger.post(replace(standing, illustrative=True))
