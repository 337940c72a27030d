"""Registering trades through the window."""

from datetime import timedelta
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from terminal.protocol.base import Side
from terminal.protocol.book import Depth
from terminal.protocol.offbook.registration import RegisterTrade
from tests.scenario import BUND
from tests.ui.driver import table


def traded(trader):
    rows = trader.until(lambda: table(trader.page("trades").grid))
    return [(row["Side"], row["Size"], row["Price"], row["With"]) for row in rows]


def waiting(trader):
    """Selects the one item in the inbox."""
    inbox = trader.page("inbox")
    (key,) = trader.until(lambda: trader.context.waiting)
    trader.click_cell(inbox.grid, key)
    return inbox, table(inbox.grid)[0]


def test_negotiate_from_best_through_a_counter(floor):
    floor.quote("MM2", bid="10m @ 99.50", ask="10m @ 99.54")
    taker, maker = floor.seat("PT1"), floor.seat("MM2")
    taker.select()
    taker.until(lambda: taker.view.get(Depth, f"ebm/{BUND}"))
    taker.click(taker.find("From best…", taker.page("depth")))
    ticket = taker.page("from-best-ticket")
    assert (ticket.best.text(), ticket.level.price.text()) == ("Best offer 10m at 99.54", "99.54")
    taker.type(ticket.amount, "5")
    assert "below 6m, the large-in-scale threshold" in ticket.bar.words.text()
    assert not ticket.bar.button.isEnabled()
    taker.type(ticket.amount, "40")
    taker.type(ticket.level.price, "99,53")
    taker.press("Return", held=3)

    inbox, item = waiting(maker)
    assert (item["What"], item["Left"]) == ("From best", "2:00")
    assert item["Terms"] == f"You SELL 40m {maker.context.bond_name(BUND)} at 99.53 on EBM"
    maker.click(maker.find("Counter…", inbox))
    theirs = maker.page("negotiation")
    assert not theirs.bar.button.isEnabled()
    maker.type(theirs.amount, "30")
    maker.type(theirs.level.price, "99.55")
    floor.wait(30)
    assert (theirs.left.text(), theirs.amount.text()) == ("1:30", "30")
    maker.click(theirs.bar.button)

    mine = taker.until(lambda: taker.window.findChild(type(theirs)))
    taker.until(lambda: mine.state.text() == "Your turn")
    assert [line[8:].strip() for line in mine.history.text().splitlines()] == [
        "They sell 30m at 99.55",
        "You buy 40m at 99.53",
    ]
    assert mine.bar.words.text().startswith("BUY 30m ")
    assert not mine.withdraw.isEnabled()
    taker.click(mine.bar.button)

    assert traded(taker) == [("BUY", "30.0", "99.55", "CCP")]
    assert traded(maker) == [("SELL", "30.0", "99.55", "CCP")]
    maker.until(lambda: theirs.state.text().startswith("Registered as trade D261221-"))
    assert not maker.context.waiting
    for trader, other in ((taker, "MM2"), (maker, "PT1")):
        assert not [each for each in trader.window.findChildren(QLabel) if other in each.text()]
        assert [row["With"] for row in table(trader.page("registrations").grid)] == ["Anon."]


def test_report_from_scratch_against_the_15_minute_clock(floor):
    client, dealer = floor.seat("EU1", (1366, 768)), floor.seat("MM2")
    client.select("bv-cash")
    client.press("Ctrl+G")
    ticket = client.page("register-ticket")
    assert (ticket.agreed.text(), ticket.clock.text()) == ("10:30:00", "15:00 left to report")
    assert ticket.counterparty.findText("EU2", Qt.MatchFlag.MatchStartsWith) == -1
    ticket.counterparty.choose("MM2")
    client.type(ticket.amount, "12")
    client.type(ticket.level.percent, "2.9")
    standard = ticket.level.price.text()
    client.type(ticket.settlement, "2027-01-15")
    assert (ticket.level.percent.text(), ticket.level.price.text() != standard) == ("2.9", True)
    assert "Settles Fri 15 Jan" in ticket.bar.details.text()
    price = ticket.level.price.text()

    client.type(ticket.agreed, "10:15")
    assert (ticket.clock.text(), ticket.bar.button.isEnabled()) == ("0:00 left to report", True)
    floor.wait(1)
    assert (ticket.clock.text(), ticket.bar.button.isEnabled()) == ("Too late", False)
    assert "within 15 minutes, by 10:30:00 (BV 4.6.3)" in ticket.bar.words.text()
    client.type(ticket.agreed, "10:25")
    client.press("Return")

    inbox, item = waiting(dealer)
    assert (item["What"], item["Left"]) == ("Registration", "9:59")
    assert f"at {price} to EU1 on BondVision, settling 15 Jan" in item["Terms"]
    dealer.click(dealer.find("Accept", inbox))
    assert traded(client) == [("BUY", "12.0", price, "MM2")]
    assert table(dealer.page("registrations").grid)[0]["Settles"] == "15 Jan 2027"


def test_a_late_report_an_outlier_and_each_way_of_ending(floor):
    floor.quote("MM3", bid="10m @ 99.50", ask="10m @ 99.54")
    me = floor.seat("PT1")

    def report_to_me(price):
        agreed_at = me.context.session.now() - timedelta(minutes=14)
        floor.send(
            "MM2", RegisterTrade("ebm", BUND, "PT1", Side.SELL, Decimal(price), 10**7, agreed_at)
        )
        return waiting(me)[0]

    me.click(me.find("Accept", report_to_me("101.00")))
    page = me.page("negotiation")
    assert "101.00 is 1.48 above the market" in page.bar.status.text()
    me.click(page.reject)
    me.until(lambda: page.state.text() == "Rejected by you")

    report_to_me("99.52")
    assert page.state.text() == "Rejected by you"
    me.click(page.next)
    assert (page.state.text(), page.next.isVisible()) == ("Your turn", False)
    floor.wait(120)
    me.until(lambda: me.was_told("Lapsed: you did not answer in time"))

    me.press("Ctrl+G")
    ticket = me.page("register-ticket")
    ticket.counterparty.choose("MM2")
    me.type(ticket.agreed, "10:00")
    assert ticket.clock.text() == "It will be flagged late"
    me.press("Return")
    me.until(lambda: "reported late" in page.origin.text() and page.isVisible())
    me.click(page.withdraw)
    me.until(lambda: page.state.text() == "Withdrawn")
    statuses = {row["Status"] for row in table(me.page("registrations").grid)}
    assert statuses == {"Withdrawn", "Lapsed", "Rejected"}
    assert not table(me.page("trades").grid)
