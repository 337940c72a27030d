"""The venue that several desks log in to."""

import logging
import socket
import ssl
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import UTC, datetime, time, timedelta
from functools import partial
from pathlib import Path

from terminal.protocol.bonds import Bond
from terminal.protocol.directory import Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import PROTOCOL_VERSION
from terminal.protocol.words import ROME
from terminal.server.access import Access
from terminal.server.clock import Clock, practice_start
from terminal.server.http_server import HttpServer
from terminal.server.logs import log_to_standard_error
from terminal.server.startup import open_host
from terminal.store.demo_users import add_demo_users
from terminal.store.logins import Logins

_TOLERATED_LEAD = timedelta(minutes=1)

log = logging.getLogger(__name__)


def run_served(
    folder: Path,
    listener: socket.socket,
    tls: ssl.SSLContext | None,
    *,
    at: time | None,
    seed: int | None,
    demo_users: bool,
    rulebooks: Path | None,
    bonds: Iterable[Bond] = (),
) -> None:
    log_to_standard_error(logging.INFO)
    host = open_host(
        folder,
        partial(served_clock, at),
        seed=seed,
        seated=firms_logged_in(folder),
        rulebooks=rulebooks,
        bonds=bonds,
    )
    with closing(host), closing(Logins(folder)) as logins:
        passwords = add_demo_users(logins, host.ledger.table(Participant)) if demo_users else None
        address, port = listener.getsockname()[:2]
        try:
            listener.listen()
        except OSError as error:
            raise PlainError(f"Cannot listen on {address} port {port}: {error.strerror}") from None
        address = f"[{address}]" if ":" in address else address
        started = {
            "url": f"{'https' if tls else 'http'}://{address}:{port}",
            "data": folder,
            "protocol": PROTOCOL_VERSION,
            "clock": "simulated" if host.clock.simulated else "real",
            "venue_time": host.ledger.now.isoformat(timespec="seconds"),
            "simulation": seed is not None,
            "demo_users": passwords,
        }
        log.info("started", extra=started)
        if not logins.all():
            advice = "Add one with `bestpage users add`, or start with --demo-users"
            log.warning("no_logins", extra={"advice": advice})
        HttpServer(host, Access(logins=logins), tls).run([listener])
    log.info("stopped")


def served_clock(at: time | None, journal_time: datetime | None) -> Clock:
    if at is not None:
        return Clock(practice_start(at, None, journal_time))
    if journal_time and journal_time > datetime.now(UTC) + _TOLERATED_LEAD:
        raise PlainError(
            f"This venue's clock has reached {journal_time.astimezone(ROME):%Y-%m-%d %H:%M} in"
            " Rome, which is still to come, and it never runs backwards. Carry on from there"
            " with --at HH:MM, or use another --data folder for real time"
        )
    return Clock()


def firms_logged_in(folder: Path) -> Iterator[str]:
    """Their simulation must not trade in the moment before they reconnect."""
    with closing(Logins(folder)) as logins:
        yield from {login.firm for login in logins.holders() if not login.view_only}
