"""From seconds to verdicts: a maker's day, its month, and what failing months bring."""

from collections import Counter
from collections.abc import Mapping
from datetime import date, datetime

from msgspec.structs import replace

from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Instrument, Listing, Participant
from terminal.protocol.making.record import ALLOCATED, DayResult, MonthRecord, Score, Standing
from terminal.protocol.making.terms import CommitmentRules
from terminal.protocol.making.today import Tally, TradingHours, maker_key
from terminal.protocol.records import Records
from terminal.protocol.rulebook import Role
from terminal.rules.making.allocation import allocated
from terminal.rules.making.hours import Duty, reaches

Times = Mapping[str, tuple[float, float]]
"""Seconds earned and seconds due, by ISIN."""

_MONTHS_KEPT = 12


def owed_listings(records: Records, firm: str, market: str) -> list[Listing]:
    """Every bond of the classes that the firm makes a market in."""
    role = records.table(Participant)[firm].role
    classes = {each for each in BondType if role(market, each) is Role.MARKET_MAKER}
    return [
        each for each in records.all(Listing) if each.market == market and each.bond_type in classes
    ]


def day_times(records: Records, firm: str, hours: TradingHours, now: datetime) -> Times:
    """Today so far, against the whole day's hours. Nobody earns more than was due."""
    duty, times = Duty(records, firm, hours, now), {}
    tally = records.get(Tally, maker_key(firm, hours.market))
    bonds, since = (tally.bonds, hours.seconds_within(tally.as_of, now)) if tally else ({}, 0.0)
    for listing in owed_listings(records, firm, hours.market):
        earned, counting = bonds.get(listing.isin, (0.0, False))
        due = duty.seconds(listing)
        times[listing.isin] = (min(due, earned + since if counting else earned), due)
    return times


def added(earlier: Times, later: Times) -> dict[str, tuple[float, float]]:
    total = dict(earlier)
    for isin, (earned, due) in later.items():
        before = total.get(isin, (0.0, 0.0))
        total[isin] = (round(before[0] + earned, 3), round(before[1] + due, 3))
    return total


def scores(
    records: Records, firm: str, market: str, rules: CommitmentRules, times: Times
) -> dict[str, Score]:
    """By group. A bond that was owed no time neither helps nor harms."""
    mine = allocated(records, firm, market)
    instruments = records.table(Instrument)
    owed: Counter[str] = Counter()
    met: Counter[str] = Counter()
    for isin, (earned, due) in times.items():
        if due and isin in instruments and (isin in mine or not rules.allocation):
            group = ALLOCATED if rules.allocation else instruments[isin].bond.type.value
            owed[group] += 1
            if earned and reaches(earned, due, rules.time_percent):
                met[group] += 1
    return {group: Score(met[group], _needed(rules, group, count)) for group, count in owed.items()}


def with_day(
    month: MonthRecord, day: date, times: Times, groups: dict[str, Score], illustrative: bool
) -> MonthRecord:
    days = (*month.days, DayResult(day, groups, illustrative))
    return replace(month, bonds=added(month.bonds, times), days=days)


def after_month(standing: Standing, month: str, score: Score, rules: CommitmentRules) -> Standing:
    """A good month ends a run of failures, but only some markets let good months clear a notice."""
    months = dict([*standing.months.items(), (month, score)][-_MONTHS_KEPT:])
    if score.passed:
        passing = standing.passing + 1
        standing = replace(standing, months=months, failing=0, passing=passing)
        if rules.months_to_clear and passing >= rules.months_to_clear:
            return replace(standing, notice="", demotable=False)
        return standing
    standing = replace(standing, months=months, failing=standing.failing + 1, passing=0)
    if not standing.notice and standing.failing >= rules.months_to_notice:
        return replace(standing, notice=month, failing=0)
    if standing.notice and standing.failing >= rules.months_to_demotion:
        return replace(standing, demotable=True)
    return standing


def _needed(rules: CommitmentRules, group: str, owed: int) -> int:
    if rules.allocation:
        return max(1, owed - rules.allocation.may_miss)
    return min(owed, rules.min_bonds_by_class.get(BondType(group), rules.min_bonds))
