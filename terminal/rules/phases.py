"""Trading days and their phases, in Rome wall time."""

from datetime import date, datetime, time, timezone
from functools import cache

from terminal.pricing.calendars import add_business_days, is_business_day, latest_business_day
from terminal.protocol.day import MarketStatus, PhaseStart
from terminal.protocol.rulebook import Phase, Rulebook
from terminal.protocol.words import ROME

VENUE_CALENDAR = "TARGET"
MID_MORNING = time(10, 30)
FIRST_YEAR, LAST_YEAR = 2004, 2099

_fixed_zone = cache(timezone)  # Times that share one zone object compare far faster.


def in_rome(at: datetime) -> datetime:
    """With a fixed offset, so that adding a duration is right across a change of summer time."""
    offset = at.astimezone(ROME).utcoffset()
    assert offset is not None
    return at.astimezone(_fixed_zone(offset))


def rome_time(day: date, wall_time: time) -> datetime:
    return in_rome(datetime.combine(day, wall_time, ROME))


def trading_day(at: datetime) -> date:
    return latest_business_day(VENUE_CALENDAR, at.astimezone(ROME).date())


def next_trading_day(day: date) -> date:
    return add_business_days(VENUE_CALENDAR, day, 1)


def schedule(rulebook: Rulebook, day: date) -> list[PhaseStart]:
    """The phases of `day`, and of the market's next trading day."""
    following = next_trading_day(day)
    while not is_business_day(rulebook.trading_calendar, following):
        following = next_trading_day(following)
    days = [day, following] if is_business_day(rulebook.trading_calendar, day) else [following]
    return [
        PhaseStart(rule.phase, rome_time(each, rule.start))
        for each in days
        for rule in rulebook.phases
    ]


def status_at(market: str, starts: list[PhaseStart], now: datetime) -> MarketStatus:
    """A phase includes its start and excludes its end."""
    begun = [start for start in starts if start.at <= now]
    phase, since = (begun[-1].phase, begun[-1].at) if begun else (Phase.CLOSED, None)
    return MarketStatus(market, phase, tuple(starts[len(begun) :]), since)
