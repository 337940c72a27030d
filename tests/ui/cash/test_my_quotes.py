"""Suspending, resuming and pulling quotes; Safe trading 8."""

from terminal.protocol.book import Depth
from tests.scenario import BUND, first_isin
from tests.ui.driver import table
from ui.kit.dialogs import ConfirmDialog
from ui.shell.help import HelpDialog

KEY = f"ebm/{BUND}"


def states(page):
    return [row["State"] for row in table(page.grid)]


def test_quotes_are_suspended_resumed_and_cancelled_singly_and_together(floor):
    floor.quote("MM1", bid="5m @ 99.50", ask="5m @ 99.54")
    floor.quote("MM1", bid="5m @ 98.00", market="italy-cash", isin=first_isin("BTP"))
    me = floor.seat("MM1")
    page = me.page("my-quotes")
    assert me.find("Suspend", page).accessibleDescription() == "Select a row first"

    me.click_cell(page.grid, f"MM1/{KEY}")
    assert me.context.listing.isin == BUND
    me.click(me.find("Suspend", page))
    me.until(lambda: states(page) == ["Suspended", "Live"] and not me.view.get(Depth, KEY).bids)
    me.press("R")
    me.until(lambda: states(page) == ["Live", "Live"])
    me.press("F9")
    me.until(lambda: states(page) == ["Suspended", "Suspended"])
    me.click(me.find("Resume all", page))
    me.until(lambda: states(page) == ["Live", "Live"])
    me.press("Del")
    me.until(lambda: states(page) == ["Live"])
    assert page.grid.current is None, "the selection must not slide onto another quote"


def test_pull_all_works_from_the_strip_a_dialog_a_menu_and_a_floating_page(floor):
    other, me = floor.seat("MM2"), floor.seat("MM1")
    floor.quote("MM2", ask="5m @ 99.60")
    page = me.page("my-quotes")

    def pulled_by(act):
        floor.quote("MM1", bid="5m @ 99.50")
        me.until(lambda: states(page) == ["Live"])
        act()
        me.until(lambda: states(page) == [])

    pulled_by(lambda: me.click(me.window.strip.pull_all))
    me.until(lambda: "Pull all › Done: 1 quote pulled" in me.status)

    me.press("F1")
    dialog = me.window.findChild(HelpDialog)
    me.focus(dialog)
    pulled_by(lambda: me.press("F12"))
    pulled_by(lambda: me.click(me.find("Pull all", dialog)))
    dialog.close()

    me.focus(me.page("best").grid)
    menu = me.page("best").grid.menu()
    menu.popup(me.window.pos())
    pulled_by(lambda: me.press("F12"))
    menu.close()

    dock = me.window.spaces.current.docks["order-ticket"]
    dock.setFloating(True)
    me.focus(dock.page.amount)
    pulled_by(lambda: me.press("Ctrl+Shift+X"))
    pulled_by(lambda: me.click(me.find("Pull all", dock)))

    assert states(other.page("my-quotes")) == ["Live"]


def test_resuming_a_quote_that_the_market_has_passed_is_questioned(floor):
    me = floor.seat("MM1")
    floor.quote("MM1", bid="5m @ 99.50")
    me.until(lambda: states(me.page("my-quotes")) == ["Live"])
    me.press("F9")
    me.until(lambda: states(me.page("my-quotes")) == ["Suspended"])
    floor.quote("MM2", ask="5m @ 99.45")
    me.until(lambda: me.view.get(Depth, KEY).asks)
    me.press("F10")
    dialog = me.window.findChild(ConfirmDialog)
    assert dialog.question.text() == "Bund 2.90 02/36: your bid crosses the market at 99.45"
    me.click(dialog.confirm)
    me.until(lambda: me.was_told("Resume all › Done: traded 5m on entry"))
