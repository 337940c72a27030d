"""Who may write: an advisory lock elects the leader, and its epoch fences every commit."""

import threading
import time
from contextlib import suppress

from psycopg.errors import InsufficientPrivilege

from terminal.protocol.wire import encode
from terminal.store.database import (
    ClockRow,
    CommandRow,
    Damage,
    FactRow,
    Row,
    StoreError,
    Unavailable,
)
from terminal.store.postgres.address import Address
from terminal.store.postgres.connection import LEADER_LOCK, LOCK_SPACE, Postgres
from terminal.store.postgres.schema import is_set_up, set_up

PATIENCE_SECONDS = 10.0
"""For any one answer from the database."""
HUNG_SECONDS = 60.0
"""A venue may be this busy, as while it recovers, before its lease is left to run out."""

_BEATS_PER_LEASE = 8
_HOLDER = f"""
SELECT pid, epoch, beat, lease FROM pg_locks, leader
WHERE locktype = 'advisory' AND granted
AND (classid, objid, objsubid) = ({LOCK_SPACE}, {LEADER_LOCK}, 2)
AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
"""


def take_leader_lock(db: Postgres) -> bool:
    """It is held until the session ends."""
    return bool(db.rows(f"SELECT pg_try_advisory_lock({LOCK_SPACE}, {LEADER_LOCK})")[0][0])


class Lease:
    """One spell as the `Writer`. Any failure ends it, since a commit's outcome may be unknown."""

    def __init__(self, db: Postgres, epoch: int, seconds: float, began: float) -> None:
        self.db, self.epoch = db, epoch
        self._seconds = seconds
        self._renewed = self._used = began
        self._lost = ""
        self._ended = threading.Event()
        threading.Thread(target=self._keep, name="lease", daemon=True).start()

    def append(self, facts: list[FactRow], commands: list[CommandRow], clock: ClockRow) -> None:
        batch = encode({"facts": facts, "commands": commands, "clock": clock})
        self._write("SELECT append(?, ?::text::jsonb)", batch.decode())

    def confirm(self) -> None:
        """A leader that wakes from a freeze asks the database before it says another word."""
        self._used = time.monotonic()
        if self._lost or self._used - self._renewed > self._seconds / 2:
            self._write("SELECT renew(?)")

    def close(self) -> None:
        self._ended.set()
        self.db.close()

    def _keep(self) -> None:
        interval = self._seconds / _BEATS_PER_LEASE
        with suppress(StoreError):
            while not self._ended.wait(interval):
                now = time.monotonic()
                if now - self._renewed >= interval / 2 and now - self._used < HUNG_SECONDS:
                    self._write("SELECT renew(?)")

    def _write(self, query: str, *values: object) -> None:
        if self._lost:
            raise Unavailable(self._lost)
        began = time.monotonic()
        try:
            with self.db.explaining("The journal cannot be written to"):
                self.db.rows(query, self.epoch, *values)
        except StoreError as error:
            self._lost = self._lost or str(error)
            self.close()
            raise
        self._renewed = began


class Candidate:
    """Times the leader's silence by its own clock, so no two machines' clocks need agree."""

    def __init__(self, address: Address, lease_seconds: float) -> None:
        self._address = address
        self._lease_seconds = lease_seconds
        self._db: Postgres | None = None
        self._seen: Row = ()
        self._seen_at = 0.0

    def stand(self) -> Lease | None:
        """One try, which fails while another venue leads. After an error it connects afresh."""
        db, self._db = self._db, None
        if db is None:
            db, self._seen = Postgres(self._address, PATIENCE_SECONDS), ()
            with db.closing_on_failure():
                set_up(db)
        with db.closing_on_failure():
            if take_leader_lock(db):
                return self._lead(db)
            self._depose_if_silent(db)
        self._db = db
        return None

    def close(self) -> None:
        if self._db:
            self._db.close()
            self._db = None

    def _lead(self, db: Postgres) -> Lease:
        # A newer version may have led while this one waited.
        is_set_up(db)
        began = time.monotonic()
        query = "UPDATE leader SET epoch = epoch + 1, lease = ? RETURNING epoch"
        if len(epochs := db.rows(query, self._lease_seconds)) != 1:
            raise Damage("its epoch cannot be read")
        return Lease(db, epochs[0][0], self._lease_seconds, began)

    def _depose_if_silent(self, db: Postgres) -> None:
        """A frozen or cut-off leader still holds the lock, until its session is ended."""
        asked = time.monotonic()
        holder = next(iter(db.rows(_HOLDER)), ())
        if holder != self._seen:
            self._seen, self._seen_at = holder, time.monotonic()
        elif holder and asked - self._seen_at > (holder[3] or self._lease_seconds):
            query = f"SELECT pg_terminate_backend(pid) FROM ({_HOLDER}) AS holder"
            try:
                db.rows(f"{query} WHERE (pid, epoch, beat) = (?, ?, ?)", *holder[:3])
            except InsufficientPrivilege:
                raise Unavailable(
                    "The leader is silent, but its session cannot be ended: every venue must"
                    " connect as the same role"
                ) from None
