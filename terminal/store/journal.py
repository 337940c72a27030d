"""The journal, in either store. It holds facts, not inputs, so recovery never matches again."""

from collections.abc import Iterable
from contextlib import ExitStack
from datetime import date, datetime
from typing import NamedTuple
from zlib import crc32

import msgspec

from terminal.protocol.base import Command, Record, type_name
from terminal.protocol.day import TradingDay
from terminal.protocol.wire import Result, decode_record, encode
from terminal.store.database import ClockRow, CommandRow, Connection, FactRow
from terminal.store.journal_format import checked, read_clock, storable, verify
from terminal.store.places import Place, store_at

VERIFIED_AT_ONCE_BYTES = 16 * 2**20
"""A larger journal is verified while the venue runs, so that start-up does not grow with it."""


class Answered(NamedTuple):
    """A person's command, and what they were told."""

    firm: str
    user: str
    at: datetime
    command: Command
    result: Result


class Journal:
    """Holds its store against other venues until closed. Any failure is a `StoreError`."""

    def __init__(self, place: Place) -> None:
        self.store = store_at(place)
        self.last_time: datetime | None = None
        self.last_shown: datetime | None = None
        self.verified = True
        self.practice = False
        """Whether firms or time are simulated in what is now being committed."""
        self._day, self._practised = date.min.isoformat(), ""
        self._recovered: list[Record] = []
        self._opened = ExitStack()
        self._writer = self._opened.enter_context(self.store.writing(self._read))
        self._db = self._writer.db

    def recover(self) -> list[Record]:
        """Hands over the last day's facts and the lasting ones, as they were at opening."""
        recovered, self._recovered = self._recovered, []
        return recovered

    def commit(
        self,
        now: datetime,
        facts: Iterable[Record],
        answered: Iterable[Answered] = (),
        shown: datetime | None = None,
    ) -> None:
        """All of it becomes durable, or none. After a failure, only reopening tells which."""
        rows = [self._fact_row(fact) for fact in facts]
        if self.practice:
            self._practised = self._day
        clock = ClockRow(now.isoformat(), (shown or now).isoformat(), self._day, self._practised)
        self._writer.append(rows, [_command_row(answer) for answer in answered], clock)

    def confirm(self) -> None:
        """Raises if another venue may have taken over. It is cheap, and must be called often."""
        self._writer.confirm()

    def result(self, firm: str, user: str, command_id: str) -> Result | None:
        query = 'SELECT body, crc FROM commands WHERE firm = ? AND "user" = ? AND id = ?'
        with self._db.explaining():
            rows = self._db.rows(query, firm, user, storable(command_id))
            return msgspec.json.decode(checked(*rows[0]), type=Result) if rows else None

    def page(
        self, kind: type[Record], firm: str | None, before: int | None, limit: int
    ) -> tuple[list[Record], int | None]:
        """Newest first, for one party or for all, with the place where the next page starts."""
        values: tuple[object, ...] = (type_name(kind), before or 2**62, limit + 1)
        if firm is None:
            source = "latest WHERE type = ?"
        else:
            source = "parties JOIN latest USING (id) WHERE firm = ? AND parties.type = ?"
            values = (firm, *values)
        query = f"SELECT id, body, crc FROM {source} AND id < ? ORDER BY id DESC LIMIT ?"
        with self._db.explaining():
            rows = self._db.rows(query, *values)
            records: list[Record] = [decode_record(checked(*row[1:])) for row in rows[:limit]]
        return records, rows[limit - 1][0] if len(rows) > limit else None

    def close(self) -> None:
        self._opened.close()

    def _read(self, db: Connection) -> None:
        self.verified = db.size() <= VERIFIED_AT_ONCE_BYTES
        if self.verified:
            verify(db)
        if clock := read_clock(db):
            self.last_time, self.last_shown = map(datetime.fromisoformat, clock[:2])
            self._day, self._practised = clock.day, clock.practised
        rows = db.stream("SELECT body, crc FROM latest WHERE day IN ('', ?) ORDER BY id", self._day)
        self._recovered = [decode_record(checked(*row)) for row in rows]

    def _fact_row(self, fact: Record) -> FactRow:
        if isinstance(fact, TradingDay):
            self._day = fact.day.isoformat()
        kind, key, body = type_name(type(fact)), storable(fact.key), encode(fact)
        return FactRow(self._day, kind, key, body, crc32(body), fact.lasting, tuple(fact.parties))


def _command_row(answer: Answered) -> CommandRow:
    firm, user, at, command, result = answer
    body = encode(result)
    return CommandRow(
        firm, user, storable(command.id), at.isoformat(), encode(command), body, crc32(body)
    )
