"""Safe trading 1: controls follow the phase and the role, and say why."""

from decimal import Decimal

from terminal.protocol.base import Side, listing_key
from terminal.protocol.book import EnterQuote, QuoteSide, SendOrder
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.words import millions
from tests.scenario import BUND
from tests.ui.driver import table

# Whether the order ticket and the quote ticket can send, on EBM.
DAY = {
    "07:29:59": {"MM1": (False, False), "LP1": (False, False), "PT1": (False, False)},
    "07:30:00": {"MM1": (False, True), "LP1": (False, True), "PT1": (False, False)},
    "07:59:59": {"MM1": (False, True), "LP1": (False, True), "PT1": (False, False)},
    "08:00:00": {"MM1": (True, True), "LP1": (True, True), "PT1": (True, True)},
    "08:15:00": {"MM1": (True, True), "LP1": (True, True), "PT1": (True, True)},
    "17:29:59": {"MM1": (True, True), "LP1": (True, True), "PT1": (True, True)},
    "17:30:00": {"MM1": (False, False), "LP1": (False, False), "PT1": (False, False)},
}
STRIP = {
    "07:29:59": "CLOSED pre market in 0:01",
    "07:30:00": "PRE-MARKET offer in 30:00",
    "08:00:00": "OFFER opens in 15:00",
    "08:15:00": "OPEN closes in 9:15:00",
    "17:30:00": "CLOSED pre market in 14:00:00",
}


def fill_in(trader):
    order, quote = map(trader.window.show_page, ("order-ticket", "quote-ticket"))
    order.limit.load(order.listing, Decimal("99.00"))
    quote.bid.terms.load(quote.listing, Decimal("99.00"))
    quote.ask.terms.load(quote.listing, Decimal("99.10"))
    order.tick()
    quote.tick()
    return order.bar, quote.bar


def test_controls_change_at_each_boundary_for_each_role_without_a_click(open_floor):
    floor = open_floor(at="07:00")
    traders = {firm: floor.seat(firm) for firm in ("MM1", "LP1", "PT1")}
    bars = {}
    for firm, trader in traders.items():
        trader.select()
        bars[firm] = fill_in(trader)
    reasons = {}
    for time, expected in DAY.items():
        floor.at(time)
        enabled = {firm: tuple(bar.button.isEnabled() for bar in bars[firm]) for firm in bars}
        assert enabled == expected, time
        assert STRIP.get(time, "") in traders["PT1"].window.strip.phases.text
        reasons[time] = bars["PT1"][0].words.text()
    assert reasons["07:30:00"] == (
        "EBM is in its pre-market phase: you may not send orders until 08:00 (EBM 4.3)"
    )
    assert "until 08:00 on Tue 22 Dec" in reasons["17:30:00"]
    assert bars["PT1"][0].button.accessibleDescription() == reasons["17:30:00"]


def test_tickets_are_enabled_exactly_when_the_venue_accepts(open_floor):
    floor = open_floor(at="07:00")
    traders = [floor.seat(firm) for firm in ("MM1", "LP1", "PT1")]
    view = traders[0].view
    books = [each.market for each in view.all(Rulebook) if each.offers(Action.ORDER)]
    listings = [next(x for x in view.all(Listing) if x.market == market) for market in books]
    answers = []

    async def ask_in_turn(asked):
        """In a burst on a busy machine, one could be overtaken and refused for that."""
        for enabled, session, command in asked:
            answers.append((enabled, command, (await session.send(command).wait()).refusal))

    for time in ("07:10", "07:30", "08:00", "08:15", "17:30"):
        floor.at(time)
        asked = []
        for trader in traders:
            for listing in listings:
                trader.context.select(listing.market, listing.isin)
                order, quote = fill_in(trader)
                page, size = trader.window.show_page("quote-ticket"), listing.sizes.min_quote
                place = (listing.market, listing.isin)
                bid, ask = QuoteSide(Decimal("99.00"), size), QuoteSide(Decimal("99.10"), size)
                page.bid.amount.setText(millions(size))
                for bar, two_sided, command in (
                    (order, True, SendOrder(*place, Side.BUY, bid.price, size)),
                    (quote, True, EnterQuote(*place, bid, ask)),
                    (quote, False, EnterQuote(*place, bid)),
                ):
                    page.ask.on.setChecked(two_sided)
                    page.tick()
                    asked.append((bar.button.isEnabled(), trader.context.session, command))
        floor.run(ask_in_turn(asked))
    assert [each for each in answers if each[0] != (each[2] is None)] == []
    assert {enabled for enabled, *_ in answers} == {True, False}


def test_the_book_is_hidden_then_crossed_then_uncrossed_then_cleared(open_floor):
    floor = open_floor(at="07:30")
    floor.quote("MM2", ask="5m @ 99.50")
    floor.quote("MM1", bid="10m @ 99.52")
    me = floor.seat("MM1")
    me.select()
    depth, best, quotes = me.page("depth"), me.page("best"), me.page("my-quotes")
    assert table(depth.grid) == []
    assert "hidden until the offer phase" in depth.grid.empty
    (row,) = [row for row in table(best.grid) if row["ISIN"] == BUND]
    assert (row["My bid"], row["Bid"], row["Ask"]) == ("99.52", "", "")

    floor.at("08:00")
    (rung,) = me.until(lambda: table(depth.grid))
    assert (rung["Bid"], rung["Ask"]) == ("99.52", "99.50")

    floor.at("08:15")
    (trade,) = me.until(lambda: table(me.page("trades").grid))
    assert (trade["Side"], trade["Size"], trade["Price"]) == ("BUY", "5.0", "99.50")
    assert me.page("chart").fills[Side.BUY].getData()[1].tolist() == [99.5]
    assert table(me.page("market-trades").grid)[0]["Price"] == "99.50"

    floor.at("17:30")
    me.until(lambda: table(quotes.grid)[0]["Note"] == "The market closed")
    assert best.grid.table.row(listing_key("ebm", BUND)).price(Side.BUY) is None
    assert table(me.page("statistics").grid)[0]["Volume"] == "5.0"
