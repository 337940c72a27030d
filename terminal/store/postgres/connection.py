"""One session with PostgreSQL, whose failures become words."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

import psycopg
from psycopg import errors

from terminal.store.database import DAMAGE, Row, StoreError, Unavailable
from terminal.store.postgres.address import Address

LOCK_SPACE = 0x62657374
LEADER_LOCK, WRITE_LOCK = 1, 2
"""Advisory locks, each in `LOCK_SPACE`."""

_ROWS_PER_FETCH = 2000
_BROKEN = (
    errors.UndefinedTable,
    errors.UndefinedColumn,
    errors.UndefinedFunction,
    errors.DataCorrupted,
    errors.IndexCorrupted,
)
# Whatever the server's defaults, a commit is durable before it returns.
_SETTINGS = """
SET search_path = bestpage;
SET default_transaction_isolation = 'read committed';
SELECT set_config('synchronous_commit', 'on', false)
WHERE current_setting('synchronous_commit') IN ('off', 'local')
"""


class _Session(psycopg.Connection[Row]):
    patience: float | None = None

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        """The server's own timeouts are no help when it is frozen, or cut off."""
        try:
            return super().wait(gen, interval, timeout or self.patience)
        except errors._WaitTimeout:
            self.pgconn.finish()
            raise psycopg.OperationalError(f"no answer came in {self.patience:g} s") from None


class Postgres:
    """A `Connection` that threads may share. It never reconnects, since its locks would be gone.

    It closes if an answer takes longer than `patience` seconds.
    """

    def __init__(self, address: Address, patience: float | None = None) -> None:
        self.address = address
        self._turn = threading.RLock()
        self._cursors = count()
        options: dict[str, Any] = address.options
        try:
            self._raw = _Session.connect(autocommit=True, **options)
        except (psycopg.Error, UnicodeError) as error:
            raise Unavailable(f"Cannot connect to {address}: {_words(error)}") from None
        self._raw.patience = patience
        with self.closing_on_failure():
            self.script(_SETTINGS)

    def rows(self, query: str, *values: object) -> list[Row]:
        return self._execute(query, values).fetchall()

    def stream(self, query: str, *values: object) -> Iterator[Row]:
        with self._raw.cursor(f"rows_{next(self._cursors)}", binary=True) as cursor:
            cursor.itersize = _ROWS_PER_FETCH
            yield from cursor.execute(query.replace("?", "%s"), values)

    def change(self, query: str, *values: object) -> int:
        return self._execute(query, values).rowcount

    def script(self, statements: str) -> None:
        self._raw.execute(statements)

    def load(self, table: str, columns: str, rows: Iterable[Row]) -> None:
        with self._raw.cursor().copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)

    @contextmanager
    def transaction(self, subject: str) -> Iterator[None]:
        with (
            self._turn,
            self.explaining(f"{subject} cannot be written to"),
            self._raw.transaction(),
        ):
            # A writer that is frozen halfway must not hold the others up for long.
            self.script("SET LOCAL idle_in_transaction_session_timeout = '5s'")
            self.rows(f"SELECT pg_advisory_xact_lock({LOCK_SPACE}, {WRITE_LOCK})")
            yield

    @contextmanager
    def explaining(self, failure: str = "Cannot use") -> Iterator[None]:
        try:
            yield
        except (*_BROKEN, *DAMAGE) as error:
            raise StoreError(
                f"{self.address} is damaged, and has been left as it is: restore a backup, or use"
                f" another database ({_words(error)})"
            ) from None
        except psycopg.Error as error:
            kind = StoreError if isinstance(error, errors.InsufficientPrivilege) else Unavailable
            raise kind(f"{failure} {self.address}: {_words(error)}") from None

    @contextmanager
    def closing_on_failure(self) -> Iterator[None]:
        try:
            with self.explaining():
                yield
        except BaseException:
            self.close()
            raise

    def check_structure(self) -> None:
        """The server looks after its own pages and indexes."""

    def size(self) -> int:
        tables = " + ".join(f"pg_table_size('{each}')" for each in ("facts", "latest", "commands"))
        return int(self.rows(f"SELECT {tables}")[0][0])

    def close(self) -> None:
        with self._turn:
            self._raw.close()

    def _execute(self, query: str, values: tuple[object, ...]) -> psycopg.Cursor[Row]:
        with self._turn:
            return self._raw.execute(query.replace("?", "%s"), values, binary=True)


def _words(error: Exception) -> str:
    first_line = str(error).strip().partition("\n")[0]
    return " ".join(first_line.removeprefix("connection failed: ").split())
