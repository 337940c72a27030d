"""Which rows are listed and in what order, worked out in steps that a window can paint between."""

from bisect import bisect_right
from collections.abc import Callable, Container, Iterator
from heapq import merge
from itertools import islice
from typing import Any, Generic, TypeVar

T = TypeVar("T")

_READ_STEP = 50
_SORT_STEP = 4000


class Ranking(Generic[T]):
    """Blanks go last either way. Ties keep the source's order, reversed if descending.

    `find` gives an id's row if it is listed. Without `value`, the source's order stands.
    """

    def __init__(
        self,
        find: Callable[[str], T | None],
        value: Callable[[T], Any] | None = None,
        descending: bool = False,
    ) -> None:
        self._find, self._value, self._descending = find, value, descending
        self.values: dict[str, Any] = {}
        """What each listed id was ranked by."""
        self.newcomers: list[str] = []
        """Those that `fill` listed, and that were not there `before`."""
        self._ranked: list[str] = []
        self._blanks: list[str] = []

    def order(self) -> list[str]:
        order = self._ranked[:: -1 if self._descending else 1]
        order += self._blanks
        return order

    def fill(self, keys: list[str], before: Container[str]) -> Iterator[None]:
        valued: list[str] = []
        for start in range(0, len(keys), _READ_STEP):
            valued += self._read(step := keys[start : start + _READ_STEP])
            self.newcomers += [key for key in step if key in self.values and key not in before]
            yield
        by_value, runs = self.values.__getitem__, []
        for start in range(0, len(valued), _SORT_STEP):
            runs.append(sorted(valued[start : start + _SORT_STEP], key=by_value))
            yield
        merged = merge(*runs, key=by_value)
        while step := list(islice(merged, _SORT_STEP // 4)):
            self._ranked += step
            yield

    def add(self, keys: list[str]) -> list[str] | None:
        """Puts new ids in their places, after any ties, without sorting the rest again.

        If they all go on top, as a blotter's latest trades do, it returns them in order.
        """
        by_value, ranked = self.values.__getitem__, self._ranked
        new = sorted(self._read(keys), key=by_value)
        if new and ranked and by_value(new[0]) >= by_value(ranked[-1]):
            ranked += new
            return new[::-1] if self._descending and len(new) == len(keys) else None
        for key in new:
            ranked.insert(bisect_right(ranked, by_value(key), key=by_value), key)
        return None

    def has_moved(self, key: str) -> bool:
        """Whether a listed id's row would now be ranked by another value."""
        row = self._find(key)
        return row is None or self._value_of(row) != self.values[key]

    def _read(self, keys: list[str]) -> list[str]:
        """Notes those that are listed, and returns the ones that are not blank."""
        valued: list[str] = []
        for key in keys:
            if (row := self._find(key)) is not None:
                value = self.values[key] = self._value_of(row)
                (self._blanks if value is None else valued).append(key)
        return valued

    def _value_of(self, row: T) -> Any:
        value = self._value(row) if self._value else None
        return value.casefold() if isinstance(value, str) else value
