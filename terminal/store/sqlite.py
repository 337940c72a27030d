"""Opens the venue's SQLite files, and refuses one that it must not write to."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

from terminal.store.database import DAMAGE, Damage, Row, StoreError, check_version


class Sqlite:
    """A `Connection` to one file."""

    def __init__(self, raw: sqlite3.Connection, path: Path) -> None:
        self.raw = raw
        self._path = path

    def rows(self, query: str, *values: object) -> list[Row]:
        return self.raw.execute(query, values).fetchall()

    def stream(self, query: str, *values: object) -> Iterator[Row]:
        return self.raw.execute(query, values)

    def change(self, query: str, *values: object) -> int:
        return self.raw.execute(query, values).rowcount

    def load(self, table: str, columns: str, rows: Iterable[Row]) -> None:
        marks = ", ".join("?" for _ in columns.split(","))
        self.raw.executemany(f"INSERT INTO {table} ({columns}) VALUES ({marks})", rows)

    @contextmanager
    def transaction(self, subject: str) -> Iterator[None]:
        try:
            with self.raw:
                yield
        except sqlite3.Error as error:
            raise StoreError(f"{subject} cannot be written: {error}") from None

    def explaining(self) -> AbstractContextManager[None]:
        return explaining(self._path)

    def check_structure(self) -> None:
        ((verdict,),) = self.rows("PRAGMA integrity_check(1)")
        if verdict != "ok":
            raise Damage(verdict.splitlines()[-1])

    def size(self) -> int:
        return self._path.stat().st_size

    def close(self) -> None:
        self.raw.close()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except FileExistsError:
        raise StoreError(f"Cannot use {folder} as a data folder: it is a file") from None
    except OSError as error:
        raise StoreError(f"Cannot use the data folder {folder}: {error.strerror}") from None


def has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Turns a failure to read `path` into words."""
    try:
        yield
    except OSError as error:
        raise StoreError(f"Cannot open {path}: {error.strerror}") from None
    except (sqlite3.Error, *DAMAGE) as error:
        name = getattr(error, "sqlite_errorname", "SQLITE_ERROR")
        if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")) or name == "SQLITE_ERROR":
            raise StoreError(
                f"{path} is damaged, and has been left as it is: restore a backup, or use another"
                f" folder ({error})"
            ) from None
        raise StoreError(f"Cannot open {path}: {error}") from None


@contextmanager
def reading(path: Path, version: int, *, live: bool = True) -> Iterator[Sqlite | None]:
    """A connection that cannot change the file, or `None` if that holds nothing yet.

    Without `live` the caller knows that nobody is writing, and no side file is left behind either.
    """
    with explaining(path):
        if not has_content(path):
            yield None
            return
        mode = "mode=ro" if live or Path(f"{path}-wal").exists() else "immutable=1"
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?{mode}", uri=True)) as db:
            (found,) = db.execute("PRAGMA user_version").fetchone()
            if found > 0:
                check_version(path, found, version)
            elif db.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise Damage("Bestpage did not write it")
            yield Sqlite(db, path) if found > 0 else None


def open_for_writing(path: Path, version: int, schema: str) -> Sqlite:
    """Every commit is synced. A new file is for its owner alone, and so are SQLite's side files."""
    with explaining(path):
        if not path.exists():
            path.touch(mode=0o600)
        db = sqlite3.connect(path)
        try:
            db.execute("PRAGMA journal_mode = WAL")
            db.execute("PRAGMA synchronous = FULL")
            db.execute("PRAGMA foreign_keys = ON")
            # On macOS a plain sync stops at the drive's cache.
            db.execute("PRAGMA fullfsync = ON")
            if db.execute("PRAGMA user_version").fetchone() == (0,):
                db.executescript(f"BEGIN; {schema} PRAGMA user_version = {version}; COMMIT;")
        except sqlite3.Error:
            db.close()
            raise
        return Sqlite(db, path)
