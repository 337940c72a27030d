"""A venue on PostgreSQL, in the test's own event loop, whose link to the database is cut."""

import asyncio
import threading
from contextlib import AsyncExitStack, closing, contextmanager

import httpx
import pytest

from terminal.client.remote import RemoteVenue
from terminal.client.sent import Progress
from terminal.client.session import Link, Session
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.protocol.trades import Trade
from terminal.rules.phases import MID_MORNING
from terminal.server import startup
from terminal.server.clock import Clock, practice_start
from terminal.server.listener import bind
from terminal.server.standby import StandbyServer
from terminal.store import journal
from terminal.store.journal_format import stored
from terminal.store.logins import Login, Logins
from terminal.store.places import database_at
from tests.faulty_proxy import FaultyProxy
from tests.hosting import PASSWORD, QUICK_HASH, buy, few_bonds, quote, until
from tests.scenario import DAY

pytestmark = pytest.mark.anyio


@contextmanager
def proxy_aside(port):
    """In a thread, since a venue's loop waits while it commits."""
    loop, proxy = asyncio.new_event_loop(), FaultyProxy(port)
    (thread := threading.Thread(target=loop.run_forever)).start()
    try:
        yield asyncio.run_coroutine_threadsafe(proxy.__aenter__(), loop).result()
    finally:
        asyncio.run_coroutine_threadsafe(proxy.__aexit__(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


def open_venue(store):
    def paused(last):
        return Clock(practice_start(MID_MORNING, DAY, last), 0)

    return startup.open_host(store, paused, seed=None), Logins(store)


class Shared:
    def __init__(self, stack, cluster):
        self._stack, self.database = stack, database_at(cluster.empty_database())
        self.proxy = stack.enter_context(proxy_aside(cluster.port))
        port = self.proxy.url.rpartition(":")[2]
        proxied = self.database.address.replace(f":{cluster.port}/", f":{port}/")
        self.server = StandbyServer(database_at(f"{proxied}?sslmode=disable"), 30, open_venue)

    async def start(self):
        with closing(Logins(self.database)) as logins:
            logins.add([Login(firm, firm, False, QUICK_HASH) for firm in ("MM1", "PT1")])
        listener = bind("127.0.0.1", 0, beyond_loopback=False)
        self.url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        self.server.stand()
        self._serving = asyncio.create_task(self.server.serve([listener]))
        self._stack.push_async_callback(self._stop)
        await until(lambda: self.server.started)

    async def session(self, firm):
        venue = RemoteVenue(self.url)
        await venue.log_in(firm, PASSWORD)
        session = Session(venue.connect)
        self._stack.push_async_callback(session.close)
        await session.start()
        return session

    async def _stop(self):
        self.server.should_exit = True
        await self._serving


@pytest.fixture
async def shared(cluster, monkeypatch):
    monkeypatch.setattr(startup, "reference_records", few_bonds)
    async with AsyncExitStack() as stack:
        venue = Shared(stack, cluster)
        await venue.start()
        yield venue


@pytest.mark.parametrize("committed", [True, False])
async def test_a_commit_whose_outcome_is_unknown_is_settled_by_the_journal(shared, committed):
    maker, taker = await shared.session("MM1"), await shared.session("PT1")
    await maker.send(quote()).wait()
    old, passed = shared.server.host, []

    def cut_the_commit_or_its_answer(data, upstream):
        if upstream and b'"trade"' in data and not passed:
            passed.append("commit")
            return None if committed else "cut"
        if committed and not upstream and passed == ["commit"] and b"SELECT 1\0" in data:
            passed.append("answer")
            return "cut"
        return None

    shared.proxy.fault = cut_the_commit_or_its_answer
    sent = taker.send(buy())
    await until(lambda: sent.progress is Progress.UNKNOWN and maker.link is Link.LOST)
    assert old.ledger.table(Trade)
    assert not maker.view.table(Trade) and not taker.view.table(Trade)
    assert "127.0.0.1" not in maker.trouble

    await until(lambda: sent.result and maker.link is Link.LIVE)
    assert sent.progress is (Progress.DONE if committed else Progress.REFUSED)
    counts = (sent.records(Trade), maker.view.table(Trade), stored(shared.database, Trade))
    assert list(map(len, counts)) == [committed] * 3
    assert not old.hub.feeds()


async def test_history_reports_and_the_public_feed_come_from_the_database(shared):
    maker, taker = await shared.session("MM1"), await shared.session("PT1")
    await maker.send(quote()).wait()
    await taker.send(buy()).wait()
    (trade,) = stored(shared.database, Trade)
    assert [each.key for each in (await taker.history(Trade, None)).records] == [trade.key]
    assert len((await taker.public("ebm", delayed=False)).trades) == 1
    report = await taker.report(ReportRequest(ReportName.CONFIRMATIONS))
    assert (trade.key in report.rows[0], report.practice) == (True, True)


async def test_damage_found_while_leading_is_not_cured_by_leading_again(
    shared, cluster, monkeypatch, caplog
):
    monkeypatch.setattr(journal, "VERIFIED_AT_ONCE_BYTES", 0)
    cluster.sql("UPDATE facts SET crc = 0 WHERE id = 1", shared.database.address)
    shared.server.host.stop_accepting("A drill")
    await until(lambda: any("is damaged" in getattr(r, "cause", "") for r in caplog.records))
    await until(lambda: shared.server.host is None)
    async with httpx.AsyncClient(verify=False, trust_env=False) as http:
        health = await http.get(f"{shared.url}/health")
    assert (health.status_code, "until it is restarted" in health.text) == (503, True)
