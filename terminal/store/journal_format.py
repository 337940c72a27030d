"""The journal's tables, and the checks that they are sound."""

import sqlite3
from pathlib import Path
from zlib import crc32

from terminal.protocol.base import Record, type_name
from terminal.protocol.wire import decode_record
from terminal.store.database import Damage, check_structure, reading

FORMAT_VERSION = 1
FILE_NAME = "journal.sqlite3"

SCHEMA = """
-- `at` is the time of the last commit. Nobody has been shown a practice clock later than `shown`.
CREATE TABLE clock (id INTEGER PRIMARY KEY CHECK (id = 1), at TEXT NOT NULL, shown TEXT NOT NULL,
                    day TEXT NOT NULL);
-- Every version of every fact. Nothing here is ever changed.
CREATE TABLE facts (id INTEGER PRIMARY KEY, day TEXT NOT NULL, type TEXT NOT NULL,
                    key TEXT NOT NULL, body BLOB NOT NULL, crc INTEGER NOT NULL);
-- The newest version of each. `day` is empty for one that outlives its day.
CREATE TABLE latest (id INTEGER PRIMARY KEY, day TEXT NOT NULL, type TEXT NOT NULL,
                     key TEXT NOT NULL, body BLOB NOT NULL, crc INTEGER NOT NULL,
                     UNIQUE (type, key));
CREATE INDEX latest_by_day ON latest (day);
CREATE INDEX latest_by_type ON latest (type, id);
CREATE TABLE parties (firm TEXT, type TEXT, id INTEGER, PRIMARY KEY (firm, type, id)) WITHOUT ROWID;
-- People's commands. `body` is the result.
CREATE TABLE commands (firm TEXT NOT NULL, user TEXT NOT NULL, id TEXT NOT NULL, at TEXT NOT NULL,
                       command BLOB NOT NULL, body BLOB NOT NULL, crc INTEGER NOT NULL,
                       PRIMARY KEY (firm, user, id));
"""


def checked(body: object, crc: object) -> bytes:
    """SQLite does not notice a changed digit in a price, so each row carries a checksum."""
    if not isinstance(body, bytes) or crc32(body) != crc:
        raise Damage("a row does not match its checksum")
    return body


def verify(db: sqlite3.Connection) -> None:
    """Reads the whole file."""
    check_structure(db)
    db.execute("SELECT firm, type, id FROM parties LIMIT 0")
    for table in ("facts", "latest", "commands"):
        for body, crc in db.execute(f"SELECT body, crc FROM {table}"):
            checked(body, crc)


def verify_live(folder: Path) -> None:
    with reading(folder / FILE_NAME, FORMAT_VERSION) as db:
        if db:
            verify(db)


def stored(folder: Path, kind: type[Record]) -> list[Record]:
    """For a command that runs beside the venue."""
    with reading(folder / FILE_NAME, FORMAT_VERSION) as db:
        query = "SELECT body, crc FROM latest WHERE type = ?"
        rows = db.execute(query, (type_name(kind),)) if db else ()
        return [decode_record(checked(*row)) for row in rows]
