from datetime import UTC, datetime, timedelta

import pytest

from terminal.client.pulse import Pulse
from terminal.protocol.wire import Frame

NOON = datetime(2026, 12, 21, 12, tzinfo=UTC)


@pytest.fixture
def pulse():
    """Our monotonic clock reads `here`, and the venue's is 500 seconds ahead of it."""
    pulse = Pulse(lambda: pulse.here)
    pulse.here = 0
    pulse.beat(Frame(NOON, speed=10, sent=500, number=0))
    return pulse


def test_venue_time_runs_on_between_frames_and_stops_when_they_do(pulse):
    pulse.here = 1
    assert (pulse.now(), pulse.late) == (NOON + timedelta(seconds=10), False)
    pulse.here = 60
    assert (pulse.now(), pulse.late) == (NOON + timedelta(seconds=20), True)


def test_frames_that_arrive_steadily_but_old_are_late(pulse):
    pulse.here = 4
    pulse.beat(Frame(NOON, 1, 501, 0))
    assert pulse.late
    pulse.beat(Frame(NOON, 1, 504, 0))
    assert not pulse.late


def test_clocks_that_drift_apart_all_day_are_not_taken_for_lag(pulse):
    for second in range(0, 40_000, 10):
        pulse.here = second * 1.0005
        pulse.beat(Frame(NOON, 1, 500 + second, 0))
    assert not pulse.late
