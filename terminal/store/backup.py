"""Copies a venue to a new folder, running or not, and from a folder into PostgreSQL."""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from terminal.store import logins
from terminal.store.database import JOURNAL_VERSION, LOGINS_VERSION, Connection, Store, StoreError
from terminal.store.folder import JOURNAL_FILE, LOGINS_FILE, Folder
from terminal.store.journal_format import read_clock, verify
from terminal.store.places import Place, store_at
from terminal.store.sqlite import Sqlite, has_content, make_folder, reading

if TYPE_CHECKING:
    from terminal.store.postgres.store import Database

_JOURNAL_COLUMNS = {
    "clock": "id, at, shown, day, practised",
    "facts": "id, day, type, key, body, crc",
    "latest": "id, day, type, key, body, crc",
    "parties": "firm, type, id",
    "commands": 'rowid, firm, "user", id, at, command, body, crc',
}
# No tokens: restoring must not revive one that has been revoked since.
_LOGINS_COLUMNS = {"logins": logins.COLUMNS}


def back_up(place: Place, out: Path) -> int:
    """Makes `out` a verified data folder as of one moment, and returns how many trades it holds."""
    store = store_at(place)
    try:
        with store.reading() as db:
            _require_venue(store, db)
        if out.exists() and (not out.is_dir() or any(out.iterdir())):
            raise StoreError(f"{out} already exists; a backup needs a new or empty folder")
        make_folder(out)
        # Staged, so that a backup which fails halfway cannot be taken for a good one.
        with TemporaryDirectory(prefix="unfinished-", dir=out) as scratch:
            staged = Path(scratch)
            if isinstance(store, Folder):
                trades = _copy_folder(store.path, staged)
            else:
                trades = _copy_database(store, Folder(staged))
            for name in (LOGINS_FILE, JOURNAL_FILE):
                if (staged / name).exists():
                    (staged / name).replace(out / name)
    except (OSError, sqlite3.Error) as error:
        raise StoreError(f"Cannot write the backup in {out}: {error}") from None
    return trades


def restore(folder: Path, database: "Database") -> int:
    """Fills an empty database from a data folder, all or nothing, and returns its trades."""
    store = Folder(folder)
    with store.reading() as found:
        source = _require_venue(store, found)
        verify(source)
        with database.filling() as target:
            _copy_tables(source, target, _JOURNAL_COLUMNS)
            with reading(folder / LOGINS_FILE, LOGINS_VERSION) as people:
                if people:
                    _copy_tables(people, target, _LOGINS_COLUMNS)
        return _count_trades(source)


def _require_venue(store: Store, db: Connection | None) -> Connection:
    if db is None or read_clock(db) is None:
        raise StoreError(f"There is no venue in {store}: it has no journal")
    return db


def _copy_folder(folder: Path, staged: Path) -> int:
    with closing(_copy_file(folder / JOURNAL_FILE, JOURNAL_VERSION, staged)) as copy:
        with copy.explaining():
            verify(copy)
        trades = _count_trades(copy)
    if has_content(source := folder / LOGINS_FILE):
        with closing(_copy_file(source, LOGINS_VERSION, staged)) as copy, copy.raw:
            copy.change("DELETE FROM tokens")
    return trades


def _copy_file(source: Path, version: int, folder: Path) -> Sqlite:
    (folder / source.name).touch(mode=0o600)
    copy = sqlite3.connect(folder / source.name)
    try:
        with reading(source, version) as db:
            if db is None:
                raise StoreError(f"{source} holds nothing yet")
            try:
                db.raw.backup(copy)
            except sqlite3.OperationalError as error:
                raise StoreError(f"Cannot copy {source} to {folder.parent}: {error}") from None
    except StoreError:
        copy.close()
        raise
    # Under the source's name, since any damage in the copy is the source's.
    return Sqlite(copy, source)


def _copy_database(store: Store, staged: Folder) -> int:
    with store.reading() as found, staged.writing(verify) as writer, staged.logins() as people:
        source = _require_venue(store, found)
        for copy, tables in ((writer.db, _JOURNAL_COLUMNS), (people, _LOGINS_COLUMNS)):
            with copy.transaction("The backup"):
                _copy_tables(source, copy, tables)
        # The copy is what must be sound, but any damage in it is the source's.
        verify(writer.db)
        return _count_trades(writer.db)


def _copy_tables(source: Connection, target: Connection, tables: dict[str, str]) -> None:
    for table, columns in tables.items():
        target.load(table, columns, source.stream(f"SELECT {columns} FROM {table}"))


def _count_trades(db: Connection) -> int:
    trades: int = db.rows("SELECT count(*) FROM latest WHERE type = 'trade'")[0][0]
    return trades
