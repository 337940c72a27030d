"""Positions and risk, through the window."""

from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.book import SendOrder
from tests.scenario import BUND
from tests.ui.driver import table


def test_a_fill_becomes_a_position_that_follows_the_market(floor):
    floor.quote("MM2", bid="5m @ 99.48", ask="5m @ 99.56")
    me = floor.seat("MM1")
    page = me.page("positions")
    floor.quote("MM1", bid="5m @ 99.50")
    floor.send("PT1", SendOrder("ebm", BUND, Side.SELL, Decimal("99.50"), 5_000_000))
    me.until(lambda: [row["Mark"] for row in table(page.grid)] == ["99.520"])
    (row,) = table(page.grid)
    assert (row["Position"], row["Average"], row["Unrealised"]) == ("5.0", "99.5000", "+1,000")
    assert page.summary.text().startswith("Today +€1,000 · BPV +€3,9")
