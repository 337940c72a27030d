"""A PostgreSQL database as a `Store`: for whoever reads it, and for the venue that leads."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext

from terminal.store.database import Connection, StoreError
from terminal.store.postgres.address import Address
from terminal.store.postgres.connection import Postgres
from terminal.store.postgres.election import PATIENCE_SECONDS, Candidate, Lease, take_leader_lock
from terminal.store.postgres.schema import continue_numbering, is_set_up, set_up

_UNSAFE = "SELECT name FROM pg_settings WHERE name = 'fsync' AND setting = 'off'"


class Database:
    def __init__(self, url: str) -> None:
        self._address = Address(url)
        self.address = url

    def __repr__(self) -> str:
        return str(self._address)

    def candidate(self, lease_seconds: float) -> Candidate:
        return Candidate(self._address, lease_seconds)

    def under(self, lease: Lease) -> "Led":
        return Led(self.address, lease)

    def syncs(self) -> bool:
        """Whether the server's commits reach its disk."""
        with self._connected() as db:
            return not db.rows(_UNSAFE)

    @contextmanager
    def reading(self) -> Iterator[Postgres | None]:
        with self._connected() as db:
            db.script("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield db if is_set_up(db) else None

    def writing(self, inspect: Callable[[Connection], None]) -> AbstractContextManager[Lease]:
        raise StoreError(f"Only the venue that leads may write to {self}")

    def logins(self) -> AbstractContextManager[Postgres]:
        db = Postgres(self._address, PATIENCE_SECONDS)
        with db.closing_on_failure():
            set_up(db)
        return closing(db)

    @contextmanager
    def filling(self) -> Iterator[Postgres]:
        """One transaction on a database that holds nothing, and that no venue leads."""
        with self._connected() as db:
            set_up(db)
            with db.transaction("The copy"):
                used = db.rows("SELECT 1 FROM clock UNION SELECT 1 FROM logins")
                if used or not take_leader_lock(db):
                    raise StoreError(f"{self} already holds a venue; restore into an empty one")
                yield db
                continue_numbering(db)

    @contextmanager
    def _connected(self) -> Iterator[Postgres]:
        with closing(Postgres(self._address)) as db, db.explaining():
            yield db


class Led(Database):
    """The database as its leader has it. Logins share the lease's session, and so its fate."""

    def __init__(self, url: str, lease: Lease) -> None:
        super().__init__(url)
        self._lease = lease

    @contextmanager
    def writing(self, inspect: Callable[[Connection], None]) -> Iterator[Lease]:
        with closing(self._lease) as lease:
            with self.reading() as db:
                if db:
                    inspect(db)
            yield lease

    def logins(self) -> AbstractContextManager[Postgres]:
        return nullcontext(self._lease.db)
