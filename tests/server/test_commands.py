"""Commands are durable before they are answered, safe to repeat, and run in the order sent."""

import asyncio
import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest
from msgspec.structs import replace

from terminal.protocol.book import PullAll, QuoteStatus
from terminal.protocol.day import Abandon, MoveClock, SetSpeed, SkipAhead, Wait
from terminal.protocol.trades import Trade
from terminal.protocol.wire import TURN_HEADER
from terminal.server import turns
from terminal.store import journal
from terminal.store.folder import JOURNAL_FILE
from terminal.store.journal_format import stored
from tests.hosting import buy, quote, quote_of, until

pytestmark = pytest.mark.anyio

ORDER = replace(buy(), id="order-1")


def turn(number):
    return {TURN_HEADER: f"bot.{number}"}


async def test_a_trade_is_in_the_journal_by_the_time_it_is_confirmed(venue):
    await venue.do("MM1", quote())
    confirmed = [r for r in (await venue.do("PT1", ORDER))["records"] if r["type"] == "trade"]
    assert [t.trade_id for t in stored(venue.folder, Trade)] == [confirmed[0]["trade_id"]]


async def test_a_repeat_gets_the_first_result_even_together_or_after_a_crash(venue):
    await venue.do("MM1", quote())
    first, *repeats = await asyncio.gather(*(venue.do("PT1", ORDER) for _ in range(5)))
    await venue.restart()
    await venue.do("MM1", quote())
    repeats += [await venue.do("PT1", ORDER), await venue.do("PT1", Abandon(id=ORDER.id))]
    assert repeats == [first] * 6
    assert len(venue.ledger.table(Trade)) == 1


async def test_an_id_belongs_to_one_login(venue):
    await venue.do("MM1", quote())
    for user in ("PT1", "PT1.b", "PT2"):
        await venue.do(user, ORDER)
    assert [trade.buyer for trade in venue.ledger.all(Trade)] == ["PT1", "PT1", "PT2"]


async def test_an_abandoned_command_can_never_run_late(venue):
    await venue.do("MM1", quote())
    await venue.post("PT1", Abandon(id=ORDER.id))
    late = (await venue.post("PT1", ORDER)).json()
    assert "nothing was done" in late["refusal"]["message"]
    assert not venue.ledger.table(Trade)


async def test_trades_survive_a_crash_and_quotes_come_back_suspended(venue):
    await venue.do("MM1", quote())
    await venue.do("PT1", buy())
    before = (await venue.get("PT1", "/v1/trades")).json()
    await venue.restart()
    assert (await venue.get("PT1", "/v1/trades")).json() == before
    left = quote_of(venue.ledger, "MM1")
    assert (left.status, left.ask.size) == (QuoteStatus.SUSPENDED, 4_000_000)
    await venue.do("MM2", quote())
    await venue.do("PT1", buy())
    assert list(venue.ledger.table(Trade)) == ["T261221-000001", "T261221-000002"]


async def test_a_command_that_arrives_early_waits_for_its_turn(venue, monkeypatch):
    monkeypatch.setattr(turns, "PATIENCE_SECONDS", 60)
    newer = asyncio.create_task(venue.post("MM1", quote(ask="5m @ 99.60"), **turn(2)))
    await until(lambda: venue.server.server_state.tasks)
    assert (await venue.post("MM1", b"{}", **turn(0))).status_code == 400
    await venue.post("MM1", quote(ask="5m @ 99.55"), **turn(1))
    await newer
    assert str(quote_of(venue.ledger, "MM1").ask.price) == "99.60"


async def test_a_quote_that_pull_all_overtook_never_goes_live(venue):
    await venue.post("MM1", PullAll(), **turn(1))
    overtaken = (await venue.post("MM1", quote(), **turn(0))).json()
    assert "nothing was done" in overtaken["refusal"]["message"]
    assert quote_of(venue.ledger, "MM1") is None


async def test_giving_up_on_a_lost_command_keeps_the_rest_in_order():
    line, ran = turns.Turns(), []

    async def send(number, patience):
        if await line.take("bot", number, patience):
            ran.append(number)

    await asyncio.gather(send(5, 0.01), send(3, 60), send(1, 60), send(4, 60))
    await send(0, 60)
    assert ran == [1, 3, 4, 5]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'{"type":"wait"}', "id: is missing"),
        (b'{"type":"wait","id":"1","by":"MM2"}', "by: is not a known field"),
        (b'{"type":"frobnicate","id":"1"}', "is not one of the choices"),
        (b"[]", "Not a JSON object"),
        (b'{"type":"wait","id":"\xff"}', "Not a JSON object"),
        (b'{"type":"set_speed","id":"1","speed":1e99999999999999999999}', "speed"),
    ],
)
async def test_a_malformed_command_is_a_400_that_names_the_cause(venue, body, cause):
    answer = await venue.post("MM1", body)
    assert (answer.status_code, cause in answer.json()["error"]) == (400, True), answer.text


async def test_only_the_operator_sets_a_served_clock_and_only_forwards(venue):
    now = venue.ledger.now
    assert (await venue.post("MM1", SetSpeed(2))).json()["refusal"]["code"] == "role"
    backwards = await venue.post("OPS", MoveClock(now - timedelta(seconds=1)))
    assert "only forward" in backwards.json()["refusal"]["message"]
    await venue.do("OPS", MoveClock(now + timedelta(hours=1)))
    assert venue.ledger.now == now + timedelta(hours=1)
    await venue.do("OPS", SetSpeed(0.5))
    assert venue.host.clock.speed == 0.5


async def test_trades_of_earlier_days_are_reached_by_paging(venue):
    for _ in range(3):
        await venue.do("MM1", quote())
        await venue.do("PT1", buy())
        await venue.do("PT2", buy())
        await venue.do("OPS", SkipAhead("day"))
    await venue.restart()
    assert not venue.ledger.table(Trade)
    first = (await venue.get("PT1", "/v1/trades", limit=2)).json()
    second = (await venue.get("PT1", "/v1/trades", limit=2, before=first["next"])).json()
    ids = [trade["trade_id"] for trade in first["trades"] + second["trades"]]
    assert (ids, second["next"]) == (["T261223-000001", "T261222-000001", "T261221-000001"], None)
    assert len((await venue.get("OPS", "/v1/trades")).json()["trades"]) == 6


async def test_damage_deep_in_a_large_journal_stops_the_venue(venue, monkeypatch, caplog):
    monkeypatch.setattr(journal, "VERIFIED_AT_ONCE_BYTES", 0)
    await venue.crash()
    with closing(sqlite3.connect(venue.folder / JOURNAL_FILE)) as db, db:
        db.execute("UPDATE facts SET crc = 0 WHERE id = 1")
    await venue.start()
    await until(lambda: caplog.messages == ["stopped_accepting"])
    assert "is damaged" in (await venue.post("MM1", quote())).json()["error"]
    caplog.clear()


async def test_an_engine_fault_that_changed_nothing_only_refuses_the_command(venue, caplog):
    venue.host.venue._handlers[Wait] = lambda *_: 1 / 0
    assert "internal error" in (await venue.post("MM1", Wait())).json()["refusal"]["message"]
    await venue.do("MM1", quote())
    assert caplog.messages == ["command_failed"]
    caplog.clear()


async def test_an_engine_fault_halfway_stops_the_venue_and_records_none_of_it(venue, caplog):
    await venue.do("MM1", quote())
    venue.ledger.watch(Trade, lambda _: 1 / 0)
    answer = await venue.post("PT1", ORDER)
    assert (answer.status_code, answer.json()["stopped"]) == (503, True)
    await venue.restart()
    assert not venue.ledger.table(Trade)
    assert quote_of(venue.ledger, "MM1").ask.size == 5_000_000
    caplog.clear()
