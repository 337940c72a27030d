"""The venue's time: the wall clock, or a practice clock that can pause, speed up and jump."""

import time as system
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta

from terminal.rules.phases import MID_MORNING, next_trading_day, rome_time, trading_day

_LAST_USEFUL_START = time(17)


class Clock:
    """Without `start` it follows the wall clock."""

    def __init__(
        self,
        start: datetime | None = None,
        speed: float = 1,
        monotonic: Callable[[], float] = system.monotonic,
    ) -> None:
        self.speed = speed
        self._start = start
        self._monotonic = monotonic
        self._started = monotonic()

    @property
    def simulated(self) -> bool:
        return self._start is not None

    def now(self) -> datetime:
        if self._start is None:
            return datetime.now(UTC)
        return self._start + timedelta(seconds=(self._monotonic() - self._started) * self.speed)

    def move_to(self, at: datetime) -> None:
        self._start, self._started = at, self._monotonic()

    def set_speed(self, speed: float) -> None:
        self.move_to(self.now())
        self.speed = speed


def practice_start(at: time | None, day: date | None, journal_time: datetime | None) -> datetime:
    """The later of the time asked for and the journal's, since a clock never runs backwards.

    With no time asked for, a day that is all but over gives way to the next mid-morning.
    """
    asked = rome_time(day or trading_day(datetime.now(UTC)), MID_MORNING if at is None else at)
    if journal_time is None or journal_time <= asked:
        return asked
    if at is not None:
        return journal_time
    day = trading_day(journal_time)
    if journal_time >= rome_time(day, _LAST_USEFUL_START):
        day = next_trading_day(day)
    return max(journal_time, rome_time(day, MID_MORNING))
