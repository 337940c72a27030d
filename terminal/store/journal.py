"""The journal in SQLite. It holds facts, not inputs, so recovery never matches again."""

import sqlite3
from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

import msgspec

from terminal.protocol.base import Command, Record, type_name
from terminal.protocol.day import TradingDay
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import Result, decode_record, encode

FORMAT_VERSION = 1
FILE_NAME = "journal.sqlite3"

_SCHEMA = f"""
BEGIN;
CREATE TABLE clock (id INTEGER PRIMARY KEY CHECK (id = 1), at TEXT NOT NULL, day TEXT NOT NULL);
-- Every version of every fact. Nothing here is ever changed.
CREATE TABLE facts (id INTEGER PRIMARY KEY, day TEXT NOT NULL, type TEXT NOT NULL,
                    key TEXT NOT NULL, body BLOB NOT NULL);
-- The newest version of each. `day` is empty for one that outlives its day.
CREATE TABLE latest (id INTEGER PRIMARY KEY, day TEXT NOT NULL, type TEXT NOT NULL,
                     key TEXT NOT NULL, body BLOB NOT NULL, UNIQUE (type, key));
CREATE INDEX latest_by_day ON latest (day);
CREATE INDEX latest_by_type ON latest (type, id);
CREATE TABLE parties (firm TEXT, type TEXT, id INTEGER, PRIMARY KEY (firm, type, id)) WITHOUT ROWID;
CREATE TABLE commands (firm TEXT NOT NULL, id TEXT NOT NULL, at TEXT NOT NULL, user TEXT NOT NULL,
                       command BLOB NOT NULL, result BLOB NOT NULL, PRIMARY KEY (firm, id));
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""
_UPSERT = """INSERT INTO latest (day, type, key, body) VALUES (?, ?, ?, ?)
             ON CONFLICT (type, key) DO UPDATE SET day = excluded.day, body = excluded.body
             RETURNING id"""


class JournalError(PlainError):
    pass


class Answered(NamedTuple):
    """A person's command, and what they were told."""

    firm: str
    user: str
    at: datetime
    command: Command
    result: Result


class Journal:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(self.path)
            (version,) = self._db.execute("PRAGMA user_version").fetchone()
            if version > FORMAT_VERSION:
                raise JournalError(
                    f"{self.path} was written by a newer Bestpage; upgrade to open it"
                )
            self._db.execute("PRAGMA journal_mode = WAL")
            self._db.execute("PRAGMA synchronous = FULL")
            if version == 0:
                self._db.executescript(_SCHEMA)
            clock = self._db.execute("SELECT at, day FROM clock").fetchone()
        except (OSError, sqlite3.Error) as error:
            raise JournalError(f"Cannot open the journal {self.path}: {error}") from None
        self.last_time = datetime.fromisoformat(clock[0]) if clock else None
        self._day: str = clock[1] if clock else date.min.isoformat()

    def recover(self) -> list[Record]:
        """The last day's facts and the lasting ones, so start-up does not grow with history."""
        rows = self._db.execute(
            "SELECT body FROM latest WHERE day IN ('', ?) ORDER BY id", (self._day,)
        )
        return [decode_record(body) for (body,) in rows]

    def commit(
        self, now: datetime, facts: Iterable[Record], answered: Iterable[Answered] = ()
    ) -> None:
        """All of it reaches the disk, or none."""
        try:
            with self._db:
                for fact in facts:
                    self._append(fact)
                self._db.executemany(
                    "INSERT INTO commands VALUES (?, ?, ?, ?, ?, ?)",
                    [
                        (
                            a.firm,
                            a.command.id,
                            a.at.isoformat(),
                            a.user,
                            encode(a.command),
                            encode(a.result),
                        )
                        for a in answered
                    ],
                )
                self._db.execute(
                    "REPLACE INTO clock VALUES (1, ?, ?)", (now.isoformat(), self._day)
                )
        except sqlite3.Error as error:
            raise JournalError(f"The journal cannot be written: {error}") from None

    def result(self, firm: str, command_id: str) -> Result | None:
        row = self._db.execute(
            "SELECT result FROM commands WHERE firm = ? AND id = ?", (firm, command_id)
        ).fetchone()
        return msgspec.json.decode(row[0], type=Result) if row else None

    def page(
        self, kind: type[Record], firm: str | None, before: int | None, limit: int
    ) -> tuple[list[Record], int | None]:
        """Newest first, for one party or for all, with the place where the next page starts."""
        if firm is None:
            query = "SELECT id, body FROM latest WHERE type = :type AND id < :before"
        else:
            query = """SELECT id, body FROM parties JOIN latest USING (id)
                       WHERE firm = :firm AND parties.type = :type AND id < :before"""
        rows = self._db.execute(
            f"{query} ORDER BY id DESC LIMIT :limit",
            {"firm": firm, "type": type_name(kind), "before": before or 2**62, "limit": limit + 1},
        ).fetchall()
        records: list[Record] = [decode_record(body) for _, body in rows[:limit]]
        return records, rows[limit - 1][0] if len(rows) > limit else None

    def close(self) -> None:
        self._db.close()

    def _append(self, fact: Record) -> None:
        if isinstance(fact, TradingDay):
            self._day = fact.day.isoformat()
        kind = type_name(type(fact))
        row = (kind, fact.key, encode(fact))
        self._db.execute("INSERT INTO facts VALUES (NULL, ?, ?, ?, ?)", (self._day, *row))
        (number,) = self._db.execute(_UPSERT, ("" if fact.lasting else self._day, *row)).fetchone()
        self._db.executemany(
            "INSERT OR IGNORE INTO parties VALUES (?, ?, ?)",
            [(firm, kind, number) for firm in fact.parties],
        )
