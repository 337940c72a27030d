"""A market maker's day in the window."""

from decimal import Decimal

from PySide6.QtTest import QTest

from terminal.protocol.base import Side
from terminal.protocol.book import Depth, Quote, QuoteSide, SendOrder
from terminal.protocol.making.bulk import BulkQuote, QuoteEntry
from terminal.protocol.making.record import BondAllocation
from terminal.protocol.supervision.acts import SuspendTrading
from tests.scenario import BUND
from tests.ui.driver import table

KEY = f"ebm/{BUND}"


def live(trader):
    quotes = trader.view.all(Quote)
    return {quote.isin: quote for quote in quotes if quote.status == "live"}


def row_of(page, name):
    return next((row for row in table(page.grid) if row["Bond"] == name), {})


def type_in_cell(me, page, key, title, text):
    me.click_cell(page.grid, key, title)
    QTest.keyClicks(page.grid, text[0])
    QTest.keyClicks(page.grid.editor, text[1:])
    me.press("Return")


def test_quote_the_allocation_shift_the_curve_and_get_hit(floor):
    me = floor.seat("MM1")
    isins = me.view.get(BondAllocation, "MM1/italy-cash").isins
    sides = [QuoteSide(Decimal(price), 5_000_000) for price in ("99.00", "100.00")]
    floor.send("MM2", BulkQuote(tuple(QuoteEntry("italy-cash", isin, *sides) for isin in isins)))
    me.until(lambda: all(me.view.get(Depth, f"italy-cash/{isin}") for isin in isins))
    assert live(me) == {}

    me.press("F11")
    sheet = me.page("quote-sheet")
    assert sheet.message.text() == "Quote 31 bonds, 5m a side?"
    me.until(lambda: [row["On"] for row in table(sheet.grid)] == ["off"] * 31)
    me.press("Ctrl+Return")
    me.until(lambda: sum(quote.market_making for quote in live(me).values()) == 31)
    assert [type(sent.command) for sent in me.context.session.sent.values()] == [BulkQuote]

    me.command("Market making")
    sheet, owed = me.page("quote-sheet"), me.page("commitments")
    before = live(me)
    sheet.step.choose(Decimal(1))
    sheet.step.activated.emit(0)
    me.press("Alt+Up")
    me.until(lambda: all(live(me)[isin].bid.price < before[isin].bid.price for isin in isins))
    assert {row["Level"] for row in table(sheet.grid)} == {"+1.00 bp"}

    protection = me.page("protection")
    me.click(protection.refill)
    me.click(protection.button)
    floor.wait(95)
    isin = isins[10]
    name, bid = me.context.bond_name(isin), live(me)[isin].bid.price
    me.until(lambda: row_of(owed, name).get("Earned") == "0:01:35")
    assert row_of(owed, name)["Now"] == "Counting"

    floor.send("PT1", SendOrder("italy-cash", isin, Side.SELL, bid, 3_000_000))
    me.until(lambda: row_of(owed, name)["Now"].startswith("Uneven: 2m by 5m"))
    positions = me.page("positions")
    me.until(lambda: row_of(positions, name).get("Position") == "3.0")
    me.until(lambda: row_of(sheet, name)["Pos"] == "3.0")

    floor.at("12:40")
    (warning,) = me.until(lambda: list(me.context.waiting.values()))
    assert warning.words == f"{name} will be lost for today: quote by 12:46"
    assert (row_of(owed, name)["Earned"], row_of(owed, name)["Start by"]) == ("0:01:35", "12:46:35")
    me.click_cell(sheet.grid, f"italy-cash/{isin}", "Bond")
    me.press("R")
    me.until(lambda: row_of(owed, name)["Now"] == "Counting" and not me.context.waiting)

    me.press("F12")
    me.until(lambda: not live(me) and "0 of 31 on" in sheet.summary.text())
    assert "quote-sheet" not in me.context.flags


def test_a_bad_cell_a_crossing_price_protection_a_halt_and_a_restart(floor):
    floor.quote("MM2", bid="5m @ 99.40", ask="5m @ 99.64")
    me = floor.seat("MM1")
    me.command("Market making")
    sheet = me.page("quote-sheet")
    me.type(sheet.adder, "no such bond")
    me.press("Return")
    assert "No bond that you may quote matches" in sheet.message.text()
    me.type(sheet.adder, BUND)
    me.press("Return")
    me.press("Space")
    quote = me.until(lambda: live(me).get(BUND))

    type_in_cell(me, sheet, KEY, "Size", "0.7")
    editor = sheet.grid.editor
    assert editor.isVisible() and editor.text() == "0.7" and editor.property("wrong")
    assert sheet.message.text() == "Size 700k is below the minimum of 1m (EBM 4.4)"
    me.pause()
    assert live(me)[BUND] is quote and editor.text() == "0.7"
    me.type(editor, "7,5")
    me.press("Return")
    me.until(lambda: live(me)[BUND].ask.size == 7_500_000)
    me.press("Ctrl+Left")
    quote = me.until(lambda: (now := live(me)[BUND]).bid.price == Decimal("99.43") and now)

    type_in_cell(me, sheet, KEY, "Bid", "99.70")
    assert "crosses the market's ask at 99.64" in sheet.message.text()
    me.press("Escape")
    me.pause()
    assert live(me)[BUND] is quote and not sheet.confirm.isVisible()

    protection = me.page("protection")
    me.type(protection.fills, "two")
    assert "whole number" in protection.status.text() and not protection.button.isEnabled()
    me.type(protection.fills, "2")
    me.press("Return")
    for _ in range(2):
        floor.send("PT1", SendOrder("ebm", BUND, Side.SELL, quote.bid.price, 1_000_000))
    me.until(lambda: not live(me))
    assert sheet.message.text() == "Protection pulled everything: 2 fills within 5 s"

    me.click_cell(sheet.grid, KEY, "On")
    me.until(lambda: live(me))
    floor.send("OPS", SuspendTrading("ebm", isin=BUND, minutes=1, reason="News"))
    me.until(lambda: "switched off" in sheet.message.text())
    floor.wait(61)
    floor.quote("MM2", bid="5m @ 99.40", ask="5m @ 99.64")
    me.pause(5)
    assert not live(me)

    me.click_cell(sheet.grid, KEY, "On")
    me.until(lambda: live(me))
    floor.restart_terminal()
    me = floor.seat("MM1")
    (row,) = me.until(lambda: table(me.page("quote-sheet").grid))
    assert (row["On"], row["Size"], row["Width"]) == ("off", "7.5", "18.0")
    assert me.page("protection").fills.text() == "2"
    me.until(lambda: not live(me))
    assert not me.context.session.sent
