"""Reads a journal's past, beside the venue that may be writing it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

import msgspec

from terminal.protocol.base import type_name
from terminal.protocol.records import R
from terminal.protocol.wire import Result
from terminal.store.database import ClockRow, Connection, StoreError
from terminal.store.journal_format import checked, read_clock, storable
from terminal.store.places import Place, store_at


class Received(NamedTuple):
    """A person's command, as its JSON, and what they were told."""

    firm: str
    user: str
    at: datetime
    command: dict[str, Any]
    result: Result


class Archive:
    """`now` is the time of the journal's last commit, and `day` its trading day."""

    def __init__(self, db: Connection, clock: ClockRow) -> None:
        self._db = db
        self.now, self.day = datetime.fromisoformat(clock.at), date.fromisoformat(clock.day)
        self._practised = clock.practised

    def practised_since(self, first: date) -> bool:
        """Whether firms or time were simulated on that day or a later one."""
        return self._practised >= min(first, self.day).isoformat()

    def latest(self, kind: type[R]) -> Iterator[R]:
        return self._latest(kind, "")

    def find(self, kind: type[R], key: str) -> R | None:
        query = "SELECT body, crc FROM latest WHERE type = ? AND key = ?"
        rows = self._db.rows(query, type_name(kind), storable(key))
        return _decoded(kind, *rows[0]) if rows else None

    def numbered(self, kind: type[R], first: date, last: date) -> Iterator[R]:
        """The newest version of each record whose id, like `T261221-000042`, is of those days."""
        dated = "AND '20' || substr(key, instr(key, '-') - 6, 6) BETWEEN ? AND ?"
        return self._latest(kind, dated, *(d.isoformat().replace("-", "") for d in (first, last)))

    def at_day_end(
        self, kind: type[R], first: date, last: date, wanted: Callable[[R], object] = lambda _: True
    ) -> list[tuple[date, R]]:
        """For a record that each day replaces: its last `wanted` version of each day."""
        rows = self._db.stream(
            "SELECT day, key, body, crc FROM facts WHERE type = ? AND day BETWEEN ? AND ?"
            " ORDER BY id DESC",
            *(type_name(kind), first.isoformat(), last.isoformat()),
        )
        found: dict[tuple[str, str], R] = {}
        for day, key, *row in rows:
            if (day, key) not in found and wanted(record := _decoded(kind, *row)):
                found[day, key] = record
        return [(date.fromisoformat(day), found[day, key]) for day, key in sorted(found)]

    def commands(self, first: date, last: date) -> Iterator[Received]:
        """In the order of their arrival. Times are stored as Rome's."""
        rows = self._db.stream(
            'SELECT firm, "user", at, command, body, crc FROM commands WHERE at >= ? AND at < ?'
            " ORDER BY rowid",
            *(first.isoformat(), (last + timedelta(days=1)).isoformat()),
        )
        for firm, user, at, command, *row in rows:
            result = msgspec.json.decode(checked(*row), type=Result)
            yield Received(
                firm, user, datetime.fromisoformat(at), msgspec.json.decode(command), result
            )

    def _latest(self, kind: type[R], condition: str, *values: str) -> Iterator[R]:
        query = f"SELECT body, crc FROM latest WHERE type = ? {condition} ORDER BY id"
        return (_decoded(kind, *row) for row in self._db.stream(query, type_name(kind), *values))


@contextmanager
def open_archive(place: Place) -> Iterator[Archive]:
    """Everything is read from one moment of the journal, so that a report's totals agree."""
    store = store_at(place)
    with store.reading() as db:
        if not (db and (clock := read_clock(db))):
            raise StoreError(f"There is no journal in {store}: no venue has run there yet")
        yield Archive(db, clock)


def _decoded(kind: type[R], body: object, crc: object) -> R:
    return msgspec.json.decode(checked(body, crc), type=kind)
