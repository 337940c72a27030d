"""Price and time priority for one instrument (EBM 4.5, IT 14, AM 4.5).

Prices are whole ticks. The book knows nothing of phases, roles or bonds.
"""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from typing import TypeVar

from terminal.protocol.base import Side

P = TypeVar("P")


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
        self._queues: dict[int, list[Resting]] = {}
        self._shown: dict[int, int] = {}

    def __iter__(self) -> Iterator[Resting]:
        """In priority order."""
        for rank in reversed(self._ranks):
            yield from self._queues[rank]

    @property
    def best(self) -> Resting | None:
        return self._queues[self._ranks[-1]][0] if self._ranks else None

    def add(self, resting: Resting) -> None:
        rank = resting.ticks * self._sign
        if rank in self._queues:
            self._queues[rank].append(resting)
            self._shown[rank] += resting.shown
        else:
            self._queues[rank], self._shown[rank] = [resting], resting.shown
            insort(self._ranks, rank)

    def remove(self, resting: Resting) -> None:
        rank = resting.ticks * self._sign
        queue = self._queues[rank]
        queue.remove(resting)
        if queue:
            self._shown[rank] -= resting.shown
        else:
            del self._queues[rank], self._shown[rank], self._ranks[bisect_left(self._ranks, rank)]

    def reduce(self, resting: Resting, size: int, shown: int) -> None:
        """It keeps its place."""
        self._shown[resting.ticks * self._sign] += shown - resting.shown
        resting.size, resting.shown = size, shown

    def reaches(self, resting: Resting, limit: int) -> bool:
        return (resting.ticks - limit) * self._sign >= 0

    def trades_at(self, limit: int) -> bool:
        return bool(self._ranks) and self._ranks[-1] >= limit * self._sign

    def depth(self, levels: int, price: Callable[[int], P]) -> tuple[tuple[P, int], ...]:
        """The best levels, each as the `price` of its ticks and the size shown."""
        sign, shown = self._sign, self._shown
        return tuple(
            [(price(rank * sign), shown[rank]) for rank in self._ranks[: -levels - 1 : -1]]
        )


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

    def amend(self, resting: Resting, size: int, shown: int, visible: int, minimum: int) -> None:
        """For a side that keeps its price and grows no larger, and so keeps its place."""
        self.sides[resting.side].reduce(resting, size, shown)
        resting.visible, resting.minimum = visible, minimum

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
            opposite.reduce(resting, resting.size - taken, resting.shown - taken)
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
