"""A venue's clock never runs backwards."""

from datetime import UTC, date, datetime, time, timedelta

import pytest

from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import EmbeddedStart
from terminal.rules.phases import rome_time
from terminal.server import startup
from terminal.server.clock import Clock, practice_start
from terminal.server.embedded import embedded_clock
from terminal.server.served import served_clock
from tests.hosting import few_bonds
from tests.scenario import DAY

TUESDAY = date(2026, 12, 22)


def at(hour, minute=0, day=DAY):
    return rome_time(day, time(hour, minute))


@pytest.fixture(autouse=True)
def quick_start(monkeypatch):
    monkeypatch.setattr(startup, "reference_records", few_bonds)


@pytest.mark.parametrize(
    ("asked", "journal", "start"),
    [
        (time(9), None, at(9)),
        (time(9), at(8), at(9)),
        (time(9), at(14), at(14)),
        (None, None, at(10, 30)),
        (None, at(14), at(14)),
        (None, at(17, 10), at(10, 30, TUESDAY)),
    ],
)
def test_a_practice_clock_starts_at_the_later_of_the_time_asked_and_the_journal(
    asked, journal, start
):
    assert practice_start(asked, DAY, journal) == start


@pytest.mark.parametrize("speed", [1, 600])
@pytest.mark.parametrize("killed", [True, False])
def test_no_time_that_was_shown_is_shown_again(tmp_path, speed, killed):
    seconds = [0]

    def clock_from(last):
        return Clock(practice_start(time(9), DAY, last), speed, lambda: seconds[0])

    host = startup.open_host(tmp_path, clock_from, seed=None)
    for _ in range(7):
        seconds[0] += 0.4
        host.tick()
    shown = host.ledger.now
    host.journal.close() if killed else host.close()
    host = startup.open_host(tmp_path, clock_from, seed=None)
    host.close()
    assert shown > at(9)
    assert shown <= host.ledger.now <= shown + timedelta(seconds=speed if killed else 0)


def test_a_restarted_embedded_venue_does_not_skip_to_tomorrow():
    start = EmbeddedStart(data="", seat="MM1", day=DAY, speed=0, seats_held=("MM1",))
    assert embedded_clock(start, at(17, 10)).now() == at(17, 10)


def test_real_time_is_refused_while_the_journal_is_ahead_of_it():
    now = datetime.now(UTC)
    assert not served_clock(None, now).simulated
    assert served_clock(time(9), now + timedelta(days=3)).simulated
    with pytest.raises(PlainError, match=r"never runs backwards.*--at"):
        served_clock(None, now + timedelta(days=3))


@pytest.mark.parametrize(("seed", "practice"), [(1, True), (None, False)])
def test_on_real_time_the_simulation_alone_makes_a_venue_practice(tmp_path, seed, practice):
    real = Clock()
    real.now = lambda: at(7)
    host = startup.open_host(tmp_path, lambda _: real, seed=seed)
    host.close()
    assert host.practice is practice


def test_a_late_tick_of_a_fast_clock_is_not_a_jump(tmp_path):
    seconds = [0]
    clock = Clock(at(9), 600, lambda: seconds[0])
    host = startup.open_host(tmp_path, lambda _: clock, seed=1, seated=["MM1"])
    for _ in range(10):
        seconds[0] += 0.3
        host.tick()
    host.close()
    # A client asks the dealer at each step, and never in a jump.
    assert len(host.ledger.table(Rfq)) >= 8
