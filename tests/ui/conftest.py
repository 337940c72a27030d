import asyncio
import logging

import pytest
import qasync

from terminal.client import http, pulse
from tests.ui.driver import Floor
from ui.collector import collecting_here


@pytest.fixture
def loop(qapp):
    """It counts as running throughout, because a simulated click lets events in."""
    qapp.setQuitOnLastWindowClosed(False)
    loop = qasync.QEventLoop(qapp, already_running=True)
    asyncio.set_event_loop(loop)
    with collecting_here():
        yield loop
    loop.stop()
    loop.close()
    asyncio._set_running_loop(None)
    asyncio.set_event_loop(None)


@pytest.fixture
def open_floor(loop, qtbot, tmp_path, monkeypatch, caplog):
    """Starts a venue. An error logged by any page fails the test."""
    # A busy test machine must not pass for a late feed.
    monkeypatch.setattr(pulse, "LATE_SECONDS", 60)
    monkeypatch.setattr(http, "SILENCE_SECONDS", 60)
    floors = []

    def start(**options):
        floors.append(Floor(tmp_path / f"venue-{len(floors)}", **options))
        return floors[-1]

    yield start
    for floor in floors:
        floor.close()
    errors = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
    assert [caplog.handler.format(record) for record in errors] == []


@pytest.fixture
def floor(open_floor):
    """10:30, with no simulation."""
    return open_floor()
