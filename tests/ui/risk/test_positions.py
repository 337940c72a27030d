"""Positions, risk and limits, through the window."""

from datetime import date
from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.book import Depth, SendOrder
from terminal.protocol.supervision.cases import AnswerCase, Case, RequestCancellation
from terminal.protocol.trades import Trade
from tests.scenario import BUND, first_isin
from tests.ui.driver import table
from ui.risk.opening import OpeningDialog


def hit(floor, size):
    floor.quote("MM1", bid=f"{size}m @ 99.50")
    order = SendOrder("ebm", BUND, Side.SELL, Decimal("99.50"), size * 1_000_000)
    return next(each for each in floor.send("PT1", order).records if isinstance(each, Trade))


def column(grid, title):
    return [row[title] for row in table(grid)]


def test_fills_a_cancellation_and_an_opening_position_reach_the_ladder_and_tomorrow(floor):
    floor.quote("MM2", bid="5m @ 99.48", ask="5m @ 99.56")
    me = floor.seat("MM1")
    page = me.page("positions")
    hit(floor, 5)
    mistake = hit(floor, 2)
    me.until(lambda: column(page.grid, "Unrealised") == ["+1,400"])
    asked = floor.send("PT1", RequestCancellation(mistake.key))
    case = next(each for each in asked.records if isinstance(each, Case))
    floor.send("MM1", AnswerCase(case.key, agree=True))
    me.until(lambda: column(page.grid, "Position") == ["5.0"])
    (row,) = table(page.grid)
    assert (row["Average"], row["Mark"], row["Today"]) == ("99.5000", "99.520", "+1,000")
    assert page.summary.text() == f"Today +€1,000  ·  BPV {row['BPV'].replace('+', '+€')}"

    me.click(page.opening)
    dialog = me.window.findChild(OpeningDialog)
    me.type(dialog.bond, first_isin("DGB"))
    me.press("Return")
    me.click(dialog.way.buttons[-1])
    me.type(dialog.nominal, "40")
    me.type(dialog.price, "9950")
    assert "needs an average price from" in dialog.bar.words.text()
    me.type(dialog.price, "99,5")
    me.press("Return")
    me.until(lambda: column(page.grid, "Position") == ["5.0", "−40.0"])
    me.click_cell(page.grid, BUND)
    assert me.context.listing.isin == BUND

    me.press("Ctrl+Shift+R")
    risk = me.page("risk")
    assert column(risk.grid, "Issuer") == ["Germany", "All EUR", "Denmark", "All DKK"]
    assert column(risk.grid, "7–10y")[:2] == [row["BPV"]] * 2
    assert risk.headlines["EUR"].tiles["Today"].figure.text() == "+€1,000"
    me.click(risk.measure.buttons["Nominal"])
    assert column(risk.grid, "Net") == ["+5.0", "+5.0", "−40.0", "−40.0"]

    floor.at("10:00", date(2026, 12, 22))
    floor.restart_terminal()
    me = floor.seat("MM1")
    page = me.page("positions")
    assert column(page.grid, "Open") == column(page.grid, "Position") == ["5.0", "−40.0"]
    assert column(page.grid, "Marked at") == ["Last close", "Cost"]
    assert not me.view.table(Trade)


def test_a_limit_warns_blocks_flags_a_breach_lets_it_be_cut_and_is_kept(floor):
    floor.quote("MM2", bid="50m @ 99.48", ask="50m @ 99.56")
    me = floor.seat("MM1")
    limits = me.page("limits")
    position = limits.rows["EUR", "position"]
    me.type(position.warn, "20")
    me.type(position.block, "10")
    me.press("Return")
    assert "the warning is above the block" in limits.problem.text()
    me.type(position.warn, "5")
    me.press("Return")
    assert (limits.status.text(), limits.problem.isVisible()) == ("1 limit in force", False)

    floor.restart_terminal()
    me = floor.seat("MM1")
    me.select()
    me.until(lambda: me.view.get(Depth, f"ebm/{BUND}"))
    me.press("F5")
    ticket = me.page("order-ticket")
    me.type(ticket.amount, "11")
    assert "past your limit of 10m" in ticket.bar.words.text()
    assert not ticket.bar.button.isEnabled()
    me.type(ticket.amount, "8")
    me.press("Return")
    assert "past your warning level of 5m" in ticket.bar.status.text()
    assert not me.context.session.sent
    me.click(ticket.bar.confirm)
    me.until(lambda: me.context.positions.net(BUND) == 8_000_000)

    hit(floor, 7)
    me.until(lambda: me.context.flags == {"limits": "OVER LIMIT"})
    assert me.was_told("Over your limit: the position in Bund")
    me.press("F6")
    me.type(ticket.amount, "6")
    me.press("Return")
    me.until(lambda: not me.context.flags)
    position = me.page("limits").rows["EUR", "position"]
    assert (position.now.text(), position.share.text()) == ("9m", "90%")
