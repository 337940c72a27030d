"""The practice venue as a real child process."""

import asyncio
import subprocess
import sys
from contextlib import closing
from datetime import time
from decimal import Decimal
from functools import partial

import psutil
import pytest

from terminal.client.embedded import EmbeddedVenue
from terminal.client.failures import Rejected
from terminal.client.session import Link, Session
from terminal.protocol.book import Depth, Quote, QuoteStatus
from terminal.protocol.day import Wait
from terminal.protocol.errors import PlainError
from terminal.protocol.trades import Trade
from terminal.protocol.wire import EmbeddedStart
from terminal.store.journal import Journal
from tests.hosting import buy, quote, quote_of, until
from tests.processes import CHECKOUT
from tests.scenario import BUND, DAY

pytestmark = pytest.mark.anyio

PARENT = """
import asyncio, sys
from terminal.client.embedded import EmbeddedStart, EmbeddedVenue
venue = EmbeddedVenue(EmbeddedStart(data=sys.argv[1], seat="MM1", simulation=False))
asyncio.run(venue.connect("MM1"))
print(venue.pid, flush=True)
sys.stdin.read()
"""


async def test_a_dead_venue_is_restarted_with_its_trades_and_every_seat_taken(tmp_path):
    start = EmbeddedStart(data=str(tmp_path), seat="PT1", at=time(8, 16), day=DAY, speed=0)
    venue = EmbeddedVenue(start)
    taker, maker = (Session(partial(venue.connect, firm)) for firm in ("PT1", "MM2"))
    try:
        await taker.start()
        await maker.start()
        best = taker.view.get(Depth, f"ebm/{BUND}").asks[0][0]
        await maker.send(two_way(best)).wait()
        bought = taker.send(buy(price=best))
        await bought.wait()
        assert bought.records(Trade)
        await maker.close()

        shown = taker.now()
        psutil.Process(venue.pid).kill()
        await until(lambda: taker.view.snapshots == 2 and taker.link is Link.LIVE)
        assert (venue.restarts, taker.now()) == (1, shown)
        assert list(taker.view.all(Trade))[-1:] == bought.records(Trade)[-1:]

        # Had the simulation taken MM2 back, it would have quoted, and lost these at the seating.
        maker = Session(partial(venue.connect, "MM2"))
        await maker.start()
        assert quote_of(maker.view, "MM2").status is QuoteStatus.SUSPENDED
        assert len(maker.view.table(Quote)) == 1

        async with await venue.connect("PT1") as http:
            with pytest.raises(Rejected, match="Only the terminal that started"):
                await http.take_seat("OPS")
            with pytest.raises(Rejected, match="has no logins"):
                await http.log_in("practice", "")
            assert (await http.send(Wait(id="1"))).refusal is None
    finally:
        await taker.close()
        await maker.close()
        venue.stop()
    assert not psutil.pid_exists(venue.pid)
    assert (tmp_path / "venue.log").read_text() == ""
    with pytest.raises(PlainError, match="has been stopped"):
        await venue.connect("PT1")


def two_way(best):
    return quote(f"5m @ {best - Decimal('0.2')}", f"5m @ {best + Decimal('0.2')}")


def test_the_venue_ends_with_a_parent_that_is_killed(tmp_path):
    command = [sys.executable, "-c", PARENT, tmp_path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=CHECKOUT, **pipes) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    asyncio.run(until(lambda: has_ended(child)))
    Journal(tmp_path).close()


def has_ended(process):
    """Nothing may be there to collect an orphan."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


async def test_a_second_terminal_on_one_folder_is_told_what_to_do(tmp_path):
    with closing(Journal(tmp_path)):
        venue = EmbeddedVenue(EmbeddedStart(data=str(tmp_path), seat="MM1"))
        session = Session(partial(venue.connect, "MM1"))
        with pytest.raises(PlainError, match=r"already running.*--data DIR.*bestpage serve"):
            await session.start()
    await session.close()
    venue.stop()
    assert venue.restarts == 0
