"""The feed: resumption, lost connections, and readers that do not keep up."""

import socket
from contextlib import aclosing

import pytest

from terminal.client.http import VenueHttp
from terminal.protocol.book import Depth, Order, QuoteStatus
from terminal.protocol.day import SkipAhead
from terminal.protocol.directory import Participant
from terminal.protocol.trades import Trade
from terminal.server import feed, hub
from terminal.server.limits import Limits
from tests.hosting import buy, quote, quote_of, read_to_end, until

pytestmark = pytest.mark.anyio


@pytest.fixture(autouse=True)
def quick_heartbeats(monkeypatch):
    monkeypatch.setattr(feed, "HEARTBEAT_SECONDS", 0.02)


async def frames(venue, user, count=1, stream="", after=0):
    token = venue.bearer(user)["Authorization"].removeprefix("Bearer ")
    async with VenueHttp(venue.url, token) as http, aclosing(http.feed(stream, after)) as opened:
        return [await anext(opened) for _ in range(count)]


def status(venue):
    return quote_of(venue.ledger, "MM1").status


async def test_a_feed_opens_with_a_snapshot_and_then_beats(venue):
    first, second = await frames(venue, "PT1.view", 2)
    assert first.snapshot
    assert (first.welcome.firm, first.welcome.user) == ("PT1", "PT1.view")
    assert (first.welcome.view_only, first.welcome.practice) == (True, True)
    assert (second.records, second.snapshot, second.welcome) == ((), False, None)


async def test_resuming_by_number_sends_only_what_was_missed(venue):
    await venue.do("MM1", quote())
    await venue.do("PT1", buy())
    (seen,) = await frames(venue, "PT1")
    await venue.do("PT1", buy(2_000_000))
    (missed,) = await frames(venue, "PT1", stream=seen.welcome.stream, after=seen.number)
    assert not missed.snapshot
    assert [r.size for r in missed.records if isinstance(r, Trade | Order)] == [2_000_000] * 2
    assert [r.asks[0][1] for r in missed.records if isinstance(r, Depth)] == [2_000_000]


@pytest.mark.parametrize("gap", ["a restart", "a new day", "too long", "a number to come"])
async def test_a_gap_that_cannot_be_filled_gets_a_snapshot(venue, monkeypatch, gap):
    monkeypatch.setattr(hub, "RESUMABLE", 3)
    (seen,) = await frames(venue, "PT1")
    if gap == "a restart":
        await venue.restart()
    elif gap == "a new day":
        await venue.do("OPS", SkipAhead("day"))
    elif gap == "too long":
        for _ in range(4):
            await venue.do("PT1", buy())
    after = seen.number + (gap == "a number to come")
    assert (await frames(venue, "PT1", stream=seen.welcome.stream, after=after))[0].snapshot


async def test_quotes_are_suspended_when_the_last_feed_ends(venue):
    (_, first), (_, second) = await venue.raw_feed("MM1"), await venue.raw_feed("MM1.b")
    await venue.raw_feed("MM1.view")
    await venue.do("MM1", quote())
    first.close()
    await until(lambda: len(venue.host.hub.feeds()) == 2)
    assert status(venue) is QuoteStatus.LIVE
    second.close()
    await until(lambda: status(venue) is QuoteStatus.SUSPENDED)
    assert quote_of(venue.ledger, "MM1").note == "Your connection was lost"


async def test_a_script_with_no_feed_keeps_its_quotes_when_a_viewer_leaves(venue):
    await venue.do("MM1", quote())
    await frames(venue, "MM1.view")
    await venue.http.head("/v1/feed", headers=venue.bearer("MM1"))
    await until(lambda: not venue.host.hub.feeds())
    assert status(venue) is QuoteStatus.LIVE


async def test_a_client_that_promised_heartbeats_is_lost_when_they_stop(venue):
    await venue.raw_feed("MM1", "?watchdog=true")
    await venue.raw_feed("PT1")
    await venue.do("MM1", quote())
    watched, unwatched = sorted(venue.host.hub.feeds(), key=lambda each: each.who.firm)
    opened = watched.heard
    await venue.http.post("/v1/heartbeat", headers=venue.bearer("MM1"))
    assert watched.heard > opened
    for each in (watched, unwatched):
        each.heard -= Limits().watchdog_seconds
    await until(lambda: status(venue) is QuoteStatus.SUSPENDED)
    assert (watched.closed, unwatched.closed) == ("its heartbeats stopped", "")


async def test_revoking_a_token_ends_its_open_feed(venue):
    await venue.raw_feed("MM1")
    await venue.do("MM1", quote())
    venue.logins.revoke_all("MM1")
    await until(lambda: status(venue) is QuoteStatus.SUSPENDED)


async def stall(venue, user):
    """Opens a feed, and fills every buffer between it and the venue."""
    reader, writer = await venue.raw_feed(user)
    writer.transport.pause_reading()
    port = writer.get_extra_info("sockname")[1]
    (theirs,) = [c for c in venue.server.server_state.connections if c.client[1] == port]
    theirs.transport.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    (opened,) = [each for each in venue.host.hub.feeds() if each.who.user == user]
    opened.numbered.append(Participant("X", "x" * 8_000_000))
    await until(lambda: theirs.flow.write_paused or opened.closed)
    return reader, writer, opened


async def test_a_reader_that_stops_is_cut_off(unstarted):
    venue = await unstarted.start(limits=Limits(stall_seconds=0.1))
    await venue.do("MM1", quote())
    reader, writer, _ = await stall(venue, "MM1")
    await until(lambda: status(venue) is QuoteStatus.SUSPENDED)
    writer.transport.resume_reading()
    assert len(await read_to_end(reader)) < 8_000_000


async def test_a_stalled_reader_holds_nobody_up_and_its_backlog_is_bounded(unstarted, monkeypatch):
    venue = await unstarted.start(limits=Limits(stall_seconds=600))
    other = await venue.session("PT1")
    await venue.do("MM1", quote(ask="50m @ 99.54"))
    *_, stalled = await stall(venue, "MM1")
    for _ in range(10):
        await other.send(buy()).wait()
    await until(lambda: len(other.view.table(Trade)) == 10)
    assert not stalled.closed
    assert [kind for kind, _ in stalled.latest].count(Depth) == 1
    monkeypatch.setattr(hub, "BACKLOG", 20)
    await other.send(buy()).wait()
    await until(lambda: status(venue) is QuoteStatus.SUSPENDED)
    assert stalled.closed == "it fell too far behind"


async def test_a_snapshot_for_a_reader_that_has_gone_is_dropped_quietly(venue, monkeypatch, caplog):
    """As when a terminal gives up on a venue that is busy skipping to the next day."""
    monkeypatch.setattr("terminal.server.feed._CHUNK_BYTES", 1024)
    reader, writer = await venue.raw_feed("MM1")
    await reader.read(1)
    (feed,) = venue.host.hub.feeds()
    await until(lambda: not feed.needs_snapshot)
    writer.get_extra_info("socket").shutdown(socket.SHUT_RDWR)
    feed.needs_snapshot = True
    feed.wake.set()
    await until(lambda: not venue.host.hub.feeds())
    assert caplog.messages == []
