"""Opens a venue from its folder."""

from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path

from terminal.rules.phases import trading_day
from terminal.rules.reference import reference_records
from terminal.server.clock import Clock
from terminal.server.host import Host
from terminal.simulation.practice import PracticeMarket, first_moment
from terminal.store.journal import Journal
from terminal.venue.engine import Venue


def open_host(
    folder: Path,
    clock_from: Callable[[datetime | None], Clock],
    *,
    seed: int | None,
    seated: Iterable[str] = (),
    rulebooks: Path | None = None,
) -> Host:
    """`clock_from` is given the journal's last time. Without a `seed` nothing is simulated."""
    reference = reference_records(rulebooks)
    journal = Journal(folder)
    clock = clock_from(journal.last_time)
    start = clock.now()
    # A new practice market starts yesterday, so that it opens with a morning and a day behind it.
    origin = start if seed is None else first_moment(trading_day(start))
    venue = Venue([*reference, *journal.recover()], journal.last_time or origin)
    host = Host(venue, journal, clock, None if seed is None else PracticeMarket(venue, seed))
    for firm in seated:
        host.seat(firm)
    host.tick()
    if clock.simulated:
        clock.move_to(venue.ledger.now)
    return host
