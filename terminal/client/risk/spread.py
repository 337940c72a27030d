"""One bond's yield less another's, through the day."""

from bisect import bisect_left, bisect_right
from datetime import datetime
from decimal import Decimal

from terminal.client.prices import yield_of
from terminal.client.risk.marks import Marks
from terminal.protocol.directory import Listing
from terminal.protocol.trades import MidHistory

_POINT_SECONDS = 10
_MOST_EARLIER_POINTS = 240
"""Each costs two yields."""


class Spread:
    """In basis points. Times are seconds since the Unix epoch."""

    def __init__(self, marks: Marks, first: Listing, second: Listing) -> None:
        self._marks, self.legs = marks, (first, second)
        self.times: list[float] = []
        self.values: list[float] = []

    @property
    def now(self) -> float | None:
        return _less(*(self._marks.yield_now(leg.isin) for leg in self.legs))

    @property
    def closing(self) -> float | None:
        return _less(*(self._marks.closing_yield(leg.isin) for leg in self.legs))

    def sample(self, at: datetime) -> None:
        """Only while both bonds have a mid. The last point follows the market until it is fixed."""
        marks = [self._marks.of(leg.isin) for leg in self.legs]
        if all(mark and mark.live for mark in marks) and (value := self.now) is not None:
            if len(self.times) > 1 and self.times[-1] - self.times[-2] < _POINT_SECONDS:
                del self.times[-1], self.values[-1]
            self.times.append(at.timestamp())
            self.values.append(value)

    def add_earlier(self, first: MidHistory, second: MidHistory) -> None:
        """Pairs each of the first bond's mids with the second's at that moment."""
        if not second.times:
            return
        start = bisect_left(first.times, second.times[0])
        end = bisect_left(first.times, self.times[0]) if self.times else len(first.times)
        times, values = [], []
        for at in range(start, end, 1 + max(0, end - start) // _MOST_EARLIER_POINTS):
            mids = (first.mids[at], _mid_at(second, first.times[at]))
            yields = (
                yield_of(self._marks.view, leg, Decimal(f"{mid:.6f}"))
                for leg, mid in zip(self.legs, mids, strict=True)
            )
            if (value := _less(*yields)) is not None:
                times.append(first.times[at])
                values.append(value)
        self.times[:0], self.values[:0] = times, values


def _mid_at(history: MidHistory, moment: float) -> float:
    """Between samples, since the two bonds are not sampled together."""
    after = bisect_right(history.times, moment)
    if after == len(history.times):
        return history.mids[-1]
    (start, end), (old, new) = (
        each[after - 1 : after + 1] for each in (history.times, history.mids)
    )
    return old + (new - old) * (moment - start) / (end - start)


def _less(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else (first - second) * 100
