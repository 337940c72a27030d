"""A dealer's workflows, against scripted clients."""

from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import (
    InventoryLine,
    InventoryQuote,
    SendExecutableOrder,
    ShowInventory,
)
from terminal.protocol.bondvision.rfq import (
    AcceptQuote,
    ExtendExecution,
    RfqQuote,
    StartExecution,
)
from tests.scenario import BUND
from tests.ui.bondvision.market import answer, ask, cells, done, make_mids
from tests.ui.driver import table
from tests.venue.bondvision.dealing import BUTTERFLY, LIST, SWITCH, prices, shown
from ui.bondvision.dealer.inventory_form import InventoryForm


def seat(floor):
    make_mids(floor)
    floor.quote("MM3", bid="5m @ 99.50", ask="5m @ 99.54")
    return floor.seat("MM1")


def my_quote(me, rfq_id):
    return me.view.get(RfqQuote, f"{rfq_id}/MM1")


def on_ticket(me, page, rfq_id):
    me.until(lambda: page.ticket.request and page.ticket.request.rfq.key == rfq_id)


def test_every_kind_is_answered_from_the_keyboard_with_the_next_one_ready(floor):
    me = seat(floor)
    listed, switch = ask(floor, "list", LIST), ask(floor, "switch", SWITCH)
    floor.wait(1)
    fly, outright = ask(floor, "butterfly", BUTTERFLY), ask(floor, by="EU3")
    me.until(lambda: "Clients  ● 4" in me.window.spaces.tabs.tabText(1))
    assert me.window.spaces.current.spec.name == "trading"
    assert me.window.alert.text().startswith("RFQ: EU3 · you SELL 5m Bund")

    me.press("F2")
    page = me.page("requests")
    ticket = page.ticket
    assert page.grid.table.keys == [outright, switch, fly, listed]
    assert cells(table(page.grid)[:1], "Left", "Client", "You", "Rivals", "Pos", "Mid") == [
        ("1:30", "EU3", "SELL 5m Bund 2.90 02/36", "1", "0.0", "99.520")
    ]
    assert ticket.bar.words.text().startswith("Quote EU3: you SELL 5m Bund 2.90 02/36 at 99.534")
    for key in ("Right", "Right", "Shift+Left"):
        me.press(key)
    floor.quote("MM3", bid="5m @ 99.51", ask="5m @ 99.55")
    me.until(lambda: ticket.lines[0].field.text() == "99.552")
    me.press("Return", held=3)
    on_ticket(me, page, switch)
    assert me.until(lambda: my_quote(me, outright)).prices == prices("99.552")

    me.pause()
    me.press("Tab")
    me.type(ticket.lines[0].field, "99.4905")
    assert "Leg 1: Price 99.4905 is not a multiple of the tick" in ticket.bar.words.text()
    me.type(ticket.lines[0].field, "99.60")
    me.press("Return")
    assert "bp through the mid of Bund 2.50 04/31" in ticket.bar.status.text()
    me.type(ticket.lines[0].field, "2.63%")
    me.press("Tab")
    me.press("Up")
    floor.quote("MM3", bid="5m @ 99.50", ask="5m @ 99.54")
    me.until(lambda: ticket.lines[1].field.text() == "99.535")
    assert ticket.lines[0].field.text() == "2.63%"
    me.press("Return")
    on_ticket(me, page, fly)
    assert me.until(lambda: my_quote(me, switch)).prices == prices("99.469 99.535")

    me.pause()
    me.press("P")
    on_ticket(me, page, listed)
    me.pause()
    me.type(ticket.lines[1].field, "")
    assert ticket.bar.words.text() == "Quote EU2: 2 of 3 lines"
    me.press("Return")
    me.until(lambda: cells(table(page.grid), "State").count(("QUOTED",)) == 3)
    assert (my_quote(me, fly).status, my_quote(me, listed).prices[1]) == ("passed", None)
    assert not me.context.waiting

    answer(floor, "MM3", outright, "99.56")
    answer(floor, "MM3", listed, "99.53 - -")
    for client, rfq_id, dealer in (("EU3", outright, "MM1"), ("EU2", listed, "MM3")):
        done(floor, client, StartExecution(rfq_id))
        done(floor, client, AcceptQuote(rfq_id, dealer, 1, 1))
    me.until(lambda: ticket.lines[0].state.text() == "COVER")
    assert cells(table(me.page("outcomes").grid), "Outcome", "Price", "Cover", "Won by") == [
        ("COVER", "99.534", "", ""),
        ("DONE", "99.552", "99.560", "400"),
    ]
    ratios = me.page("hit-ratios")
    assert sorted(cells(table(ratios.grid), "Hit ratio")) == [("0%",), ("100%",)]
    me.click(ratios.by_client.buttons[False])
    assert cells(table(ratios.grid), "Name", "Hit ratio") == [("Bund 2.90 02/36", "50%")]

    floor.wait(30)
    on_ticket(me, page, switch)
    assert (table(page.grid)[0]["State"], ticket.lines[0].field.text()) == ("REFRESH", "99.469")
    me.pause()
    me.focus(page.grid)
    me.press("Return")
    me.until(lambda: my_quote(me, switch).status == "live")
    for command in (StartExecution(switch), ExtendExecution(switch), AcceptQuote(switch, "MM1", 1)):
        done(floor, "EU2", command)
    me.until(lambda: ticket.bar.button.text() == "CONFIRM")
    me.pause()
    me.press("Return")
    me.until(lambda: me.was_told("DONE · EU2 · BUY 10m Bund 2.50 04/31 / SELL 5m"))


def test_a_key_meant_for_one_request_never_answers_the_next(floor):
    me = seat(floor)
    first, second = ask(floor), ask(floor, legs=["sell 9m bund"])
    me.until(lambda: len(me.context.waiting) == 2)
    me.press("F2")
    page, frozen = me.page("requests"), me.context.monotonic()
    me.context.monotonic = lambda: frozen
    me.press("Return")
    on_ticket(me, page, second)
    me.press("Return")
    assert me.was_told("the ticket had only just changed")
    assert me.until(lambda: my_quote(me, first)) and not my_quote(me, second)


def test_the_auto_quoter_is_armed_visibly_hands_over_and_stops_at_pull_all(floor):
    me = seat(floor)
    page, rules = me.page("requests"), me.page("quoting-rules")
    me.type(rules.max_risk, "25,000")
    assert "Risk limit must be a whole number" in rules.status.text()
    me.type(rules.max_risk, "30000")
    me.type(rules.spreads[0], "1")
    rules.tiers["EU2"].choose(1)
    me.click(rules.apply)
    small, large = ask(floor), ask(floor, legs=["sell 25m bund"])
    me.until(lambda: cells(table(page.grid), "State") == [("PRICE",), ("PRICE",)])

    me.press("Ctrl+D")
    assert "AUTO-QUOTE ARMED" in me.context.flags.values()
    me.until(lambda: my_quote(me, small))
    assert my_quote(me, small).prices == prices("99.601")
    on_ticket(me, page, large)
    assert cells(table(page.grid), "State") == [("YOURS",), ("AUTO",)]
    assert "25m is above your 20m limit" in page.ticket.heading.note.text()
    floor.quote("MM3", bid="5m @ 99.52", ask="5m @ 99.56")
    floor.wait(2)
    me.until(lambda: my_quote(me, small).prices == prices("99.621"))

    me.press("F12")
    me.until(lambda: not my_quote(me, small).stands)
    later = ask(floor)
    me.until(lambda: later in me.context.waiting)
    assert (me.context.flags, page.auto.text()) == ({}, "Auto-quote off")


def test_inventory_goes_to_chosen_clients_and_their_orders_wait_in_a_queue(floor):
    me = seat(floor)
    sheet, client = me.page("inventory"), floor.script("EU2")
    me.click(me.find("Add inventory…"))
    form = me.window.findChild(InventoryForm)
    me.type(form.bond, BUND)
    me.press("Return")
    me.type(form.least, "20")
    assert "size range runs backwards: 20m to 10m" in form.bar.words.text()
    me.type(form.least, "1")
    for code in ("EU1", "EU3", "EU4", "EU5", "EU6"):
        me.click(form.clients.buttons[code])
    me.click(form.bar.button)
    key = f"MM1/bv-cash/{BUND}"
    me.until(lambda: table(sheet.grid)[-1]["State"] == "Following")
    floor.quote("MM3", bid="5m @ 99.51", ask="5m @ 99.55")
    floor.wait(3)
    me.until(lambda: table(sheet.grid)[-1]["Ask"] == "99.554" or floor.wait(3))
    assert cells(table(sheet.grid)[-1:], "Bid", "Sizes", "Clients") == [
        ("99.506", "1m to 10m", "EU2")
    ]

    for size in (2_000_000, 3_000_000):
        order = SendExecutableOrder("bv-cash", BUND, "MM1", Side.BUY, Decimal("99.554"), size)
        done(floor, "EU2", order)
    me.press("F3")
    queue = me.page("executable-orders")
    for key_press, size in (("A", 2_000_000), ("Del", 3_000_000)):
        me.until(
            lambda size=size: me.pause() or (queue.grid.current and queue.grid.current.size == size)
        )
        me.press(key_press)
    me.until(lambda: cells(table(queue.grid), "State") == [("Rejected",), ("Accepted",)])
    me.until(lambda: me.context.positions.net(BUND) == -2_000_000)

    me.press("F12")
    me.until(lambda: client.view.get(InventoryQuote, key).ask is None)
    me.until(lambda: table(sheet.grid)[-1]["State"] == "Off")
    me.click(me.find("Show all"))
    me.until(lambda: client.view.get(InventoryQuote, key).ask)
    assert "has no mid to follow" in table(sheet.grid)[0]["Note"]


def test_a_request_that_ends_while_its_price_is_typed_does_not_hand_enter_to_the_next(floor):
    me, first = seat(floor), ask(floor)
    floor.wait(80)
    second = ask(floor, by="EU3")
    me.press("F2")
    page = me.page("requests")
    on_ticket(me, page, first)
    me.type(page.ticket.lines[0].field, "99.5")
    floor.wait(10)
    me.until(lambda: "ended while you were typing" in page.idle.text())
    me.pause()
    me.press("Return")
    assert me.context.session.sent == {}
    me.press("Down")
    on_ticket(me, page, second)


def test_a_waiting_orders_edge_follows_the_mid_between_the_seconds_of_its_countdown(floor):
    me, line = seat(floor), InventoryLine(BUND, ("EU2",), None, shown("99.56 1m 10m"))
    done(floor, "MM1", ShowInventory("bv-cash", (line,)))
    order = SendExecutableOrder("bv-cash", BUND, "MM1", Side.BUY, Decimal("99.56"), 2_000_000)
    done(floor, "EU2", order)
    grid = me.page("executable-orders").grid
    edge = [column.title for column in grid.table.columns].index("Edge")

    def painted():
        return [row.cells[edge].text for row in grid._shown.values()]

    me.until(lambda: painted() == ["+4.0"])
    floor.quote("MM3", bid="5m @ 99.60", ask="5m @ 99.64")
    floor.wait(0.3)
    floor.settle()
    assert painted() == [grid.table.columns[edge].show(-6.0)]
