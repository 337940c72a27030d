"""Opens a venue from its store."""

import threading
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from datetime import datetime
from pathlib import Path

from terminal.program import without_collecting
from terminal.protocol.bonds import Bond
from terminal.protocol.directory import Participant
from terminal.rules.phases import trading_day
from terminal.rules.reference import reference_records
from terminal.server.clock import Clock
from terminal.server.host import Host
from terminal.simulation.practice import PracticeMarket, first_moment
from terminal.store.database import StoreError, Unavailable
from terminal.store.journal import Journal
from terminal.store.journal_format import verify_live
from terminal.store.places import Place
from terminal.venue.engine import Venue
from terminal.venue.imports.start import import_at_start


@without_collecting()
def open_host(
    place: Place,
    clock_from: Callable[[datetime | None], Clock],
    *,
    seed: int | None,
    seated: Iterable[str] = (),
    rulebooks: Path | None = None,
    bonds: Iterable[Bond] = (),
    thinly: bool = False,
) -> Host:
    """`clock_from` is given the journal's last time. Without a `seed` nothing is simulated.

    Opened `thinly`, it has only the cash books' best prices until its next tick or command.
    """
    reference = reference_records(rulebooks)
    with ExitStack() as on_failure:
        journal = on_failure.enter_context(closing(Journal(place)))
        clock = clock_from(journal.last_shown)
        start = clock.now()
        # A new practice market starts yesterday, so it opens with a morning and a day behind it.
        origin = start if seed is None else first_moment(trading_day(start))
        venue = Venue([*reference, *journal.recover()], journal.last_time or origin)
        import_at_start(venue, bonds)
        host = Host(venue, journal, clock, None if seed is None else PracticeMarket(venue, seed))
        for firm in seated:
            if venue.ledger.get(Participant, firm):
                # Kept for a trader who is about to connect, but never for an absent operator.
                host.seat(firm)
                host.leave_seat(firm)
        if thinly and host.simulation:
            host.simulation.open_thinly(start)
            host.flush()
        else:
            host.tick()
        host.require_accepting()
        on_failure.pop_all()
    if clock.simulated:
        clock.move_to(venue.ledger.now)
    if not journal.verified:
        threading.Thread(target=_verify, args=(host,), daemon=True).start()
    return host


def _verify(host: Host) -> None:
    try:
        verify_live(host.journal.store)
    except StoreError as error:
        if not isinstance(error, Unavailable):
            host.damage = error
        host.stop_accepting(str(error))
