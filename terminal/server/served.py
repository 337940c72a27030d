"""The venue that several desks log in to."""

import logging
import socket
import ssl
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.protocol.bonds import Bond
from terminal.protocol.directory import Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import PROTOCOL_VERSION
from terminal.protocol.words import ROME
from terminal.rules.reference import reference_records
from terminal.server.access import Access
from terminal.server.clock import Clock, practice_start
from terminal.server.host import Host
from terminal.server.http_server import HttpServer
from terminal.server.logs import log_to_standard_error
from terminal.server.standby import StandbyServer
from terminal.server.startup import open_host
from terminal.store import demo_users
from terminal.store.database import Store
from terminal.store.demo_users import add_demo_users
from terminal.store.folder import JOURNAL_FILE, Folder
from terminal.store.logins import Logins
from terminal.store.places import Place
from terminal.store.sqlite import make_folder

if TYPE_CHECKING:
    from terminal.store.postgres.store import Database

_TOLERATED_LEAD = timedelta(minutes=1)

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Served:
    """Without a `seed` nothing is simulated."""

    folder: Path
    listener: socket.socket
    tls: ssl.SSLContext | None
    at: time | None
    seed: int | None
    demo_users: bool
    rulebooks: Path | None
    bonds: Sequence[Bond] = ()

    def run_alone(self) -> None:
        log_to_standard_error(logging.INFO)
        host, logins = self._open(Folder(self.folder))
        with closing(host), closing(logins):
            self._listen(venue_time=host.ledger.now.isoformat(timespec="seconds"))
            HttpServer(host, Access(logins=logins), self.tls).run([self.listener])
        log.info("stopped")

    def run_on(self, database: "Database", lease_seconds: float) -> None:
        """What is wrong at the start ends it. Later it waits for the database to come back."""
        log_to_standard_error(logging.INFO)
        # Read now, so that a bad rulebook is not first found at a takeover.
        reference_records(self.rulebooks)
        if not database.syncs():
            _advise("database_not_durable", "Turn fsync on, or a power cut may lose trades")
        if (self.folder / JOURNAL_FILE).exists():
            _advise("folder_journal_unused", "`bestpage restore` copies it into an empty database")
        make_folder(self.folder)
        with closing(StandbyServer(database, lease_seconds, self._open, self.tls)) as server:
            server.stand()
            Folder(self.folder).point_to(database)
            self._listen(database=database, role="leader" if server.host else "standby")
            server.run([self.listener])
        log.info("stopped")

    def _open(self, store: Store) -> tuple[Host, Logins]:
        host = open_host(
            store,
            partial(served_clock, self.at),
            seed=self.seed,
            seated=firms_logged_in(store),
            rulebooks=self.rulebooks,
            bonds=self.bonds,
        )
        with ExitStack() as on_failure:
            on_failure.callback(host.close)
            logins = on_failure.enter_context(closing(Logins(store)))
            if self.demo_users:
                path = add_demo_users(logins, self.folder, host.ledger.table(Participant))
                if not path.exists():
                    advice = f"Their passwords are in the {path.name} of the venue that made them"
                    _advise("demo_users_exist", advice)
            if not logins.all():
                _advise("no_logins", "Add one with `bestpage users add`, or use --demo-users")
            on_failure.pop_all()
        return host, logins

    def _listen(self, **fields: object) -> None:
        address, port = self.listener.getsockname()[:2]
        try:
            self.listener.listen()
        except OSError as error:
            raise PlainError(f"Cannot listen on {address} port {port}: {error.strerror}") from None
        address = f"[{address}]" if ":" in address else address
        passwords = self.folder / demo_users.FILE_NAME
        started = {
            "url": f"{'https' if self.tls else 'http'}://{address}:{port}",
            "data": self.folder,
            "protocol": PROTOCOL_VERSION,
            "clock": "real" if self.at is None else "simulated",
            "simulation": self.seed is not None,
            "demo_users": passwords if self.demo_users and passwords.exists() else None,
        }
        log.info("started", extra=started | fields)


def served_clock(at: time | None, journal_time: datetime | None) -> Clock:
    if at is not None:
        return Clock(practice_start(at, None, journal_time))
    if journal_time and journal_time > datetime.now(UTC) + _TOLERATED_LEAD:
        raise PlainError(
            f"This venue's clock has reached {journal_time.astimezone(ROME):%Y-%m-%d %H:%M} in"
            " Rome, which is still to come, and it never runs backwards. Carry on from there"
            " with --at HH:MM, or start a new venue for real time"
        )
    return Clock()


def firms_logged_in(place: Place) -> Iterator[str]:
    """Their simulation must not trade in the moment before they reconnect."""
    with closing(Logins(place)) as logins:
        yield from {login.firm for login in logins.holders() if not login.view_only}


def _advise(event: str, advice: str) -> None:
    log.warning(event, extra={"advice": advice})
