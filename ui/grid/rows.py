"""Where a grid's rows come from. A row has an id, and is a value that never changes."""

from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from typing import Generic, Protocol, TypeVar

from terminal.client.view import MarketView
from terminal.protocol.records import R

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class Rows(Protocol[T_co]):
    def keys(self) -> Iterable[str]:
        """Every id that may have a row, in the order shown until the trader sorts."""

    def row(self, key: str) -> T_co | None: ...

    def changes(self) -> set[str] | None:
        """The ids that changed since the last call, or `None` if any may have."""


class RecordRows(Generic[R]):
    """The records of one type. With `earlier`, also those fetched from history."""

    def __init__(
        self,
        view: MarketView,
        kind: type[R],
        where: Callable[[R], bool] | None = None,
        *,
        earlier: bool = False,
    ) -> None:
        self._view, self._kind, self._where, self._earlier = view, kind, where, earlier
        self._record_changes = view.watch(kind)

    def keys(self) -> Iterable[str]:
        today = self._view.table(self._kind)
        if not (self._earlier and (earlier := self._view.earlier.table(self._kind))):
            return today
        # History comes newest first, and ids run with time.
        return chain(sorted(key for key in earlier if key not in today), today)

    def row(self, key: str) -> R | None:
        find = self._view.with_earlier if self._earlier else self._view.get
        record = find(self._kind, key)
        return record if record and (self._where is None or self._where(record)) else None

    def changes(self) -> set[str] | None:
        return self._record_changes.take()


class JoinedRows(Generic[T]):
    """Several sources whose ids never clash, as one."""

    def __init__(self, *sources: Rows[T]) -> None:
        self._sources = sources

    def keys(self) -> Iterable[str]:
        return chain.from_iterable(source.keys() for source in self._sources)

    def row(self, key: str) -> T | None:
        return next((row for each in self._sources if (row := each.row(key)) is not None), None)

    def changes(self) -> set[str] | None:
        changed = [source.changes() for source in self._sources]
        return None if None in changed else set(chain.from_iterable(filter(None, changed)))


class ComputedRows(Generic[T]):
    """A short list that is worked out afresh on every tick, and compared with the last."""

    def __init__(self, compute: Callable[[], Mapping[str, T]]) -> None:
        self._compute = compute
        self._rows: dict[str, T] = {}

    def keys(self) -> Iterable[str]:
        return self._rows

    def row(self, key: str) -> T | None:
        return self._rows.get(key)

    def changes(self) -> set[str] | None:
        old, self._rows = self._rows, dict(self._compute())
        if list(old) != list(self._rows):
            return None
        return {key for key, row in self._rows.items() if old[key] != row}
