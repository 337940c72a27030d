"""Disputing a trade through the windows of its parties, a polled dealer and the operator."""

from decimal import Decimal

from terminal.protocol.book import Depth
from terminal.protocol.supervision.cases import AnswerCase, AnswerPoll, Poll
from terminal.protocol.trades import Statistics, Trade
from tests.scenario import BUND
from tests.supervision.scenario import PUBLISHED_POLL
from tests.ui.driver import table
from tests.ui.supervision.desk import deal, dialog_of, finish, press

KEY = f"ebm/{BUND}"


def test_a_fat_finger_is_refused_by_the_other_party_and_cancelled_one_sidedly(floor):
    seller, buyer, operator = floor.seat("PT1"), floor.seat("MM1"), floor.seat("OPS")
    floor.quote("MM1", bid="5m @ 107.15", ask="5m @ 110.25")
    seller.select()
    seller.until(lambda: seller.view.get(Depth, KEY))
    seller.press("F6")
    ticket = seller.page("order-ticket")
    seller.click(ticket.bar.button)
    seller.click(ticket.bar.confirm)
    blotter = seller.page("trades")
    (trade,) = seller.until(blotter.grid.all_rows)

    floor.wait(100)
    seller.click_cell(blotter.grid, trade.key)
    assert table(blotter.grid)[0]["To ask"] == "3:20"
    assert seller.find("Ask to cancel…").text() == "Ask to cancel… 3:20"
    seller.press("C")
    dialog = dialog_of(seller)
    assert dialog.clock.text().startswith("3:20 left")
    seller.type(dialog.note, "PT1 hit the wrong line")
    seller.press("Return")

    (item,) = buyer.until(lambda: list(buyer.context.waiting.values()))
    assert "The other party, the seller, asked to cancel" in item.words
    assert "PT1" not in item.words
    press(buyer, "inbox", "Refuse", item.key)
    seller.until(lambda: seller.was_told("The other party refused"))

    polls = operator.until(lambda: list(operator.view.all(Poll)))
    quotes = [text.split("/") for text in PUBLISHED_POLL.split()]
    dealer = floor.seat(polls[0].firm)
    dealer.press("F4")
    form = dealer.page("poll")
    assert form.heading.text().endswith("as of 10:30:00")
    dealer.type(form.fields["bid"], quotes[0][0])
    dealer.type(form.fields["ask"], quotes[0][1])
    dealer.press("Return")
    dealer.until(lambda: not dealer.context.waiting)
    for poll, prices in zip(polls[1:], quotes[1:], strict=True):
        floor.send(poll.firm, AnswerPoll(poll.key, *map(Decimal, prices)))

    case = operator.page("cancellations").case
    operator.until(case.band.isVisible)
    assert case.facts["Method"].text().startswith("A poll, by the rule of 2020")
    assert [row["Answer"] for row in table(case.poll)] == [
        "Bid discarded", "Ask discarded", "Bid discarded", "Counted", "Ask discarded",
    ]  # fmt: skip
    assert case.band.accessibleDescription() == "107.15 is below the band of 107.79 to 110.03"
    assert case.left.text() == "Decision due in 33:20"
    assert "must be cancelled" in operator.find("Deny the request…").accessibleDescription()
    press(operator, "cancellations", "Grant the request…")
    assert finish(operator, "Five dealers polled") == f"Cancel trade {trade.key} one-sidedly"

    for party in (seller, buyer):
        party.until(lambda party=party: party.was_told("Cancelled one-sidedly"))
        (row,) = table(party.page("trades").grid)
        assert (row["State"], row["With"], row["To ask"]) == ("Cancelled", "CCP", "")
        assert party.context.positions.net(BUND) == 0
        party.until(lambda party=party: party.view.get(Statistics, KEY).today is None)
    seen = seller.page("cancellations").case
    assert [row["Dealer"] for row in table(seen.poll)] == [f"No. {n}" for n in range(1, 6)]


def test_a_price_is_amended_after_the_five_minutes_and_the_parties_are_revealed(floor):
    trade = deal(floor, "98.50")
    seller, operator = floor.seat("PT1"), floor.seat("OPS")
    floor.wait(301)
    press(seller, "trades", "Ask to cancel…", trade.key)
    dialog = dialog_of(seller)
    assert "only if the other party agrees" in dialog.clock.text()
    seller.click(dialog.amend.buttons[True])
    seller.type(dialog.price, "99.505")
    assert "not a multiple of the tick" in dialog.bar.words.text()
    seller.type(dialog.price, "99,50")
    seller.press("Return")
    view = seller.page("cancellations").case
    seller.until(view.isVisible)
    assert [b.text() for b in view.buttons if b.isVisible()] == ["Withdraw the request"]

    floor.send("MM1", AnswerCase(view.case.key, True))
    operator.until(lambda: operator.context.waiting)
    press(operator, "cancellations", "Reveal identities…")
    finish(operator, "To settle it")
    press(operator, "cancellations", "Grant the request…")
    assert "from 98.50 to 99.50" in finish(operator, "Both agree")
    seller.until(lambda: seller.view.get(Trade, trade.key).status == "amended")
    (row,) = table(seller.page("trades").grid)
    assert (row["State"], row["Price"], row["With"]) == ("Amended", "99.50", "MM1")
