from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit

from terminal.client.help.tour import stops_for
from terminal.protocol.book import CancelQuote
from tests.scenario import BUND
from ui.catalogue import FEATURES
from ui.help.glossary import Glossary
from ui.help.guide import Guide
from ui.help.pointer import area_of
from ui.help.why import Why
from ui.kit.gate import gate_of


def shown(trader, kind):
    (dialog,) = [each for each in trader.window.findChildren(kind) if each.isVisible()]
    return dialog


def test_whatever_is_disabled_or_refused_says_why(open_floor):
    floor = open_floor(at="07:40")
    me = floor.seat("MM1")
    me.select()
    me.pause()
    assert me.context.service(Guide).tour is None
    controls = [
        w for k in (QAbstractButton, QLineEdit, QComboBox) for w in me.window.findChildren(k)
    ]
    grey = [each for each in controls if each.isVisible() and not each.isEnabled()]
    assert grey and all(gate_of(each).refusal for each in grey if each.accessibleName())

    ticket = me.page("order-ticket")
    QTest.mouseClick(ticket.bar.button, Qt.MouseButton.LeftButton)
    why = shown(me, Why)
    assert why.rule.text() == "The phases of the day" and not why.isModal()
    assert why.cause.text().endswith("until 08:00 (20:00 to go)")
    assert why.source.text() == "European Bond Market rules, article 4.3"
    me.click(me.find("Glossary: Pre-market"))
    assert shown(me, Glossary).term.text() == "Pre-market"
    me.type(shown(me, Glossary).query, "zzz")
    assert shown(me, Glossary).term.text() == "No such term"
    me.press("Escape")
    why.close()

    me.click(ticket.bar.why)
    assert shown(me, Why).hurdle.refusal.rule == "EBM 4.3"
    shown(me, Why).close()

    me.context.send(CancelQuote("ebm", BUND), "Cancel my quote")
    me.until(lambda: "Refused" in me.status)
    me.focus(me.page("best").grid)
    me.press("Shift+F1")
    why = shown(me, Why)
    assert why.hurdle.what == "Cancel my quote"
    me.until(why.index.hasFocus)
    me.press("Down")
    assert why.hurdle.refusal.message in why.cause.text() and why.index.currentRow() == 1
    me.press("Escape")

    menu = me.window.menu_bar.menus["Trade"]
    menu.popup(me.window.geometry().center())
    entry = next(action for action in menu.actions() if action.text().startswith("Buy"))
    QTest.mousePress(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(entry).center())
    assert shown(me, Why).hurdle.what.startswith("Buy") and not menu.isVisible()


def test_the_tour_comes_once_suits_the_role_and_leaves_pull_all_free(floor):
    floor.terminal.greets = True
    me = floor.seat("EU1", (1366, 768))
    guide = me.context.service(Guide)
    tour = me.until(lambda: guide.tour)
    assert "Ask the dealers" in [stop.title for stop in tour.stops]
    assert QApplication.activeModalWidget() is None
    me.press("F12")
    assert me.was_told("Pull all")
    me.press("Escape")
    assert guide.tour is None

    me.command("take the tour")
    tour = guide.tour
    for stop in tour.stops:
        assert tour.title.text() == stop.title and not area_of(tour.pointer.target).isEmpty()
        assert not tour.geometry().intersects(area_of(me.window.strip))
        assert me.window.rect().contains(tour.geometry())
        me.press("Return")
    assert guide.tour is None

    operator = floor.seat("OPS", (1366, 768))
    floor.settle(4)
    assert operator.context.service(Guide).tour is None
    stops = stops_for(operator.context.me, "operator")
    assert "Pull all" not in [stop.title for stop in stops]
    for stop in stops + stops_for(me.context.me, "trading"):
        assert not stop.page or stop.page in {p.name for each in FEATURES for p in each.pages}
