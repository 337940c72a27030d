"""The time that a maker owes today: trading hours, less halts and exempt periods."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from terminal.protocol.directory import Listing
from terminal.protocol.making.today import Exemption, TradingHours
from terminal.protocol.records import Records
from terminal.rules.supervision.stoppages import scope_keys

Period = tuple[datetime, datetime]


def exemptions_of(records: Records, firm: str, market: str) -> list[Exemption]:
    return [
        each
        for each in records.all(Exemption)
        if firm in each.firms and each.market in ("", market)
    ]


class Duty:
    """One maker's hours on one market. A pause or exemption with no end yet runs until `now`."""

    def __init__(self, records: Records, firm: str, hours: TradingHours, now: datetime) -> None:
        self._hours, self._now = hours, now
        self._exempt = [
            (each.start, each.end or now) for each in exemptions_of(records, firm, hours.market)
        ]
        self._usual = _seconds_outside(hours, self._exempt)

    def seconds(self, listing: Listing) -> float:
        if pauses := self._hours.pauses:
            scopes = scope_keys(listing)
            if paused := [(p.start, p.end or self._now) for p in pauses if p.scope in scopes]:
                return _seconds_outside(self._hours, [*self._exempt, *paused])
        return self._usual


def reaches(earned: float, due: float, percent: int) -> bool:
    """To the millisecond, so that exactly half is not lost to a float's last digit."""
    return round(earned * 1000) * 100 >= round(due * 1000) * percent


def share(earned: float, due: float) -> float:
    """A bond that was owed no time has all of it."""
    return min(1.0, earned / due) if due else 1.0


def latest_start(hours: TradingHours, missing: float) -> datetime:
    """The last moment from which unbroken quoting still earns `missing` seconds."""
    return hours.closes - timedelta(seconds=missing)


def _seconds_outside(hours: TradingHours, gaps: Iterable[Period]) -> float:
    """Gaps may overlap each other, and reach outside the hours."""
    seconds, reached = 0.0, hours.opens
    for start, end in sorted(gaps):
        if end > start:
            seconds += hours.seconds_within(reached, start)
            reached = max(reached, end)
    return seconds + hours.seconds_within(reached, hours.closes)
