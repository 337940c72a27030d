"""One participant's view of the market, with a note of what changed for whoever paints it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, ValuesView
from typing import Any
from weakref import WeakSet

from terminal.protocol.base import Record
from terminal.protocol.book import Depth
from terminal.protocol.packed import PackedDepth
from terminal.protocol.records import R, Records
from terminal.rules.valuations import Valuations


class Changes:
    """The keys that changed since they were last taken. `None` means that anything may have."""

    def __init__(self) -> None:
        self._keys: set[str] | None = None

    def note(self, keys: Iterable[str] | None) -> None:
        if keys is None:
            self._keys = None
        elif self._keys is not None:
            self._keys.update(keys)

    def take(self) -> set[str] | None:
        keys, self._keys = self._keys, set()
        return keys

    def any(self) -> bool:
        """Takes the changes, for a reader that only needs to know that there were some."""
        return self.take() != set()


class MarketView(Records):
    def __init__(self) -> None:
        super().__init__()
        self.valuations = Valuations(self)
        self.snapshots = 0
        self.earlier = Records()
        """Records from before today's, fetched page by page."""
        self._packed: dict[str, PackedDepth] = {}
        """Books that are newer than those in the table, and have not been read yet."""
        self._watchers: defaultdict[type[Record], WeakSet[Changes]] = defaultdict(WeakSet)

    def watch(self, *kinds: type[Record]) -> Changes:
        changes = Changes()
        for kind in kinds:
            self._watchers[kind].add(changes)
        return changes

    def get(self, kind: type[R], key: str) -> R | None:
        table = self._tables[kind]
        if kind is Depth and key in self._packed:
            table[key] = self._packed.pop(key).unpack()
        found: R | None = table.get(key)
        return found

    def table(self, kind: type[R]) -> dict[str, R]:
        if kind is Depth:
            self._unpack_all()
        return self._tables[kind]

    def all(self, kind: type[R]) -> ValuesView[R]:
        return self.table(kind).values()

    def put(self, record: Record) -> None:
        if type(record) is Depth:
            self._packed.pop(record.key, None)
        super().put(record)

    def __iter__(self) -> Iterator[Record]:
        self._unpack_all()
        return super().__iter__()

    def with_earlier(self, kind: type[R], key: str) -> R | None:
        return self.get(kind, key) or self.earlier.get(kind, key)

    def apply(self, records: Iterable[Record]) -> None:
        changed: defaultdict[type[Record], dict[str, Any]] = defaultdict(dict)
        for record in records:
            changed[type(record)][record.key] = record
        if books := changed.pop(PackedDepth, None):
            self._packed.update(books)
            self._tell(Depth, books)
        if Depth in changed:
            self._unpack_all()
        for kind, newer in changed.items():
            self._tables[kind].update(newer)
            self._tell(kind, newer)

    def replace_all(self, records: Iterable[Record]) -> None:
        """Earlier records go too, since a page fetched before may be out of date."""
        for table in self._tables.values():
            table.clear()
        self._packed.clear()
        self.earlier = Records()
        self.snapshots += 1
        self.valuations.clear()
        self.apply(records)
        for kind in self._watchers:
            self._tell(kind, None)

    def add_earlier(self, kind: type[Record], records: Iterable[Record]) -> None:
        older = {record.key: record for record in records}
        self.earlier.table(kind).update(older)
        self._tell(kind, older)

    def _unpack_all(self) -> None:
        self._tables[Depth].update((key, book.unpack()) for key, book in self._packed.items())
        self._packed.clear()

    def _tell(self, kind: type[Record], keys: Iterable[str] | None) -> None:
        for changes in self._watchers.get(kind, ()):
            changes.note(keys)
