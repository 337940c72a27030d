"""Trading at the mid through the window."""

from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.offbook.mid_price import MidOrderKind, SendMidOrder
from terminal.protocol.supervision.acts import SuspendTrading
from tests.scenario import BUND
from tests.ui.driver import table


def test_watch_the_mid_store_an_order_get_part_filled_and_cancel(floor):
    me = floor.seat("PT1")
    me.select()
    me.click(me.find("Trade at mid…", me.page("depth")))
    ticket = me.page("mid-ticket")
    assert ticket.mid.text() == "No mid"
    assert ticket.why.text() == "The book is empty, and too few dealers are quoting on BondVision"

    me.type(ticket.amount, "30")
    me.type(ticket.level.price, "99.52")
    floor.quote("MM2", bid="10m @ 99.50", ask="10m @ 99.55")
    me.until(lambda: ticket.mid.text() == "Mid 99.525")
    assert ticket.source.text().endswith("from the book")
    assert (ticket.level.price.text(), ticket.why.text()) == (
        "99.52",
        "The mid is beyond your limit",
    )

    me.click(ticket.kind.buttons[MidOrderKind.FILL_OR_KILL])
    me.click(ticket.bar.button)
    me.until(lambda: ticket.bar.status.text() == "Killed: the mid of 99.525 was beyond the limit")

    me.click(ticket.kind.buttons[MidOrderKind.FILL_AND_STORE])
    me.type(ticket.minimum, "5")
    assert "Minimum execution size 5m is below 6m" in ticket.bar.words.text()
    me.type(ticket.minimum, "10")
    me.press("Return")
    me.until(lambda: ticket.bar.status.text() == "30m stored")

    orders, key = me.page("mid-orders"), "M261221-PT1-0002"

    def shown(*titles):
        row = table(orders.grid)[orders.grid.table.places[key]]
        return tuple(row[title] for title in titles)

    me.click_cell(orders.grid, key)
    assert shown("Mid", "Min.", "Note") == ("99.525", "10.0", "Mid past limit")
    floor.send("LP1", SendMidOrder("ebm", BUND, Side.SELL, Decimal("99.40"), 12_000_000))
    floor.quote("MM2", bid="10m @ 99.50", ask="10m @ 99.53")
    me.until(lambda: me.was_told("You BOUGHT 12m"))
    assert shown("Status", "Filled", "Average") == ("Stored", "12.0", "99.5150")

    floor.send("OPS", SuspendTrading("ebm", isin=BUND, minutes=1, reason="News is due"))
    me.until(lambda: me.was_told("18m suspended: the bond was suspended"))
    resume = me.find("Resume", orders)
    assert not resume.isEnabled() and not ticket.bar.button.isEnabled()
    assert "until 10:31: News is due" in resume.accessibleDescription()
    floor.wait(60)
    me.until(resume.isEnabled)
    me.click(resume)
    me.until(lambda: shown("Status") == ("Stored",))

    me.click(me.find("Cancel", orders))
    me.until(lambda: shown("Status", "Mid") == ("Cancelled", ""))
