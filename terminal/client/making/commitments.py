"""How a maker stands against its commitments, bond by bond and group by group."""

from collections.abc import Iterable
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from terminal.protocol.base import listing_key
from terminal.protocol.book import Quote, QuoteStatus, quote_key
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Listing
from terminal.protocol.making.record import (
    MonthRecord,
    Score,
    Standing,
    month_key,
    month_of,
    standing_key,
)
from terminal.protocol.making.today import Tally, TradingHours, maker_key
from terminal.protocol.records import Records
from terminal.protocol.words import moment_words
from terminal.rules.making.allocation import allocated
from terminal.rules.making.criteria import commitment_rules, shortfall
from terminal.rules.making.hours import exemptions_of, latest_start, reaches, share
from terminal.rules.making.scoring import Times, added, day_times, scores
from terminal.rules.supervision.stoppages import stoppage, suspension


class Outlook(StrEnum):
    MET = "met"
    ON_COURSE = "on course"
    IDLE = "idle"
    """It is not counting, and can still be met."""
    LOST = "lost"
    EXCUSED = "excused"


class Commitment(NamedTuple):
    """One bond today. `why_not` is blank while its quote counts. Times are whole seconds."""

    firm: str
    market: str
    isin: str
    allocated: bool
    why_not: str
    earned: int
    needed: int
    share: float
    outlook: Outlook
    start_by: datetime | None
    month_share: float | None
    month_met: bool


class Progress(NamedTuple):
    """One group of one maker. `today` scores what has been earned against the time so far."""

    firm: str
    market: str
    group: str
    counting: int
    today: Score | None
    month: Score | None
    standing: Standing
    illustrative: bool


def commitments(
    records: Records, firm: str, now: datetime, also: Iterable[str] = ()
) -> dict[str, Commitment]:
    """The bonds allocated to a maker or quoted by it today, and those whose keys are in `also`."""
    found, wanted = {}, set(also)
    for hours in records.all(TradingHours):
        market = hours.market
        if (rules := commitment_rules(records, market)) is None:
            continue
        tally, mine = records.get(Tally, maker_key(firm, market)), allocated(records, firm, market)
        quoted = tally.bonds if tally else {}
        if not (mine or quoted or any(key.startswith(f"{market}/") for key in wanted)):
            continue
        month, excuse = _month(records, firm, market).bonds, _excuse(records, firm, hours, now)
        for isin, (earned, due) in day_times(records, firm, hours, now).items():
            key = listing_key(market, isin)
            if not (isin in mine or isin in quoted or key in wanted):
                continue
            counts = quoted.get(isin, (0, False))[1]
            why_not = _why_not(records, firm, records.table(Listing)[key], counts)
            needed = due * rules.time_percent / 100
            start_by = latest_start(hours, needed - earned)
            if not due:
                outlook = Outlook.EXCUSED
            elif reaches(earned, due, rules.time_percent):
                outlook = Outlook.MET
            elif now > start_by:
                outlook = Outlook.LOST
            else:
                outlook = Outlook.IDLE if why_not else Outlook.ON_COURSE
            closed = month.get(isin)
            found[key] = Commitment(
                firm,
                market,
                isin,
                isin in mine,
                _outside_hours(hours, now, why_not) or (why_not and (excuse or why_not)),
                int(earned),
                -int(-needed // 1),
                round(share(earned, due), 4),
                outlook,
                start_by if outlook is Outlook.IDLE and not excuse else None,
                share(*closed) if closed else None,
                closed is not None and reaches(*closed, rules.time_percent),
            )
    return found


def progress(records: Records, firm: str, now: datetime) -> dict[str, Progress]:
    """Every group that a maker is judged in, or has been demoted from."""
    found = {}
    for hours in records.all(TradingHours):
        market = hours.market
        if (rules := commitment_rules(records, market)) is None:
            continue
        tally, month = records.get(Tally, maker_key(firm, market)), _month(records, firm, market)
        times, left = day_times(records, firm, hours, now), hours.seconds_within(now, hours.closes)
        so_far: Times = {
            isin: (earned, max(0, due - left)) for isin, (earned, due) in times.items()
        }
        live = {isin for isin, (_, counts) in tally.bonds.items() if counts} if tally else set()
        as_times = {isin: (float(isin in live), 1.0) for isin in times}
        counting, today, in_month = (
            scores(records, firm, market, rules, each)
            for each in (
                as_times,
                so_far,
                month.bonds if hours.over else added(month.bonds, so_far),
            )
        )
        made_up = bool(tally and tally.illustrative) or any(d.illustrative for d in month.days)
        demoted = [
            each.group
            for each in records.all(Standing)
            if each.demoted and (each.firm, each.market) == (firm, market)
        ]
        for group in (*sorted(counting), *demoted):
            key = standing_key(firm, market, group)
            standing = records.get(Standing, key) or Standing(firm, market, group)
            found[key] = Progress(
                firm,
                market,
                group,
                counting[group].met if group in counting else 0,
                today.get(group),
                in_month.get(group),
                standing,
                made_up or standing.illustrative,
            )
    return found


def _month(records: Records, firm: str, market: str) -> MonthRecord:
    month = month_of(records.table(TradingDay)[""].day)
    found = records.get(MonthRecord, month_key(firm, market, month))
    return found or MonthRecord(firm, market, month)


def _why_not(records: Records, firm: str, listing: Listing, counts: bool) -> str:
    """The operator is not sent a simulated maker's quotes, and goes by its tally."""
    if stop := suspension(records, firm) or stoppage(records, listing):
        return "Firm suspended" if stop.firm else f"Bond {stop.label.lower()}"
    quote = records.get(Quote, quote_key(firm, listing.market, listing.isin))
    if quote is None or quote.status is QuoteStatus.ENDED:
        return "" if counts and quote is None else "No quote"
    if quote.status is QuoteStatus.SUSPENDED:
        return "Quote suspended"
    return shortfall(records, listing, quote.bid, quote.ask)


def _excuse(records: Records, firm: str, hours: TradingHours, now: datetime) -> str:
    for each in exemptions_of(records, firm, hours.market):
        if each.start <= now and (each.end is None or now < each.end):
            return f"Exempt: {each.reason}"
    return ""


def _outside_hours(hours: TradingHours, now: datetime, why_not: str) -> str:
    if now >= hours.closes:
        return "Market closed"
    if now < hours.opens and not why_not:
        return f"Counts from {moment_words(hours.opens, hours.opens.date())}"
    return ""
