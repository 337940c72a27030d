"""A session through lost connections, restarts and refusals."""

import asyncio

import pytest
from msgspec.structs import replace

from terminal.client import http
from terminal.client import session as session_module
from terminal.client.sent import Progress
from terminal.client.session import Link
from terminal.protocol.base import Command
from terminal.protocol.book import Depth, PullAll, QuoteStatus
from terminal.protocol.day import SkipAhead, TradingDay, Wait
from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Refused
from terminal.protocol.trades import Trade
from terminal.server import feed, turns
from tests.faulty_proxy import FaultyProxy
from tests.hosting import buy, quote, quote_of, until

pytestmark = pytest.mark.anyio


@pytest.fixture(autouse=True)
def hurry(monkeypatch):
    monkeypatch.setattr(session_module, "_BACK_OFF_SECONDS", (0.01,))
    monkeypatch.setattr(session_module, "_PING_SECONDS", 0.05)
    monkeypatch.setattr(feed, "HEARTBEAT_SECONDS", 0.05)


@pytest.fixture
async def proxy(venue):
    async with FaultyProxy(venue.port) as proxy:
        yield proxy


def cause(session):
    with pytest.raises(Refused) as refused:
        session.require_live()
    return str(refused.value)


async def test_a_session_trades_and_measures_its_round_trip(venue):
    taker = await venue.session("PT1")
    await venue.do("MM1", quote())
    sent = taker.send(buy())
    assert sent.progress is Progress.PENDING
    await sent.wait()
    assert (sent.progress, sent.records(Trade)[0].seller) == (Progress.DONE, "CCP")
    await until(lambda: list(taker.view.all(Trade)) == sent.records(Trade) and taker.round_trip)


async def test_a_cut_feed_resumes_with_nothing_missed_or_repeated(venue, proxy):
    maker = await venue.session("MM1", proxy.url)
    await venue.raw_feed("MM1.b")
    await maker.send(quote()).wait()
    proxy.fault = lambda *_: "cut"
    await until(lambda: maker.link is Link.LOST)
    assert "The feed is lost" in cause(maker)
    await venue.do("PT1", buy())
    proxy.fault = lambda *_: None
    await until(lambda: maker.link is Link.LIVE)
    assert (maker.view.snapshots, maker.trouble, len(maker.view.table(Trade))) == (1, "", 1)
    assert maker.view.table(Depth) == venue.ledger.table(Depth)


@pytest.mark.parametrize(("lost", "outcome"), [(b'"order"', "refused"), (b'"refusal"', "done")])
async def test_an_unknown_outcome_is_asked_after_and_never_sent_again(venue, proxy, lost, outcome):
    taker = await venue.session("PT1", proxy.url)
    await venue.do("MM1", quote())
    proxy.fault = lambda data, _: "cut" if lost in data or b'"abandon"' in data else None
    sent = taker.send(buy())
    await until(lambda: sent.progress is Progress.UNKNOWN)
    proxy.fault = lambda *_: None
    await sent.wait()
    assert sent.progress == outcome
    assert len(venue.ledger.table(Trade)) == (outcome == "done")


async def test_a_silent_connection_is_given_up_and_its_command_settled(venue, proxy, monkeypatch):
    taker = await venue.session("PT1", proxy.url)
    monkeypatch.setattr(http, "SILENCE_SECONDS", 0.3)
    await venue.do("MM1", quote())
    # The shorter patience applies from the next feed.
    proxy.fault = lambda *_: "cut"
    await until(lambda: taker.link is Link.LOST)
    proxy.fault = lambda *_: None
    await until(lambda: taker.link is Link.LIVE)
    proxy.fault = lambda data, _: 600 if b"data: " in data or b'"order"' in data else None
    sent = taker.send(buy())
    await until(lambda: taker.link is Link.LOST)
    proxy.fault = lambda *_: None
    await sent.wait()
    assert "nothing was done" in sent.refusal.message


async def test_a_burst_runs_in_order_and_pull_all_has_the_last_word(venue, proxy, monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 60)
    maker = await venue.session("MM1", proxy.url)
    proxy.fault = lambda data, _: 0.1 if b"99.55" in data else None
    burst = [maker.send(quote(ask=f"5m @ 99.{ask}")) for ask in range(55, 75)]
    await asyncio.gather(*(sent.wait() for sent in burst))
    assert str(quote_of(venue.ledger, "MM1").ask.price) == "99.74"
    burst = [maker.send(command) for command in (quote(ask="5m @ 99.55"), PullAll())]
    await asyncio.gather(*(sent.wait() for sent in burst))
    assert quote_of(venue.ledger, "MM1").status is QuoteStatus.ENDED


async def test_what_cannot_be_sent_or_read_is_refused_with_the_cause(venue):
    class Misspelt(Command, frozen=True, tag="misspelt"):
        pass

    session = await venue.session("MM1")
    unknown = await session.send(Misspelt()).wait()
    unsendable = await session.send(replace(quote(), isin="\ud800")).wait()
    assert (unknown.refusal.code, unknown.refusal.field) == ("malformed", "type")
    assert "cannot be sent" in unsendable.refusal.message
    assert (await session.send(Wait()).wait()).refusal is None


async def test_line_separators_in_text_do_not_split_an_event(venue):
    session = await venue.session("PT1")
    odd = replace(venue.ledger.get(Participant, "MM1"), name="a\u2028b\n\ndata: c\x85")
    venue.ledger.post(odd)
    await until(lambda: session.view.get(Participant, "MM1") == odd)


async def test_a_new_day_empties_the_blotter_and_paging_brings_it_back(venue):
    taker = await venue.session("PT1")
    await venue.do("MM1", quote())
    await taker.send(buy()).wait()
    await venue.do("OPS", SkipAhead("day"))
    await until(lambda: taker.view.get(TradingDay, "").day.day == 22)
    assert not taker.view.table(Trade)
    assert await taker.fetch_earlier(Trade, None) is None
    assert list(taker.view.earlier.table(Trade)) == ["T261221-000001"]


async def test_a_view_only_session_says_why_it_cannot_trade(venue):
    viewer = await venue.session("MM1.view")
    assert cause(viewer) == "MM1.view is a view-only login"
    assert (await viewer.send(PullAll()).wait()).refusal.code == "role"


async def test_a_revoked_session_fails_for_good(venue):
    session = await venue.session("MM1")
    venue.logins.revoke_all("MM1")
    await until(lambda: session.link is Link.FAILED)
    assert cause(session) == "Your login has expired or was revoked: log in again"


async def test_a_full_disk_stops_trading_with_the_cause_until_a_restart(venue, caplog):
    taker = await venue.session("PT1")
    await venue.do("MM1", quote(ask="100m @ 99.54"))
    venue.fill_disk()
    confirmed = -1
    while not venue.host.fault:
        sent, confirmed = taker.send(buy()), confirmed + 1
        await until(lambda sent=sent: sent.progress is not Progress.PENDING)
    await until(lambda: taker.link is Link.LOST)
    assert "stopped accepting" in cause(taker)
    assert "database or disk is full" in cause(taker)
    assert (sent.progress, len(taker.view.table(Trade))) == (Progress.UNKNOWN, confirmed)
    for path in ("/health", "/v1/feed"):
        assert (await venue.get("PT2", path)).json()["stopped"]
    assert (await venue.post("PT2", Wait())).status_code == 503

    await venue.restart()
    assert "nothing was done" in (await sent.wait()).refusal.message
    await until(lambda: taker.link is Link.LIVE)
    assert len(taker.view.table(Trade)) == len(venue.ledger.table(Trade)) == confirmed
    assert caplog.messages == ["stopped_accepting"]
    caplog.clear()


async def test_the_first_heartbeat_is_not_timed_since_a_window_is_built_then(venue, monkeypatch):
    calls, answer = [], asyncio.Event()

    async def heartbeat(_):
        calls.append(None)
        if calls[1:]:
            await answer.wait()

    monkeypatch.setattr(session_module.VenueHttp, "heartbeat", heartbeat)
    taker = await venue.session("PT1")
    await until(lambda: calls[1:])
    assert taker.round_trip is None
    answer.set()
    await until(lambda: taker.round_trip)
