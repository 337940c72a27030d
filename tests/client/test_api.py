"""The public client, and the quoting bot that the manual shows."""

import asyncio
from decimal import Decimal
from pathlib import Path

import pytest

from resources.examples import quoting_bot
from terminal.client.api import Refused, VenueError, connect
from terminal.protocol.book import QuoteStatus
from terminal.protocol.trades import Trade
from terminal.server import routes
from tests.hosting import PASSWORD, buy, quote, quote_of, until
from tests.processes import CHECKOUT

pytestmark = pytest.mark.anyio


async def test_the_bot_quotes_again_after_a_trade_and_after_a_restart(venue):
    def offered():
        mine = quote_of(venue.ledger, "MM1")
        return mine and mine.status is QuoteStatus.LIVE and mine.ask.size == 5_000_000

    venue.login("MM1")
    bot = asyncio.create_task(
        quoting_bot.make_a_market(venue.url, "MM1", PASSWORD, Decimal("99.51"))
    )
    await until(offered)
    await venue.do("PT1", buy(2_000_000, "99.54"))
    assert [trade.seller for trade in venue.ledger.all(Trade)] == ["MM1"]
    await until(offered)
    await venue.restart()
    await until(offered)
    venue.logins.revoke_all("MM1")
    with pytest.raises(VenueError, match="log in again"):
        await bot


def test_the_manual_shows_the_bot_as_it_is_in_thirty_lines():
    source = Path(quoting_bot.__file__).read_text("utf-8")
    assert len(source.splitlines()) <= 30
    assert source in (CHECKOUT / "docs" / "api.md").read_text("utf-8")


async def test_a_client_raises_refusals_pages_history_and_logs_out(venue, monkeypatch):
    monkeypatch.setattr(routes, "PAGE_SIZE", 2)
    await venue.do("MM1", quote())
    async with connect(venue.url, venue.login("PT1").user, PASSWORD) as client:
        assert (client.firm, client.now()) == ("PT1", venue.ledger.now)
        with pytest.raises(Refused) as refused:
            await client.send(buy(1))
        for _ in range(3):
            await client.send(buy())
        trades = [trade.trade_id[-1] async for trade in client.history(Trade)]
    assert (refused.value.refusal.field, trades) == ("size", ["3", "2", "1"])
    assert [login.user for login in venue.logins.holders()] == ["MM1"]
