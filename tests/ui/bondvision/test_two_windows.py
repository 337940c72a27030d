"""An end user's window and a dealer's, trading with each other."""

from tests.scenario import BUND
from tests.ui.bondvision.market import cells, make_mids, newest_card
from tests.ui.driver import table
from ui.bondvision.dealer.inventory_form import InventoryForm


def test_an_rfq_and_an_executable_order_leave_the_same_trades_in_both_blotters(floor):
    make_mids(floor, to=("EU6",))
    client, dealer = floor.seat("EU1"), floor.seat("MM1")
    client.select("bv-cash", BUND)
    client.click(client.page("new-rfq").bar.button)
    card = newest_card(client)

    dealer.until(lambda: dealer.context.waiting)
    dealer.click(dealer.window.alert)
    ticket = dealer.page("requests").ticket
    dealer.click(ticket.bar.button)
    client.until(card.start.isEnabled)
    client.click(card.start)
    dealer.until(lambda: "is firm" in ticket.heading.note.text())
    client.until(card.bar.button.isEnabled)
    client.click(card.bar.button)
    dealer.until(lambda: dealer.was_told("DONE · EU1 · SELL 5m Bund 2.90 02/36 at 99.534"))

    dealer.select("bv-cash", BUND)
    dealer.click(dealer.find("Add inventory…"))
    form = dealer.window.findChild(InventoryForm)
    dealer.click(form.follows.buttons[False])
    dealer.type(form.bid, "99.51")
    dealer.type(form.ask, "")
    dealer.click(form.bar.button)
    prices = client.page("dealer-prices")
    client.click_cell(prices.grid, f"MM1/bv-cash/{BUND}", "Bid")
    client.click(prices.bar.button)
    accept = dealer.find("Accept", dealer.page("executable-orders"))
    dealer.until(accept.isEnabled)
    dealer.click(accept)
    client.until(lambda: prices.progress.text() == "MM1: ACCEPTED")

    blotters = [trader.page("trades").grid for trader in (client, dealer)]
    floor.until(lambda: all(len(table(grid)) == 2 for grid in blotters))
    mine, theirs = (sorted(table(grid), key=lambda row: row["Trade"])[::-1] for grid in blotters)
    shared = ("Trade", "Size", "Price", "Cash", "Way")
    assert cells(mine, *shared) == cells(theirs, *shared)
    assert cells(mine, "Side", "Price", "With") == [
        ("SELL", "99.510", "MM1"),
        ("BUY", "99.534", "MM1"),
    ]
    assert cells(theirs, "Side", "With") == [("BUY", "EU1"), ("SELL", "EU1")]
