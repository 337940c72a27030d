"""The latest record of each type and key."""

from collections import defaultdict
from collections.abc import Iterator, ValuesView
from typing import Any, TypeVar

from terminal.protocol.base import Record

R = TypeVar("R", bound=Record)


class Records:
    """The venue holds all records and a terminal its share, so one rule can run on either."""

    def __init__(self) -> None:
        self._tables: defaultdict[type[Record], dict[str, Any]] = defaultdict(dict)

    def table(self, kind: type[R]) -> dict[str, R]:
        """Records of one type by key, oldest first."""
        return self._tables[kind]

    def get(self, kind: type[R], key: str) -> R | None:
        found: R | None = self._tables[kind].get(key)
        return found

    def all(self, kind: type[R]) -> ValuesView[R]:
        return self._tables[kind].values()

    def put(self, record: Record) -> None:
        self._tables[type(record)][record.key] = record

    def __iter__(self) -> Iterator[Record]:
        for table in self._tables.values():
            yield from table.values()
