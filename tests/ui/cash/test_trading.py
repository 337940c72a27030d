"""Quoting and aggressing through the window."""

from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.book import Depth, SendOrder
from tests.scenario import BUND
from tests.ui.driver import table

KEY = f"ebm/{BUND}"


def test_quote_get_hit_lift_an_offer_and_see_both_in_the_blotter(floor):
    floor.quote("MM2", bid="5m @ 99.48", ask="5m @ 99.56")
    me = floor.seat("MM1")
    me.command(f"{BUND} ebm")
    best, blotter = me.page("best"), me.page("trades")
    assert best.grid.current_key == KEY

    me.press("F7")
    ticket = me.page("quote-ticket")
    me.type(ticket.bid.terms.price, "99,50")
    me.type(ticket.bid.amount, "10")
    me.type(ticket.bid.visible, "2")
    me.type(ticket.ask.terms.price, "99.58")
    assert "BID 10m showing 2m at 99.50, ASK 5m at 99.58" in ticket.bar.words.text()
    me.press("Return")
    quotes = me.page("my-quotes")
    (quote,) = me.until(lambda: table(quotes.grid))
    assert (quote["Bid"], quote["B.Size"], quote["B.Vis"], quote["State"]) == (
        "99.50", "10.0", "2.0", "Live",
    )  # fmt: skip
    me.until(lambda: best.grid.current.best_is_mine(Side.BUY))
    assert not best.grid.current.best_is_mine(Side.SELL)

    floor.send("PT1", SendOrder("ebm", BUND, Side.SELL, Decimal("99.50"), 2_000_000))
    me.until(lambda: me.was_told("You BOUGHT 2m"))

    me.until(lambda: me.view.get(Depth, KEY).asks[0][0] == Decimal("99.56"))
    me.click_cell(best.grid, KEY, "Ask")
    order = me.page("order-ticket")
    me.type(order.amount, "3")
    assert order.bar.words.text().startswith(f"BUY 3m {me.context.bond_name(BUND)} at 99.56 · ")
    assert "Settles Wed 23 Dec for €" in order.bar.details.text()
    me.click(order.bar.button)
    me.until(lambda: order.bar.status.text() == "Filled 3m at 99.56")

    me.until(lambda: len(table(blotter.grid)) == 2)
    assert [
        (row["Side"], row["Size"], row["Price"], row["With"]) for row in table(blotter.grid)
    ] == [
        ("BUY", "3.0", "99.56", "CCP"),
        ("BUY", "2.0", "99.50", "CCP"),
    ]
    assert table(blotter.grid)[0]["Cash"] in order.bar.details.text()
    assert me.context.positions.net(BUND) == 5_000_000
    assert [row["Outcome"] for row in table(me.page("orders").grid)] == ["Filled"]
