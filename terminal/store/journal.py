"""The journal in SQLite. It holds facts, not inputs, so recovery never matches again."""

import sqlite3
from collections.abc import Iterable
from contextlib import ExitStack
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import msgspec

from terminal.protocol.base import Command, Record, type_name
from terminal.protocol.day import TradingDay
from terminal.protocol.wire import Result, decode_record, encode
from terminal.store.database import (
    Damage,
    StoreError,
    explaining,
    make_folder,
    open_for_writing,
    reading,
)
from terminal.store.journal_format import FILE_NAME, FORMAT_VERSION, SCHEMA, checked, verify
from terminal.store.lock import lock_folder

VERIFIED_AT_ONCE_BYTES = 16 * 2**20
"""A larger journal is verified while the venue runs, so that start-up does not grow with it."""

_UPSERT = """INSERT INTO latest (day, type, key, body, crc) VALUES (?, ?, ?, ?, ?)
             ON CONFLICT (type, key)
             DO UPDATE SET day = excluded.day, body = excluded.body, crc = excluded.crc
             RETURNING id"""


class Answered(NamedTuple):
    """A person's command, and what they were told."""

    firm: str
    user: str
    at: datetime
    command: Command
    result: Result


class Journal:
    """Holds its folder against other venues until closed. Any failure is a `StoreError`."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self.last_time: datetime | None = None
        self.last_shown: datetime | None = None
        self.verified = True
        self._day = date.min.isoformat()
        self._recovered: list[Record] = []
        make_folder(folder)
        with ExitStack() as opened, explaining(self.path):
            opened.callback(lock_folder(folder).close)
            with reading(self.path, FORMAT_VERSION, live=False) as db:
                if db:
                    self._read(db)
            self._db = open_for_writing(self.path, FORMAT_VERSION, SCHEMA)
            opened.callback(self._db.close)
            self._opened = opened.pop_all()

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
        """All of it reaches the disk, or none."""
        try:
            with self._db:
                for fact in facts:
                    self._append(fact)
                for answer in answered:
                    self._note(answer)
                clock = (now.isoformat(), (shown or now).isoformat(), self._day)
                self._db.execute("REPLACE INTO clock VALUES (1, ?, ?, ?)", clock)
        except sqlite3.Error as error:
            raise StoreError(f"The journal cannot be written: {error}") from None

    def result(self, firm: str, user: str, command_id: str) -> Result | None:
        query = "SELECT body, crc FROM commands WHERE firm = ? AND user = ? AND id = ?"
        with explaining(self.path):
            row = self._db.execute(query, (firm, user, command_id)).fetchone()
            return msgspec.json.decode(checked(*row), type=Result) if row else None

    def page(
        self, kind: type[Record], firm: str | None, before: int | None, limit: int
    ) -> tuple[list[Record], int | None]:
        """Newest first, for one party or for all, with the place where the next page starts."""
        if firm is None:
            query = "SELECT id, body, crc FROM latest WHERE type = :type AND id < :before"
        else:
            query = """SELECT id, body, crc FROM parties JOIN latest USING (id)
                       WHERE firm = :firm AND parties.type = :type AND id < :before"""
        values = {"firm": firm, "type": type_name(kind), "before": before or 2**62, "n": limit + 1}
        with explaining(self.path):
            rows = self._db.execute(f"{query} ORDER BY id DESC LIMIT :n", values).fetchall()
            records: list[Record] = [decode_record(checked(*row[1:])) for row in rows[:limit]]
        return records, rows[limit - 1][0] if len(rows) > limit else None

    def close(self) -> None:
        self._opened.close()

    def _read(self, db: sqlite3.Connection) -> None:
        self.verified = self.path.stat().st_size <= VERIFIED_AT_ONCE_BYTES
        if self.verified:
            verify(db)
        if clock := db.execute("SELECT at, shown, day FROM clock").fetchone():
            try:
                self.last_time, self.last_shown = map(datetime.fromisoformat, clock[:2])
                self._day = date.fromisoformat(clock[2]).isoformat()
            except (TypeError, ValueError):
                raise Damage("its clock cannot be read") from None
        rows = db.execute(
            "SELECT body, crc FROM latest WHERE day IN ('', ?) ORDER BY id", (self._day,)
        )
        self._recovered = [decode_record(checked(*row)) for row in rows]

    def _append(self, fact: Record) -> None:
        if isinstance(fact, TradingDay):
            self._day = fact.day.isoformat()
        kind, body = type_name(type(fact)), encode(fact)
        row = (kind, fact.key, body, crc32(body))
        self._db.execute("INSERT INTO facts VALUES (NULL, ?, ?, ?, ?, ?)", (self._day, *row))
        (number,) = self._db.execute(_UPSERT, ("" if fact.lasting else self._day, *row)).fetchone()
        self._db.executemany(
            "INSERT OR IGNORE INTO parties VALUES (?, ?, ?)",
            [(firm, kind, number) for firm in fact.parties],
        )

    def _note(self, answer: Answered) -> None:
        firm, user, at, command, result = answer
        body = encode(result)
        self._db.execute(
            "INSERT INTO commands VALUES (?, ?, ?, ?, ?, ?, ?)",
            (firm, user, command.id, at.isoformat(), encode(command), body, crc32(body)),
        )
