"""Price and time priority for one instrument (EBM 4.5, IT 14, AM 4.5).

Prices are whole ticks. The book knows nothing of phases, roles or bonds.
"""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass

from terminal.protocol.base import Side


@dataclass(slots=True, eq=False)
class Resting:
    """One side of a quote. `shown` is the visible part of `size`, and refills to `visible`."""

    firm: str
    side: Side
    ticks: int
    size: int
    shown: int
    visible: int
    minimum: int
    priority: int = 0


Fill = tuple[Resting, int]
"""A size taken from a resting side. Zero means it was the aggressor's own, and was withdrawn."""


Room = Callable[[str], int]
"""The most that the aggressor may take from a firm. One with too little is passed over."""


class BookSide:
    """Levels are ranked so that the best is last, whichever the side."""

    def __init__(self, side: Side) -> None:
        self._sign = side.sign
        self._ranks: list[int] = []
        self._levels: dict[int, list[Resting]] = {}

    def __iter__(self) -> Iterator[Resting]:
        """In priority order."""
        for rank in reversed(self._ranks):
            yield from self._levels[rank]

    @property
    def best(self) -> Resting | None:
        return self._levels[self._ranks[-1]][0] if self._ranks else None

    def add(self, resting: Resting) -> None:
        rank = resting.ticks * self._sign
        if (level := self._levels.get(rank)) is None:
            self._levels[rank] = [resting]
            insort(self._ranks, rank)
        else:
            level.append(resting)

    def remove(self, resting: Resting) -> None:
        rank = resting.ticks * self._sign
        level = self._levels[rank]
        level.remove(resting)
        if not level:
            del self._levels[rank], self._ranks[bisect_left(self._ranks, rank)]

    def reaches(self, resting: Resting, limit: int) -> bool:
        return (resting.ticks - limit) * self._sign >= 0

    def trades_at(self, limit: int) -> bool:
        return bool(self._ranks) and self._ranks[-1] >= limit * self._sign

    def depth(self, levels: int) -> list[tuple[int, int]]:
        return [
            (rank * self._sign, sum([resting.shown for resting in self._levels[rank]]))
            for rank in self._ranks[: -levels - 1 : -1]
        ]


class Book:
    def __init__(self, min_trade: int) -> None:
        self.min_trade = min_trade
        self.sides = {Side.BUY: BookSide(Side.BUY), Side.SELL: BookSide(Side.SELL)}
        self._arrivals = 0

    @property
    def crossed(self) -> bool:
        bid, ask = self.sides[Side.BUY].best, self.sides[Side.SELL].best
        return bid is not None and ask is not None and bid.ticks >= ask.ticks

    def rest(self, resting: Resting) -> None:
        """Joins the back of its level."""
        self._arrivals += 1
        resting.priority = self._arrivals
        self.sides[resting.side].add(resting)

    def withdraw(self, resting: Resting) -> None:
        self.sides[resting.side].remove(resting)

    def meets(self, side: Side, limit: int) -> bool:
        """Whether an order would find anything. Most quotes do not, and so need no sweep."""
        return self.sides[side.opposite].trades_at(limit)

    def sweep(
        self, firm: str, side: Side, limit: int, size: int, room: Room | None = None
    ) -> Iterator[Fill]:
        """Takes up to `size`, one fill at a time, so that the caller can stop between fills.

        A side that has left the book is yielded with its `size` at zero.
        """
        opposite = self.sides[side.opposite]
        allowed: dict[str, int] = {}
        while size >= self.min_trade:
            for resting in opposite:
                if not opposite.reaches(resting, limit):
                    return
                if resting.firm not in allowed:
                    own = resting.firm == firm
                    allowed[resting.firm] = size if room is None or own else room(resting.firm)
                if allowed[resting.firm] >= self.min_trade:
                    break
            else:
                return
            taken = 0 if resting.firm == firm else min(size, resting.shown, allowed[resting.firm])
            allowed[resting.firm] -= taken
            size -= taken
            resting.size -= taken
            resting.shown -= taken
            if not taken or resting.size < resting.minimum:
                opposite.remove(resting)
                resting.size = resting.shown = 0
            elif resting.shown < resting.minimum:
                opposite.remove(resting)
                resting.shown = min(resting.visible, resting.size)
                self.rest(resting)
            yield resting, taken

    def can_fill(
        self, firm: str, side: Side, limit: int, size: int, room: Room | None = None
    ) -> bool:
        """Tries the sweep on a copy: minimum sizes make a plain sum of what rests too hopeful."""
        trial, opposite = Book(self.min_trade), self.sides[side.opposite]
        for resting in opposite:
            if not opposite.reaches(resting, limit):
                break
            trial.rest(copy(resting))
        return sum(taken for _, taken in trial.sweep(firm, side, limit, size, room)) == size

    def take_out_all(self) -> list[Resting]:
        """Empties the book, and returns its sides in time order."""
        everything = [*self.sides[Side.BUY], *self.sides[Side.SELL]]
        for resting in everything:
            self.withdraw(resting)
        return sorted(everything, key=lambda resting: resting.priority)
