"""Safe trading 6 and 7: a late or lost feed, and commands whose answer never came."""

from decimal import Decimal

import psutil

from terminal.client import pulse
from terminal.client.session import Link
from terminal.protocol.base import Side
from terminal.protocol.book import Depth, SendOrder
from tests.scenario import BUND
from tests.ui.driver import table
from ui.kit import theme


def colours(grid):
    image = grid.viewport().grab().toImage()
    return {image.pixel(x, y) for x in range(image.width()) for y in range(20)}


def test_a_late_feed_greys_prices_and_stops_trading_until_it_recovers(floor, monkeypatch):
    floor.quote("MM2", bid="5m @ 99.50", ask="5m @ 99.54")
    me = floor.seat("PT1")
    me.select()
    depth, ticket, session = me.page("depth"), me.page("order-ticket"), me.context.session
    me.press("Ctrl+L")
    assert theme.colour("bid").rgb() in colours(depth.grid)

    monkeypatch.undo()
    assert pulse.LATE_SECONDS <= 3
    clock = session.pulse.monotonic
    session.pulse.monotonic = lambda: clock() + 3
    floor.tick()
    assert session.link is Link.LATE
    assert theme.colour("bid").rgb() not in colours(depth.grid)
    assert not ticket.bar.button.isEnabled()
    assert "The feed is late" in ticket.bar.words.text()
    assert "trading is stopped" in me.window.menu_bar.banner.text()
    assert me.window.strip.pull_all.isEnabled()
    assert me.context.flags == {}

    session.pulse.monotonic = clock
    me.until(ticket.bar.button.isEnabled)


def test_an_order_lost_with_the_venue_is_unknown_then_settled_and_never_sent_again(floor):
    floor.quote("MM2", ask="10m @ 99.54")
    floor.quote("MM1", bid="5m @ 99.50")
    floor.send("MM1", SendOrder("ebm", BUND, Side.BUY, Decimal("99.54"), 2_000_000))
    me = floor.seat("MM1")
    me.select()
    ticket, venue = me.page("order-ticket"), psutil.Process(floor.venue.pid)

    venue.suspend()
    me.click(ticket.bar.button)
    assert ticket.bar.status.text() == "Pending…"
    assert not ticket.bar.button.isEnabled()
    venue.kill()
    me.until(lambda: me.was_told("Unknown"))

    me.until(lambda: ticket.bar.status.text().startswith("Refused: It did not reach the venue"))
    me.until(lambda: me.was_told("was restarted"))
    assert [row["Size"] for row in table(me.page("trades").grid)] == ["2.0"]
    assert [row["State"] for row in table(me.page("my-quotes").grid)] == ["Suspended"]
    assert not me.view.get(Depth, f"ebm/{BUND}")
    assert "did not reach" in table(me.page("activity").grid)[0]["Outcome"]


def test_the_blotter_reaches_earlier_days(floor):
    floor.quote("MM2", ask="10m @ 99.54")
    floor.send("MM1", SendOrder("ebm", BUND, Side.BUY, Decimal("99.54"), 2_000_000))
    me = floor.seat("MM1")
    blotter = me.page("trades")
    assert table(blotter.grid)[0]["Time"] == "10:30:00"
    me.command("skip to the next day")
    me.until(lambda: [row["Time"] for row in table(blotter.grid)] == ["21 Dec"])
    assert me.window.strip.day.text() == "Tue 22 Dec"
