"""Curves, the spread, the calculator and alerts, through the window."""

from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from terminal.protocol.risk.opening import OpeningLine, SetOpeningPositions
from tests.scenario import BUND
from tests.ui.driver import table

BUND_5Y, BTP = "DE000BU25067", "IT0003934657"


def test_a_click_on_the_curve_selects_a_bond_for_the_spread_and_the_calculator(floor):
    floor.quote("MM2", "5m @ 99.48", "5m @ 99.52")
    floor.quote("MM2", "5m @ 99.00", "5m @ 99.04", isin=BUND_5Y)
    floor.quote("MM2", "5m @ 102.48", "5m @ 102.52", "italy-cash", BTP)
    floor.send("EU1", SetOpeningPositions((OpeningLine(BUND_5Y, -5_000_000, Decimal(99)),)))
    me = floor.seat("EU1")
    me.select("bv-cash")
    page = me.page("curves")
    chart = page.chart
    assert (page.curve.value, [each.isin for each in chart.points]) == ("Germany", [BUND_5Y, BUND])
    assert [spot.symbol() for spot in chart.held.points()] == ["t"]
    chart.yields.viewport().repaint()
    place = chart.yields.mapFromScene(chart.place_of(chart.points[0]))
    QTest.mouseClick(chart.yields.viewport(), Qt.MouseButton.LeftButton, pos=place)
    me.until(lambda: me.context.listing.key == f"bv-cash/{BUND_5Y}")
    me.until(lambda: "short 5m" in page.readout.text())
    me.focus(chart.yields)
    me.press("Right")
    assert me.context.listing.isin == BUND

    me.press("Ctrl+Shift+S")
    spread = me.page("spread")
    me.type(spread.legs[1], "no such bond")
    assert spread.note.text() == "No listed bond matches “no such bond”"
    me.type(spread.legs[1], "btp 4.00 02/37")
    me.press("Return")
    me.click(spread.swap)
    wide = (3.7342 - chart.points[1].percent) * 100
    assert spread.tiles["Spread, bp"].figure.text() == f"{wide:.1f}"
    assert spread.tiles["Hedge"].figure.text() == "10.6m"

    me.select("bv-cash", BTP)
    me.press("Ctrl+Shift+C")
    calculator = me.page("calculator")
    assert (calculator.price.text(), calculator.percent.text()) == ("102.500", "3.7342")
    assert calculator.results["Cash"].text() == "€10,406,522.00"
    flows = [(row["Paid"], row["Amount"]) for row in table(calculator.grid)]
    assert flows[::20] == [("1 Feb 2027", "200,000.00"), ("2 Feb 2037", "10,200,000.00")]
    me.type(calculator.percent, "4,04")
    assert abs(float(calculator.price.text()) - 100) < 0.02
    me.type(calculator.settlement, "2040-01-02")
    assert "is not before maturity" in calculator.note.text()
    assert (calculator.percent.text(), calculator.results["Cash"].text()) == ("4,04", "–")


def test_an_alert_survives_a_restart_fires_unwatched_and_waits_until_seen(floor):
    floor.quote("MM2", "5m @ 99.48", "5m @ 99.52")
    me = floor.seat("MM1")
    me.select()
    me.press("Ctrl+Shift+A")
    page = me.page("alerts")
    me.type(page.level, "99.40")
    me.press("Return")
    assert "would fire at once" in page.problem.text()
    me.click(page.above.buttons[False])
    me.click(page.add)
    assert [row["To go"] for row in table(page.grid)] == ["−10.0"]

    floor.restart_terminal()
    me = floor.seat("MM1")
    floor.quote("MM2", "5m @ 99.36", "5m @ 99.40")
    (key,) = me.until(lambda: me.context.waiting)
    assert me.was_told("price at or below 99.40: 99.38")
    me.click(me.window.alert)
    page = me.page("alerts")
    assert (me.context.waiting, me.context.listing.isin) == ({}, BUND)
    me.click_cell(page.grid, key)
    me.press("Del")
    assert table(page.grid) == []
