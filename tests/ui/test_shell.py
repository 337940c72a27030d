"""Workspaces, the palette, seats, themes, and Safe trading 9 and 10."""

import json
from datetime import timedelta
from unittest.mock import Mock

from PySide6.QtWidgets import QApplication

from tests.scenario import BUND
from tests.ui import looks
from tests.ui.driver import table
from ui.catalogue import FEATURES
from ui.kit import theme
from ui.kit.dialogs import NameDialog
from ui.kit.feature import Answer, Feature, PageSpec, Service, Waiting
from ui.kit.page import Page
from ui.shell.dock import TitleBar


def shown(trader):
    return {name for name, dock in trader.window.spaces.current.docks.items() if dock.on_show}


def name_it(trader, command, name):
    trader.command(command)
    dialog = trader.window.findChild(NameDialog)
    trader.type(dialog.field, name)
    trader.press("Return")
    trader.floor.settle()


def test_every_page_opens_on_the_practice_market_and_fits_a_small_screen(open_floor):
    floor, seen = open_floor(simulation=True), set()
    for firm in ("MM1", "EU1", "OPS"):
        me = floor.seat(firm, size=(1366, 768))
        open_pages(me, me.window.spaces.pages.keys() - seen)
        seen.update(me.window.spaces.pages)
        me.window.close()


def open_pages(me, names):
    spaces = me.window.spaces
    for space in spaces.all:
        spaces.choose(space)
        me.floor.settle()
        assert (me.window.width(), me.window.height()) == (1366, 768), space.spec.name
    for name in sorted(names):
        page = me.page(name)
        assert spaces.current.docks[name].on_show and not spaces.current.docks[name].failed
        assert (looks.nameless(page), looks.out_of_reach(page)) == ([], []), name
    assert looks.bound_twice(me.window) == []


def test_the_keyboard_is_never_in_a_ticket_that_cannot_be_seen(floor):
    me = floor.seat("MM1", size=(1366, 768))
    me.select()
    quote, docks = me.page("quote-ticket"), me.window.spaces.current.docks
    me.focus(me.find("Bid price"))
    docks["order-ticket"].raise_()
    floor.settle()
    assert not docks["quote-ticket"].on_show
    visited = [QApplication.focusWidget()]
    for _ in range(60):
        me.press("Tab")
        visited.append(QApplication.focusWidget())
    assert me.page("order-ticket").amount in visited
    assert not any(quote.isAncestorOf(widget) for widget in visited if widget)


def test_a_firm_that_quotes_on_some_markets_only_is_told_which(floor):
    me = floor.seat("LP1", size=(1366, 768))
    assert me.window.strip.role.text() == "Liquidity Provider"
    assert "Select a bond on EBM, Belgium, Finland, Denmark and" in me.page("my-quotes").grid.empty


def test_layout_columns_watchlists_and_theme_survive_a_restart(floor):
    me = floor.seat("MM1")
    me.select()
    best = me.page("best")
    name_it(me, "new watchlist", "R&D <b>")
    me.focus(best.grid)
    me.press("W")
    me.press("Down")
    me.press("Down")
    me.press("Return")
    best.market.choose("watchlist/R&D <b>")
    best.market.activated.emit(0)
    best.grid.header.resizeSection(0, 222)
    me.window.spaces.current.docks["chart"].close()
    me.command("theme")
    name_it(me, "new workspace", "Mine")
    me.window.go_to_page("participants", here=True)
    me.window.spaces.choose_number(1)
    me.window.spaces.current.docks["depth"].setFloating(True)
    me.window.spaces.current.docks["depth"].move(9000, 9000)
    floor.settle()

    floor.restart_terminal()
    assert json.loads((floor.folder / "settings.json").read_text())["version"] == 1
    me = floor.seat("MM1")
    assert theme.current() == "light"
    assert [row["ISIN"] for row in table(me.page("best").grid)] == [BUND]
    assert me.page("best").grid.columnWidth(0) == 222
    assert "chart" not in shown(me)
    depth = me.window.spaces.current.docks["depth"]
    assert depth.screen().geometry().intersects(depth.window().geometry())

    me.focus(me.page("best").grid)
    me.command("reset this workspace")
    floor.settle()
    assert {"best", "depth", "chart"} <= shown(me)
    me.command("mine workspace")
    floor.settle()
    assert shown(me) == {"participants"}


def test_the_palette_finds_a_bond_and_says_why_a_command_is_off(floor):
    me = floor.seat("MM1")
    me.focus(me.page("order-ticket").amount)
    me.command("btp 35")
    assert (me.context.listing.bond_type, me.context.listing.maturity.year) == ("BTP", 2035)
    assert me.page("best").grid.hasFocus(), "a second Enter must not reach the ticket"
    me.command("resume all")
    assert "You have no suspended quotes" in me.status


def test_switching_seat_keeps_my_quote_live_for_the_other_side(floor):
    me = floor.seat("MM1")
    me.select()
    floor.quote("MM1", ask="5m @ 99.54")
    me.until(lambda: table(me.page("my-quotes").grid))
    ticket = me.window.spaces.current.docks["order-ticket"]
    ticket.setFloating(True)
    me.focus(me.page("best").grid)
    me.command("switch to pt1")
    me.until(lambda: not me.window.isVisible())
    assert not ticket.isVisible(), "it would still trade for MM1"
    taker = floor.seat("PT1")
    assert taker.was_told("MM1 still has 1 live quote")
    taker.press("F5")
    taker.press("Return")
    taker.until(lambda: "Filled 5m at 99.54" in taker.status)
    floor.seat("MM1")
    assert ticket.isVisible()
    me.window.close()
    taker.window.close()
    assert floor.terminal.finished.is_set()


def test_the_practice_clock_is_paused_sped_up_and_moved_from_the_window(open_floor):
    floor = open_floor(speed=1)
    me = floor.seat("MM1")
    strip = me.window.strip
    me.press("Ctrl+P")
    me.until(lambda: strip.speed.text() == "PAUSED")
    name_it(me, "move the clock", "09:00")
    dialog = me.window.findChild(NameDialog)
    assert "moves only forward" in dialog.problem.text()
    me.type(dialog.field, "12.15")
    me.press("Return")
    me.until(lambda: strip.clock.text() == "12:15:00")
    me.command("next phase")
    me.until(lambda: strip.clock.text() == "17:30:00")
    me.command("clock ×20")
    me.until(lambda: strip.speed.text() == "×20")


def test_what_waits_for_me_counts_down_on_venue_time_without_taking_the_focus(open_floor):
    asked, answered = [], []

    class Asker(Service):
        def waiting(self):
            return asked

    floor = open_floor(features=(*FEATURES, Feature(services=(Asker,))))
    me = floor.seat("MM1")
    field = me.page("order-ticket").amount
    me.focus(field)
    deadline = me.context.session.now() + timedelta(seconds=90)
    answer = Answer("Accept", lambda: answered.append(asked.pop()))
    asked.append(Waiting("1", "Request", "<i>5m</i>", deadline, "inbox", (answer,)))
    floor.wait(30)
    assert me.window.alert.text() == "Request: <i>5m</i>  1:00"
    assert "● 1" in me.window.spaces.tabs.tabText(0)
    assert field.hasFocus()

    me.press("F4")
    me.click(me.find("Accept", me.page("inbox")))
    assert len(answered) == 1 and not me.window.alert.isVisible()


def test_an_error_in_one_page_is_logged_and_shown_and_the_rest_runs(open_floor, caplog):
    class Faulty(Page):
        broken = True

        def refresh(self):
            if Faulty.broken:
                raise ZeroDivisionError("no bonds")

    floor = open_floor(features=(*FEATURES, Feature(pages=(PageSpec("faulty", "Faulty", Faulty),))))
    me = floor.seat("MM1")
    me.select()
    me.command("faulty")
    dock = me.window.spaces.current.docks["faulty"]
    assert dock.failed and "Faulty stopped after an error" in me.status
    assert "ZeroDivisionError" in caplog.text
    caplog.clear()

    floor.quote("MM2", bid="5m @ 99.50")
    me.until(lambda: table(me.page("depth").grid))
    Faulty.broken = False
    me.click(me.find("Reload the page", dock))
    assert isinstance(dock.widget(), Faulty) and not dock.failed


def test_prices_and_tickets_do_not_wait_for_the_charts_to_load(floor):
    floor.terminal.charts = loader = Mock(work=Mock(return_value=True))
    me = floor.seat("MM1")
    docks = me.window.spaces.current.docks
    assert docks["best"].findChild(Page) and docks["order-ticket"].findChild(Page)
    assert docks["chart"].on_show and not docks["chart"].findChild(Page)
    loader.work.return_value = False
    floor.settle()
    assert docks["chart"].findChild(Page)


def test_a_page_at_the_edge_floats_whole_on_the_screen_with_its_own_pull_all(floor):
    me = floor.seat("MM1")
    dock = me.window.spaces.current.docks["market-trades"]
    assert not dock.findChild(TitleBar), "a tab names it"
    dock.raise_()
    dock.toggle_floating()
    floor.settle()
    assert dock.screen().availableGeometry().contains(dock.geometry())
    assert dock.titleBarWidget().pull_all.isVisible()
    assert dock.titleBarWidget().caption.text() == "MM1 · Market trades"
