"""Orders and quotes against the book (EBM 4.4–4.6, IT 13–15, AM 4.4–4.6)."""

from decimal import Decimal

import pytest

from terminal.protocol.base import Side
from terminal.protocol.book import Order, OrderStatus, Quote, QuoteStatus
from tests.scenario import CASH_BOOKS, cash_book


@pytest.fixture
def belgium():
    """Its minimum quote, 5m, is above its minimum trade, 2.5m."""
    return cash_book("belgium")


@pytest.mark.parametrize("market", CASH_BOOKS)
def test_the_best_price_trades_first_and_then_the_earliest(market):
    book = cash_book(market)
    book.quote("MM1", "20m @ 99.49", "20m @ 99.55")
    book.quote("MM2", "20m @ 99.50", "20m @ 99.54")
    book.quote("MM3", "20m @ 99.50", "20m @ 99.54")
    assert book.buy("PT1", "60m @ 99.55").sellers == ["MM2", "MM3", "MM1"]
    assert book.sell("PT1", "60m @ 99.49").buyers == ["MM2", "MM3", "MM1"]


def test_an_order_trades_at_the_resting_prices_up_to_its_limit(ebm):
    for firm, price in (("MM1", "99.54"), ("MM2", "99.55"), ("MM3", "99.57")):
        ebm.quote(firm, ask=f"2m @ {price}")
    outcome = ebm.buy("PT1", "10m @ 99.56")
    assert outcome.fills == ["2m @ 99.54", "2m @ 99.55"]
    order = outcome.last(Order)
    assert (order.status, order.filled) == (OrderStatus.PARTLY_FILLED, 4_000_000)
    assert order.average_price == Decimal("99.545")


def test_an_order_never_rests(ebm):
    assert ebm.buy("PT1", "5m @ 99.54").last(Order).status is OrderStatus.KILLED
    assert ebm.bids == []
    assert ebm.quote("MM1", ask="5m @ 99.54").trades == []


def test_fill_or_kill_takes_all_or_changes_nothing(ebm):
    ebm.quote("MM1", ask="2m @ 99.54")
    ebm.quote("MM2", ask="3m @ 99.55")
    ebm.quote("MM3", ask="9m @ 99.56")
    killed = ebm.buy("PT1", "5.5m @ 99.55", "fok")
    assert killed.last(Order).status is OrderStatus.KILLED
    assert killed.trades == killed.of(Quote) == []
    filled = ebm.buy("PT1", "5m @ 99.55", "fok")
    assert filled.fills == ["2m @ 99.54", "3m @ 99.55"]
    assert filled.last(Order).status is OrderStatus.FILLED


def test_a_partly_filled_quote_keeps_its_place(ebm):
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.quote("MM2", ask="5m @ 99.54")
    ebm.buy("PT1", "2m @ 99.54")
    assert ebm.buy("PT2", "3m @ 99.54").sellers == ["MM1"]


def test_a_side_left_under_the_minimum_quote_is_withdrawn_and_the_other_stays(belgium):
    belgium.quote("MM1", "10m @ 99.50", "10m @ 99.54")
    belgium.buy("PT1", "5m @ 99.54")
    assert belgium.asks == ["5m @ 99.54"]
    assert belgium.buy("PT1", "2.5m @ 99.54").fills == ["2.5m @ 99.54"]
    assert (belgium.bids, belgium.asks) == (["10m @ 99.50"], [])
    assert belgium.quote_of("MM1").note == "Ask lifted and withdrawn"


def test_a_quote_ends_with_its_last_side(ebm):
    ebm.quote("MM1", bid="5m @ 99.50")
    assert ebm.sell("PT1", "5m @ 99.50").last(Quote).status is QuoteStatus.ENDED


def test_a_remainder_under_the_minimum_trade_is_cancelled(belgium):
    belgium.quote("MM1", ask="5m @ 99.54")
    belgium.quote("MM2", ask="5m @ 99.54")
    assert belgium.buy("PT1", "7m @ 99.54").fills == ["5m @ 99.54"]
    assert belgium.asks == ["5m @ 99.54"]


def test_fill_or_kill_is_killed_if_its_last_fill_would_be_too_small(belgium):
    belgium.quote("MM1", ask="5m @ 99.54")
    belgium.quote("MM2", ask="5m @ 99.54")
    assert belgium.buy("PT1", "7m @ 99.54", "fok").trades == []
    assert belgium.buy("PT1", "7.5m @ 99.54", "fok").fills == ["5m @ 99.54", "2.5m @ 99.54"]


def test_a_new_quote_aggresses_like_an_order_and_then_rests(ebm):
    ebm.quote("MM1", ask="2m @ 99.52")
    ebm.quote("MM2", ask="2m @ 99.53")
    outcome = ebm.quote("MM3", "10m @ 99.54", "5m @ 99.58")
    assert outcome.fills == ["2m @ 99.52", "2m @ 99.53"]
    assert {trade.aggressor for trade in outcome.trades} == {Side.BUY}
    assert (ebm.bids, ebm.asks) == (["6m @ 99.54"], ["5m @ 99.58"])


def test_an_aggressing_quote_does_not_rest_under_the_minimum(belgium):
    belgium.quote("MM1", ask="5m @ 99.54")
    assert belgium.quote("MM2", bid="9m @ 99.54").fills == ["5m @ 99.54"]
    assert belgium.bids == []


def test_nobody_trades_with_themselves(ebm):
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    ebm.quote("MM2", ask="5m @ 99.55")
    assert ebm.buy("MM1", "2m @ 99.55").sellers == ["MM2"]
    assert (ebm.bids, ebm.asks) == (["5m @ 99.50"], ["3m @ 99.55"])
    assert "traded with your own order" in ebm.quote_of("MM1").note


def test_an_own_side_that_the_order_does_not_reach_stays(ebm):
    ebm.quote("MM2", ask="5m @ 99.54")
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.buy("MM1", "5m @ 99.54")
    assert ebm.asks == ["5m @ 99.54"]


def test_fill_or_kill_neither_counts_its_own_size_nor_withdraws_it_when_killed(ebm):
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.quote("MM2", ask="2m @ 99.54")
    assert ebm.buy("MM1", "3m @ 99.54", "fok").trades == []
    assert ebm.asks == ["7m @ 99.54"]


def test_a_quote_can_move_through_its_own_old_price(ebm):
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    assert ebm.quote("MM1", "5m @ 99.56", "5m @ 99.60").trades == []
    assert (ebm.bids, ebm.asks) == (["5m @ 99.56"], ["5m @ 99.60"])


def test_hidden_size_is_not_shown_but_counts_as_available(ebm):
    ebm.quote("MM1", ask="5m showing 2m @ 99.54")
    assert ebm.asks == ["2m @ 99.54"]
    assert ebm.buy("PT1", "5m @ 99.54", "fok").fills == ["2m @ 99.54", "2m @ 99.54", "1m @ 99.54"]


def test_hidden_size_trades_before_a_worse_price(ebm):
    ebm.quote("MM1", ask="4m showing 2m @ 99.54")
    ebm.quote("MM2", ask="5m @ 99.55")
    assert ebm.buy("PT1", "5m @ 99.55").sellers == ["MM1", "MM1", "MM2"]


def test_a_side_is_topped_up_only_under_the_minimum_and_then_goes_to_the_back(belgium):
    belgium.quote("MM1", ask="30m showing 10m @ 99.54")
    belgium.quote("MM2", ask="5m @ 99.54")
    assert belgium.buy("PT1", "5m @ 99.54").sellers == ["MM1"]
    assert belgium.asks == ["10m @ 99.54"]
    assert belgium.buy("PT1", "2.5m @ 99.54").sellers == ["MM1"]
    assert belgium.asks == ["15m @ 99.54"]
    assert belgium.buy("PT1", "10m @ 99.54").sellers == ["MM2", "MM1"]


def test_an_aggressing_quote_uses_its_whole_size_and_rests_showing_its_visible_size(ebm):
    ebm.quote("MM1", ask="6m @ 99.54")
    assert ebm.quote("MM2", bid="10m showing 2m @ 99.54").fills == ["6m @ 99.54"]
    assert ebm.bids == ["2m @ 99.54"]
    assert ebm.quote_of("MM2").bid.size == 4_000_000


def test_depth_is_five_aggregated_levels_a_side_best_first(ebm):
    for n in range(1, 8):
        ebm.quote(f"MM{n}", f"{n}m @ 99.{50 - n}", f"{n}m @ 99.{50 + n}")
    ebm.quote("LP1", "9m showing 1.5m @ 99.48")
    assert ebm.bids == ["1m @ 99.49", "3.5m @ 99.48", "3m @ 99.47", "4m @ 99.46", "5m @ 99.45"]
    assert ebm.asks == ["1m @ 99.51", "2m @ 99.52", "3m @ 99.53", "4m @ 99.54", "5m @ 99.55"]


def test_one_bond_has_a_separate_book_on_each_market(italy):
    italy.quote("MM1", ask="5m @ 99.54")
    italy.market = "ebm"
    italy.quote("MM1", ask="3m @ 99.56")
    assert italy.buy("PT1", "8m @ 99.56").fills == ["3m @ 99.56"]
    italy.market = "italy-cash"
    assert italy.asks == ["5m @ 99.54"]
