"""Safe trading 2 to 5: what a click means, and what a ticket does with what is typed."""

from decimal import Decimal

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from terminal.protocol.base import Side
from terminal.protocol.book import Depth, SendOrder
from tests.scenario import BUND, first_isin
from tests.ui.driver import table

KEY = f"ebm/{BUND}"
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def me(floor):
    floor.quote("MM2", bid="20m @ 99.50", ask="20m @ 99.54")
    floor.quote("MM3", bid="100m @ 99.48", ask="100m @ 99.56")
    trader = floor.seat("PT1")
    trader.select()
    return trader


def orders(trader):
    sent = trader.context.session.sent.values()
    return [each.command for each in sent if isinstance(each.command, SendOrder)]


def point_at(grid):
    QApplication.sendEvent(grid.viewport(), QEvent(QEvent.Type.Enter))


def test_a_click_fills_in_the_ticket_until_one_click_is_armed(me):
    best, ticket = me.page("best"), me.page("order-ticket")
    me.click_cell(best.grid, KEY, "Bid")
    assert (ticket.side.value, ticket.limit.price.text(), orders(me)) == (Side.SELL, "99.50", [])

    me.type(best.one_click.size_field, "2,5")
    me.click(best.one_click.button)
    assert me.window.menu_bar.flags.text() == "ONE-CLICK ARMED 2.5m"
    point = me.cell_point(best.grid, KEY, "Ask")
    QTest.mouseClick(best.grid.viewport(), LEFT, pos=point)
    QTest.mouseDClick(best.grid.viewport(), LEFT, pos=point)
    depth = me.view.get(Depth, KEY)
    me.view.apply([Depth("ebm", BUND, depth.bids, depth.asks[1:])])
    best.grid.refresh()
    best.grid.viewport().repaint()
    QTest.mouseClick(best.grid.viewport(), LEFT, pos=point)
    assert [(o.side, o.price, o.size) for o in orders(me)] == [
        (Side.BUY, Decimal("99.54"), 2_500_000)
    ]

    me.press("F12")
    assert not me.window.menu_bar.flags.isVisible()


def test_a_click_trades_the_price_that_was_painted_and_not_a_newer_one(me):
    best = me.page("best")
    me.press("Ctrl+L")
    point = me.cell_point(best.grid, KEY, "Ask")
    depth = me.view.get(Depth, KEY)
    me.view.apply([Depth("ebm", BUND, depth.bids, ((Decimal("99.56"), 9_000_000),))])
    best.grid.refresh()
    best.grid.mousePressEvent(_press(point))
    assert [order.price for order in orders(me)] == [Decimal("99.54")]


def _press(point):

    none = Qt.KeyboardModifier.NoModifier
    return QMouseEvent(QEvent.Type.MouseButtonPress, point, point, LEFT, LEFT, none)


def test_levels_and_typing_stay_put_while_the_market_moves(me, floor):
    depth, ticket = me.page("depth"), me.page("order-ticket")
    me.type(ticket.limit.price, "99.5")
    point_at(depth.grid)
    floor.quote("MM2", bid="20m @ 99.51", ask="20m @ 99.53")
    me.until(lambda: depth.note.text() == "Held · best is 99.51 / 99.53")
    assert [(row["Ask"], row["A.Size"]) for row in table(depth.grid)] == [
        ("99.54", "0.0"),
        ("99.56", "100.0"),
    ]
    assert ticket.limit.price.text() == "99.5"
    assert ticket.reach.text() == "The offer is now 99.53"

    me.click_cell(depth.grid, "0", "Ask")
    assert ticket.limit.price.text() == "99.5", "a level that has gone cannot be clicked"
    me.until(lambda: table(depth.grid)[0]["Ask"] == "99.53")


def test_a_double_click_or_a_held_key_sends_once(me):
    ticket = me.page("order-ticket")
    me.type(ticket.amount, "1")
    me.press("Return", held=5)
    me.until(ticket.bar.button.isEnabled)
    assert len(orders(me)) == 1

    me.pause()
    me.click(ticket.bar.button)
    me.until(ticket.bar.button.isEnabled)
    me.pause()
    QTest.mouseDClick(ticket.bar.button, LEFT)
    assert len(orders(me)) == 2


def test_the_ticket_echoes_what_it_understood_or_names_the_cause(me):
    ticket = me.page("order-ticket")
    for typed, said in {
        "2,5": "BUY 2.5m ",
        "1500k": "BUY 1.5m ",
        "": "Size is blank",
        "2,500": "Size 2,500 could mean 2.5 or 2500",
        "500k": "Size 500k is below the minimum of 1m (EBM 4.4)",
        "1.2": "Size 1.2m must be 1m plus whole increments of 500k",
        "<b>5</b>": "Size '<b>5</b>' is not a size",
    }.items():
        me.type(ticket.amount, typed)
        assert ticket.bar.words.text().startswith(said)
        assert ticket.bar.button.isEnabled() == said.startswith("BUY")
        if not said.startswith("BUY"):
            me.press("Return")
        assert ticket.amount.text() == typed
    me.type(ticket.amount, "5")
    me.type(ticket.limit.price, "99.545")
    assert ticket.bar.words.text() == "Price 99.545 is not a multiple of the tick, 0.01"
    assert ticket.limit.price.property("wrong")
    assert orders(me) == []


def test_a_yield_becomes_a_price_that_is_never_worse(me):
    ticket = me.page("order-ticket")
    me.type(ticket.limit.percent, "2,7")
    exact = me.view.valuations.of(ticket.listing).price_at(2.7)
    assert exact - 0.01 < float(ticket.limit.price.text()) <= exact

    me.click(ticket.side.buttons[Side.SELL])
    me.type(ticket.limit.percent, "2.7")
    me.click(ticket.side.buttons[Side.SELL])
    assert exact <= float(ticket.limit.price.text()) < exact + 0.01
    me.type(ticket.limit.percent, "-150")
    assert "too low to have a price" in ticket.bar.words.text()


def test_an_unusual_size_or_price_needs_a_second_confirmation(me):
    ticket = me.page("order-ticket")
    me.type(ticket.limit.price, "100.54")
    me.press("Return")
    me.pause()
    me.press("Return")
    assert ticket.bar.status.text() == "Check: 100.54 is 1.02 above the market at 99.52."

    me.type(ticket.limit.price, "99.56")
    me.press("Ctrl+Return")
    assert orders(me) == [], "an edit withdraws the question"

    me.type(ticket.amount, "200")
    me.press("Return")
    assert ticket.bar.status.text() == "Check: 200m is above the usual 50m."
    me.press("Ctrl+Return")
    me.until(lambda: "Filled" in ticket.bar.status.text())
    assert ticket.bar.status.text() == "Filled 120m at 99.55667; the other 80m was killed"


def test_a_quote_that_would_cross_the_market_is_questioned(me):
    ticket = me.page("quote-ticket")
    assert not ticket.ask.on.isChecked(), "a price taker quotes one side"
    me.type(ticket.bid.terms.price, "99.54")
    me.press("Return")
    assert ticket.bar.status.text() == "Check: your bid crosses the market at 99.54."
    me.click(ticket.bar.confirm)
    me.until(lambda: ticket.bar.status.text() == "Done: traded 5m on entry")


def test_neither_a_closing_menu_nor_another_workspace_changes_what_is_traded(me):
    best, ticket = me.page("best"), me.page("order-ticket")
    me.press("Ctrl+L")
    point = me.cell_point(best.grid, KEY, "Bid")
    menu = best.grid.menu()
    menu.popup(me.window.pos())
    me.floor.tick()
    menu.close()
    best.grid.mousePressEvent(_press(point))
    assert orders(me) == []

    me.type(ticket.amount, "7")
    me.press("Ctrl+2")
    me.select("italy-cash", first_isin("BTP"))
    me.press("Ctrl+1")
    assert ticket.bar.words.text().startswith(f"BUY 7m {me.context.bond_name(BUND)} ")
