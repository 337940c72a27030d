"""The store in a venue's own folder: two SQLite files."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from terminal.store.database import (
    JOURNAL_VERSION,
    LOGINS_VERSION,
    ClockRow,
    CommandRow,
    Connection,
    FactRow,
    StoreError,
)
from terminal.store.lock import lock_folder
from terminal.store.sqlite import Sqlite, explaining, make_folder, open_for_writing, reading

JOURNAL_FILE = "journal.sqlite3"
LOGINS_FILE = "logins.sqlite3"
SIGNPOST_FILE = "database.txt"

_JOURNAL_SCHEMA = """
CREATE TABLE clock (id INTEGER PRIMARY KEY CHECK (id = 1), at TEXT NOT NULL, shown TEXT NOT NULL,
                    day TEXT NOT NULL, practised TEXT NOT NULL);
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
_LOGINS_SCHEMA = """
CREATE TABLE IF NOT EXISTS logins (user TEXT PRIMARY KEY COLLATE NOCASE, firm TEXT NOT NULL,
                                   view_only INTEGER NOT NULL, hash TEXT NOT NULL);
-- Only a token's SHA-256 is kept, so this file lets nobody in.
CREATE TABLE IF NOT EXISTS tokens (digest BLOB PRIMARY KEY, expires REAL NOT NULL,
    user TEXT NOT NULL COLLATE NOCASE REFERENCES logins ON DELETE CASCADE);
"""
_UPSERT = """INSERT INTO latest (day, type, key, body, crc) VALUES (?, ?, ?, ?, ?)
             ON CONFLICT (type, key)
             DO UPDATE SET day = excluded.day, body = excluded.body, crc = excluded.crc"""
_ADD_PARTY = """INSERT OR IGNORE INTO parties
                SELECT ?, type, id FROM latest WHERE type = ? AND key = ?"""


class FolderWriter:
    def __init__(self, db: Sqlite) -> None:
        self.db = db

    def append(self, facts: list[FactRow], commands: list[CommandRow], clock: ClockRow) -> None:
        db, versions = self.db.raw, [fact[:5] for fact in facts]
        newest = {(f.type, f.key): ("" if f.lasting else f.day, *f[1:5]) for f in facts}
        parties = [(firm, fact.type, fact.key) for fact in facts for firm in fact.parties]
        with self.db.transaction("The journal"):
            db.executemany("INSERT INTO facts VALUES (NULL, ?, ?, ?, ?, ?)", versions)
            db.executemany(_UPSERT, newest.values())
            db.executemany(_ADD_PARTY, parties)
            db.executemany("INSERT INTO commands VALUES (?, ?, ?, ?, ?, ?, ?)", commands)
            db.execute("REPLACE INTO clock VALUES (1, ?, ?, ?, ?)", clock)

    def confirm(self) -> None:
        """Nothing can take the folder's lock away."""


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.address = str(path.absolute())

    def __str__(self) -> str:
        return str(self.path)

    @contextmanager
    def reading(self) -> Iterator[Sqlite | None]:
        self.require_in_use()
        with reading(self.path / JOURNAL_FILE, JOURNAL_VERSION) as db:
            if db:
                db.change("BEGIN")
            yield db

    @contextmanager
    def writing(self, inspect: Callable[[Connection], None]) -> Iterator[FolderWriter]:
        self.require_in_use()
        make_folder(self.path)
        file = self.path / JOURNAL_FILE
        with ExitStack() as opened:
            with explaining(file):
                opened.callback(lock_folder(self.path).close)
            with reading(file, JOURNAL_VERSION, live=False) as found:
                if found:
                    inspect(found)
            db = open_for_writing(file, JOURNAL_VERSION, _JOURNAL_SCHEMA)
            yield FolderWriter(opened.enter_context(closing(db)))

    def logins(self) -> closing[Sqlite]:
        self.require_in_use()
        make_folder(self.path)
        file = self.path / LOGINS_FILE
        with reading(file, LOGINS_VERSION) as db:
            if db:
                db.check_structure()
        return closing(open_for_writing(file, LOGINS_VERSION, _LOGINS_SCHEMA))

    @property
    def superseded(self) -> bool:
        with explaining(self.path):
            return (self.path / SIGNPOST_FILE).is_file()

    def point_to(self, database: object) -> None:
        """So that a forgotten --database is an error, and not a second, empty venue."""
        make_folder(self.path)
        with explaining(signpost := self.path / SIGNPOST_FILE):
            signpost.write_text(f"This venue's journal and logins are in {database}\n", "utf-8")

    def require_in_use(self) -> None:
        if self.superseded:
            raise StoreError(
                f"The venue in {self.path} keeps its journal and logins in PostgreSQL: give"
                f" --database URL. To use the folder without it, delete {SIGNPOST_FILE} there"
            )
