"""Each limit refuses with its cause, and leaves the venue serving."""

import json
import sys

import msgspec.inspect
import pytest

from terminal.protocol import limits
from terminal.protocol.book import PullAll
from terminal.protocol.day import Wait
from terminal.protocol.messages import AnyCommand
from terminal.server.limits import Allowance, Limits, Rate
from tests.hosting import read_to_end, until

pytestmark = pytest.mark.anyio

NEVER_REFILLED = Rate(per_second=0.0001, burst=3)
HEALTH = b"GET /health HTTP/1.1\r\nHost: venue\r\nConnection: close\r\n\r\n"


async def test_an_oversized_message_is_refused_with_the_limit(venue):
    def wait(extra):
        return b'{"type":"wait","id":"1","x":%b}' % extra.encode()

    for body, status, cause in [
        (wait(" " * limits.LARGEST_BODY_BYTES + "1"), 413, "limit of 262,144 bytes"),
        (wait("[" * 12 + "]" * 12), 400, "nested more than 12 deep"),
        (wait("[" * 100_000), 400, "nested more than 12 deep"),
        (wait(json.dumps([{"y": "a" * 4001}])), 400, "x[0].y: is longer than 4,000 characters"),
        (wait(json.dumps([0] * 1001)), 400, "x: has more than 1,000 entries"),
        (wait("0." + "1" * 61), 400, "x: has more than 60 digits"),
        (b'{"type":"wait","id":"%b"}' % (b"a" * 65), 400, "id: expected text of length <= 64"),
    ]:
        answer = await venue.post("MM1", body)
        assert (answer.status_code, cause in answer.json()["error"]) == (status, True), answer.text
    await venue.do("MM1", Wait())


async def test_a_huge_body_is_refused_before_it_has_been_sent(venue):
    head = b"POST /v1/login HTTP/1.1\r\nHost: venue\r\n"
    declared = head + b"Content-Length: 9000000000\r\n\r\n"
    endless = head + b"Transfer-Encoding: chunked\r\n\r\nfffffff\r\n" + b" " * 300_000
    for request in (declared, endless):
        reader, _ = await venue.socket(request)
        assert b" 413 " in await reader.readline()


def test_no_command_promises_more_than_the_limits_allow():
    _, schemas = msgspec.json.schema_components([AnyCommand])
    fields = [field for each in schemas.values() for field in each.get("properties", {}).values()]
    assert 0 < max(field.get("maxLength", 0) for field in fields) <= limits.LONGEST_TEXT
    assert max(field.get("maxItems", 0) for field in fields) <= limits.LONGEST_LIST


async def test_a_flood_is_refused_but_never_stops_a_withdrawal_or_another_user(unstarted):
    venue = await unstarted.start(limits=Limits(commands=NEVER_REFILLED, reads=NEVER_REFILLED))
    answers = [await venue.post("MM1", command) for command in (Wait(), b"?", Wait(), Wait())]
    assert [answer.status_code for answer in answers] == [200, 400, 200, 429]
    assert int(answers[-1].headers["retry-after"]) > 0
    await venue.do("MM1", PullAll())
    await venue.do("MM1.b", Wait())
    reads = [(await venue.get("MM1", "/v1/trades")).status_code for _ in range(4)]
    assert reads == [200, 200, 200, 429]


async def test_the_markets_throttle_counts_a_firms_new_commands_and_not_repeats(venue):
    venue.host.monotonic = lambda: 0
    for _ in range(199):
        assert venue.host.venue.throttle.admit("MM1", Wait(), 0) is None
    for _ in range(2):
        await venue.do("MM1", Wait(id="the 200th"))
    assert (await venue.post("MM1.b", Wait())).json()["refusal"]["code"] == "throttle"
    await venue.do("MM1", PullAll())


def test_an_allowance_refills_at_its_rate_up_to_its_burst():
    now = [0]
    allowance = Allowance(Rate(per_second=2, burst=3), lambda: now[0])

    def spend_all():
        spent = 0
        while not allowance.wait("key"):
            allowance.spend("key")
            spent += 1
        return spent

    assert (spend_all(), allowance.wait("key")) == (3, 0.5)
    now[0] = 1
    assert spend_all() == 2
    now[0] = 100
    assert spend_all() == 3


async def test_a_user_has_only_so_many_feeds(unstarted):
    venue = await unstarted.start(limits=Limits(feeds_per_user=1))
    await venue.raw_feed("MM1")
    await venue.raw_feed("MM1.b")
    assert "limit of 1 open feeds" in (await venue.get("MM1", "/v1/feed")).json()["error"]


async def test_a_full_venue_says_so_until_a_connection_ends(unstarted):
    venue = await unstarted.start(limits=Limits(connections=2))
    _, writer = await venue.socket()
    await venue.socket()
    reader, _ = await venue.socket(HEALTH)
    assert b"limit of 2 connections" in await read_to_end(reader)
    writer.close()
    await until(lambda: len(venue.server.server_state.connections) == 1)
    assert (await venue.http.get("/health")).status_code == 200


@pytest.mark.skipif(sys.platform == "darwin", reason="it has only one loopback address")
async def test_one_address_cannot_take_every_connection(unstarted):
    venue = await unstarted.start(limits=Limits(connections_per_address=1))
    await venue.socket(local_addr=("127.0.0.2", 0))
    greedy, _ = await venue.socket(HEALTH, local_addr=("127.0.0.2", 0))
    other, _ = await venue.socket(HEALTH, local_addr=("127.0.0.3", 0))
    assert b"Your address already has its limit" in await read_to_end(greedy)
    assert b" 200 " in await read_to_end(other)


async def test_a_request_that_never_finishes_is_dropped_and_a_feed_is_not(unstarted):
    venue = await unstarted.start(limits=Limits(request_seconds=0.3))
    await venue.raw_feed("MM1")
    half_a_body = b"POST /v1/login HTTP/1.1\r\nHost: venue\r\nContent-Length: 9\r\n\r\n{"
    pipelined, _ = await venue.socket(b"GET /health HTTP/1.1\r\nHost: venue\r\n\r\n" + half_a_body)
    for reader, _ in [await venue.socket(part) for part in (b"", b"GET /hea", half_a_body)]:
        assert await read_to_end(reader) == b""
    assert (await read_to_end(pipelined)).count(b"HTTP/1.1") == 1
    assert [feed.closed for feed in venue.host.hub.feeds()] == [""]
