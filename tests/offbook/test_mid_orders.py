from datetime import date
from decimal import Decimal

import pytest

from terminal.protocol.book import PullAll
from terminal.protocol.offbook.mid_price import CancelMidOrder, MidOrder, ResumeMidOrder
from terminal.protocol.refusals import Refused
from tests.offbook.scenario import OffBook
from tests.scenario import first_isin


def test_orders_cross_at_the_mid_and_leave_the_book_alone(ebm):
    assert not ebm.at_mid("PT1", "buy", "20m @ 99.60").trades
    outcome = ebm.at_mid("PT2", "sell", "8m @ 99.40")
    assert (outcome.fills, outcome.buyers, outcome.sellers) == (["8m @ 99.52"], ["PT1"], ["PT2"])
    assert (outcome.trades[0].kind, outcome.trades[0].aggressor) == ("mid-price", "sell")
    assert (ebm.mid_order("PT1").status, ebm.mid_order("PT1").left) == ("stored", 12_000_000)
    assert (ebm.bids, ebm.asks) == (["10m @ 99.50"], ["10m @ 99.54"])


@pytest.mark.parametrize("kind", ["fas", "fok"])
@pytest.mark.parametrize(
    ("market", "bond"),
    [("italy-cash", "BTP"), ("belgium", "OLO"), ("finland", "RFGB"), ("denmark", "DGB")],
)
def test_every_order_book_has_both_kinds(market, bond, kind):
    venue = OffBook(market, first_isin(bond))
    venue.quote("MM1", bid="20m @ 99.50", ask="20m @ 99.53")
    venue.at_mid("PT1", "buy", "50m @ 99.52")
    assert venue.at_mid("PT2", "sell", "50m @ 99.51", kind).fills == ["50m @ 99.515"]


def test_time_comes_first_whatever_the_limit_and_a_part_fill_keeps_its_place(ebm):
    ebm.at_mid("PT1", "buy", "20m @ 99.52")
    ebm.at_mid("PT2", "buy", "20m @ 99.90")
    assert ebm.at_mid("LP1", "sell", "10m @ 99.52").buyers == ["PT1"]
    assert ebm.at_mid("LP1", "sell", "20m @ 99.52").buyers == ["PT1", "PT2"]


def test_stored_orders_are_tried_again_when_the_mid_moves(ebm):
    ebm.at_mid("PT1", "buy", "10m @ 99.51")
    assert not ebm.at_mid("PT2", "sell", "10m @ 99.40").trades
    assert not ebm.quote("MM2", ask="1m @ 99.53").trades
    assert ebm.quote("MM2", ask="1m @ 99.52").fills == ["10m @ 99.51"]


def test_they_wait_while_there_is_no_mid_and_cross_at_bondvisions(ebm):
    ebm.quote("MM1", bid="10m @ 99.50")
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    assert not ebm.at_mid("PT2", "sell", "10m @ 99.40").trades
    assert ebm.dealers_quote("99.501", "99.540").fills == ["10m @ 99.5205"]


def test_fill_or_kill_takes_all_or_changes_nothing(ebm):
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    ebm.at_mid("PT2", "buy", "10m @ 99.60")
    [killed] = ebm.at_mid("LP1", "sell", "30m @ 99.40", "fok").records
    assert (killed.status, killed.note) == ("killed", "It could not be filled in full")
    assert ebm.at_mid("LP1", "sell", "20m @ 99.40", "fok").buyers == ["PT1", "PT2"]
    assert ebm.mid_order("LP1").average_price == Decimal("99.52")


def test_a_killed_order_says_when_the_mid_was_the_cause(italy):
    italy.at_mid("PT1", "buy", "10m @ 99.51", "fok")
    assert italy.mid_order("PT1").note == "The mid of 99.52 was beyond the limit"
    italy.quote("MM1", bid="10m @ 99.50")
    italy.at_mid("PT1", "buy", "10m @ 99.60", "fok")
    assert italy.mid_order("PT1").note == "No mid. The book has no offer"


def test_a_liquid_bond_crosses_at_exactly_large_in_scale(ebm):
    with pytest.raises(Refused, match=r"5.5m is below 6m, the large-in-scale threshold \(EBM 4.7"):
        ebm.at_mid("PT1", "buy", "5.5m @ 99.60")
    ebm.at_mid("PT1", "buy", "6m @ 99.60", at_least="6m")
    assert ebm.at_mid("PT2", "sell", "6m @ 99.40").fills == ["6m @ 99.52"]


def test_an_illiquid_bond_has_its_own_minimum(illiquid):
    with pytest.raises(Refused, match="minimum for an illiquid bond"):
        illiquid.at_mid("PT1", "buy", "2m @ 99.60")
    assert illiquid.at_mid("PT1", "buy", "2.5m @ 99.60").last(MidOrder).min_execution == 2_500_000


@pytest.mark.parametrize(
    ("text", "at_least", "cause"),
    [
        ("20m @ 99.60", "5.5m", r"Minimum execution size 5\.5m is below 6m"),
        ("20m @ 99.60", "25m", "more than the order's size"),
        ("20m @ 99.605", None, "multiple of the tick"),
        ("20m @ Infinity", None, "must be above 0"),
    ],
)
def test_bad_terms_are_refused_with_the_cause(ebm, text, at_least, cause):
    with pytest.raises(Refused, match=cause):
        ebm.at_mid("PT1", "buy", text, at_least=at_least)


def test_an_order_with_a_higher_minimum_is_passed_over_and_keeps_its_place(ebm):
    ebm.at_mid("PT1", "buy", "30m @ 99.60", at_least="15m")
    ebm.at_mid("PT2", "buy", "30m @ 99.60")
    assert ebm.at_mid("LP1", "sell", "14.5m @ 99.40").buyers == ["PT2"]
    assert ebm.at_mid("LP1", "sell", "15m @ 99.40").buyers == ["PT1"]


def test_a_remainder_below_the_minimum_is_cancelled(ebm):
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    ebm.at_mid("PT2", "sell", "6m @ 99.40")
    order = ebm.mid_order("PT1")
    assert (order.status, order.filled) == ("cancelled", 6_000_000)
    assert order.note == "The 4m left was below the minimum execution size"


def test_nobody_trades_with_themselves(ebm):
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    assert not ebm.at_mid("PT1", "sell", "10m @ 99.40").trades
    assert ebm.at_mid("PT2", "sell", "10m @ 99.40").buyers == ["PT1"]


def test_a_firm_stores_a_limited_number_in_a_bond(ebm):
    for _ in range(10):
        ebm.at_mid("PT1", "buy", "10m @ 99.60")
    with pytest.raises(Refused, match="You have 10 stored orders"):
        ebm.at_mid("PT1", "buy", "10m @ 99.60")


def test_only_its_owner_cancels_an_order_and_only_once(ebm):
    cancel = CancelMidOrder(ebm.at_mid("PT1", "buy", "10m @ 99.60").last(MidOrder).order_id)
    with pytest.raises(Refused, match="You have no mid-price order"):
        ebm.send("PT2", cancel)
    ebm.send("PT1", cancel)
    with pytest.raises(Refused, match="already cancelled"):
        ebm.send("PT1", cancel)
    assert not ebm.at_mid("PT2", "sell", "10m @ 99.40").trades


def test_pull_all_cancels_stored_and_suspended_orders(ebm):
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    ebm.lose_connection("PT1")
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    assert [order.status for order in ebm.send("PT1", PullAll()).of(MidOrder)] == ["cancelled"] * 2


def test_a_lost_connection_suspends_an_order_and_resuming_takes_a_new_place(ebm):
    first = ebm.at_mid("PT1", "buy", "10m @ 99.60").last(MidOrder)
    ebm.at_mid("PT2", "buy", "10m @ 99.60")
    assert ebm.lose_connection("PT1").last(MidOrder).status == "suspended"
    ebm.send("PT1", ResumeMidOrder(first.order_id))
    assert ebm.at_mid("LP1", "sell", "20m @ 99.40").buyers == ["PT2", "PT1"]


def test_after_a_restart_an_order_is_suspended_with_its_fills_and_numbering_goes_on(ebm):
    ebm.at_mid("PT1", "buy", "20m @ 99.60")
    ebm.at_mid("PT2", "sell", "10m @ 99.40")
    order = ebm.restart().last(MidOrder)
    assert (order.status, order.left) == ("suspended", 10_000_000)
    ebm.quote("MM1", bid="10m @ 99.50", ask="10m @ 99.54")
    outcome = ebm.at_mid("PT2", "sell", "10m @ 99.40")
    assert (outcome.trades, outcome.last(MidOrder).order_id) == ([], "M261221-PT2-0002")
    assert ebm.send("PT1", ResumeMidOrder(order.order_id)).fills == ["10m @ 99.52"]


def test_the_close_cancels_every_order_and_none_returns_next_day(ebm):
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    assert ebm.at("17:30").last(MidOrder).note == "The market closed"
    ebm.at("09:00", date(2026, 12, 22))
    ebm.quote("MM1", bid="10m @ 99.50", ask="10m @ 99.54")
    assert not ebm.at_mid("PT2", "sell", "10m @ 99.40").trades


def test_an_order_tells_its_outcome_in_words(ebm):
    def outcome(firm, *order):
        ebm.at_mid(firm, *order)
        return ebm.mid_order(firm).outcome

    assert outcome("PT1", "buy", "10m @ 99.60", "fok") == "Killed: it could not be filled in full"
    assert outcome("PT1", "buy", "10m @ 99.60") == "10m stored"
    assert outcome("PT2", "sell", "25m @ 99.40") == "Filled 10m at 99.52; 15m stored"
    assert outcome("PT1", "buy", "10m @ 99.60") == "Filled 10m at 99.52"
