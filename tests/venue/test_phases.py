"""The trading day, from pre-market to the close (EBM 4.3, AM 4.3)."""

from datetime import date

import pytest

from terminal.protocol.book import Depth, Order, Quote, QuoteStatus
from terminal.protocol.making.today import Tally
from terminal.rules.permissions import refusal_of
from tests.scenario import CASH_BOOKS, Scenario, cash_book, refused

EACH_BOOK = pytest.mark.parametrize("market", CASH_BOOKS)


@EACH_BOOK
def test_a_phase_includes_its_start_and_excludes_its_end(market):
    book = cash_book(market, at="00:00")
    for moment, phase, may_quote, may_order in [
        ("07:29:59.999999", "closed", False, False),
        ("07:30", "pre-market", True, False),
        ("07:59:59.999999", "pre-market", True, False),
        ("08:00", "offer", True, True),
        ("08:14:59.999999", "offer", True, True),
        ("08:15", "open", True, True),
        ("17:29:59.999999", "open", True, True),
        ("17:30", "closed", False, False),
    ]:
        book.at(moment)
        quoted = not refusal_of(lambda: book.quote("MM1", "20m @ 99.50", "20m @ 99.54"))
        ordered = not refusal_of(lambda: book.buy("PT1", "20m @ 99.51"))
        assert (book.phase, quoted, ordered) == (phase, may_quote, may_order), moment


@pytest.mark.parametrize(
    ("at", "phase"),
    [("07:29", "closed"), ("07:30", "pre-market"), ("08:15", "open"), ("17:30", "closed")],
)
def test_a_venue_that_starts_during_the_day_is_in_the_right_phase(at, phase):
    assert Scenario(at=at).phase == phase


def test_pre_market_is_for_those_who_may_quote_both_sides():
    ebm = Scenario(at="07:30")
    ebm.quote("LP1", "5m @ 99.50", "5m @ 99.54")
    ebm.quote("MM1", bid="5m @ 99.50")
    with refused("pre-market phase: you may not enter one-sided quotes until 08:00 (EBM 4.3)"):
        ebm.quote("PT1", bid="5m @ 99.50")
    with refused("you may not send orders until 08:00") as caught:
        ebm.buy("MM1", "5m @ 99.54")
    ebm.at("08:00")
    assert caught.value.refusal.until == ebm.now
    assert ebm.quote("PT1", bid="5m @ 99.50").last(Quote).status is QuoteStatus.LIVE


@EACH_BOOK
def test_in_pre_market_a_maker_sees_only_its_own_quote(market):
    book = cash_book(market, at="07:30")
    book.heard.clear()
    book.quote("MM1", "20m @ 99.50", "20m @ 99.54")
    book.quote("MM1", "20m @ 99.51", "20m @ 99.54")
    book.at("07:59:59")
    assert [type(record) for record in book.heard["MM1"] if not record.public] == [
        Quote,
        Tally,
        Quote,
    ]
    assert not [record for record in book.heard["MM2"] if isinstance(record, Depth | Quote)]
    book.at("08:00")
    assert (book.bids, book.asks) == (["20m @ 99.51"], ["20m @ 99.54"])
    assert book.depth in book.heard["MM2"]


@EACH_BOOK
def test_in_the_offer_phase_orders_trade_but_quotes_cross(market):
    book = cash_book(market, at="08:00")
    book.quote("MM1", ask="40m @ 99.50")
    assert book.quote("MM2", bid="20m @ 99.54").trades == []
    assert (book.bids, book.asks) == (["20m @ 99.54"], ["40m @ 99.50"])
    assert book.buy("PT1", "20m @ 99.50").fills == ["20m @ 99.50"]


@EACH_BOOK
@pytest.mark.parametrize(("first", "price"), [("bid", "99.54"), ("ask", "99.50")])
def test_at_the_open_a_crossed_book_trades_at_the_earlier_price(market, first, price):
    book = cash_book(market, at="07:45")
    quotes = {"bid": ("MM1", "20m @ 99.54"), "ask": ("MM2", "20m @ 99.50")}
    for side in sorted(quotes, key=lambda side: side != first):
        firm, terms = quotes[side]
        book.quote(firm, **{side: terms})
    assert book.at("08:14:59").trades == []
    opening = book.at("09:00")
    assert (opening.fills, opening.buyers, opening.sellers) == (
        [f"20m @ {price}"],
        ["MM1"],
        ["MM2"],
    )
    assert f"{opening.trades[0].at:%H:%M:%S}" == "08:15:00"
    assert book.bids == book.asks == []


def test_the_uncrossing_enters_quotes_again_in_time_order():
    ebm = Scenario(at="08:00")
    ebm.quote("MM1", ask="2m @ 99.52")
    ebm.quote("MM2", bid="5m @ 99.53")
    ebm.quote("MM3", bid="5m @ 99.56")
    ebm.quote("MM4", ask="6m @ 99.50")
    opening = ebm.at("08:15")
    assert opening.fills == ["2m @ 99.52", "5m @ 99.56", "1m @ 99.53"]
    assert (opening.buyers, opening.sellers) == (["MM2", "MM3", "MM2"], ["MM1", "MM4", "MM4"])
    assert (ebm.bids, ebm.asks) == (["2m @ 99.53"], [])
    assert ebm.quote_of("MM2").bid.size == 2_000_000


def test_the_uncrossing_uses_hidden_size_and_keeps_the_queue():
    ebm = Scenario(at="08:00")
    ebm.quote("MM1", "5m @ 99.40", "6m showing 2m @ 99.50")
    ebm.quote("MM2", bid="5m @ 99.40")
    ebm.quote("MM3", bid="10m showing 1m @ 99.50")
    assert ebm.at("08:15").fills == ["2m @ 99.50"] * 3
    assert ebm.bids == ["1m @ 99.50", "10m @ 99.40"]
    assert ebm.sell("PT1", "10m @ 99.40").buyers == ["MM3"] * 4 + ["MM1", "MM2"]


@EACH_BOOK
def test_the_close_cancels_every_quote(market):
    book = cash_book(market)
    book.quote("MM1", "20m @ 99.50", "20m @ 99.54")
    book.quote("MM2", "20m @ 99.49", "20m @ 99.55")
    book.suspend("MM2")
    ended = book.at("17:30").of(Quote)
    assert [(quote.firm, quote.status, quote.note) for quote in ended] == [
        ("MM1", QuoteStatus.ENDED, "The market closed"),
        ("MM2", QuoteStatus.ENDED, "The market closed"),
    ]
    assert book.bids == book.asks == []
    book.at("09:00", date(2026, 12, 22))
    assert book.buy("PT1", "20m @ 99.55").last(Order).filled == 0


def test_after_the_close_a_refusal_says_when_to_come_back(ebm):
    ebm.at("17:30")
    with refused("EBM is closed: you may not enter two-sided quotes until 07:30 on Tue 22 Dec"):
        ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    with refused("one-sided quotes until 08:00 on Tue 22 Dec"):
        ebm.quote("PT1", bid="5m @ 99.50")
