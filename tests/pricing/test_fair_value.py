from decimal import Decimal

import pytest

from terminal.pricing.fair_value import bv_cash, bv_mid, poll_2018, poll_2020
from terminal.protocol.errors import PlainError

WORKED = "108.60/109.60 108.50/109.65 107.90/109.50 108.25/109.30 108.30/109.20"


def prices(text):
    return [Decimal(price) for price in text.split()]


def quotes(text):
    return [tuple(prices(quote.replace("/", " "))) for quote in text.split()]


def figures(band):
    return [band.bid, band.ask, band.low, band.high]


def test_the_2018_poll_drops_the_quotes_with_the_best_bid_and_best_offer():
    band = poll_2018(quotes(WORKED))
    assert figures(band) == prices("108.22 109.48 107.59 110.11")
    assert band.discarded_bids == band.discarded_offers == (0, 4)


def test_the_2020_poll_drops_the_extremes_of_each_side():
    band = poll_2020(quotes(WORKED))
    assert figures(band) == prices("108.35 109.47 107.79 110.03")
    assert (band.discarded_bids, band.discarded_offers) == ((0, 2), (1, 4))


def test_among_tied_quotes_the_2018_poll_drops_the_tightest():
    assert poll_2018(quotes("100/103 100/102 98/101 99/101")).discarded_bids == (1, 3)


def test_a_quote_that_is_best_on_both_sides_is_the_only_one_dropped():
    assert poll_2018(quotes("99/102 100/101 100/103")).discarded_bids == (1,)


@pytest.mark.parametrize(("poll", "dropped"), [(poll_2018, 1), (poll_2020, 2)])
def test_identical_quotes_still_give_a_value(poll, dropped):
    band = poll(quotes("99/100 99/100 99/100"))
    assert figures(band) == prices("99 100 98.5 100.5")
    assert len(set(band.discarded_bids)) == dropped


def test_an_average_rounds_half_up_and_the_band_is_not_rounded():
    band = poll_2020(quotes("98/99.5 99.00/100.004 99.01/100.005 99.4/101"))
    assert figures(band) == prices("99.01 100.00 98.515 100.495")


@pytest.mark.parametrize("poll", [poll_2018, poll_2020])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("99/100 " * 2, "three to five quotes, not 2"),
        ("99/100 " * 6, "three to five quotes, not 6"),
        ("99/100 101/100 99/100", "bid of quote 2, 101, is above its offer"),
        ("99/100 99/100 0/100", "bid of quote 3 must be above 0"),
        ("99/NaN 99/100 99/100", "offer of quote 1 must be above 0"),
    ],
)
def test_an_unusable_poll_is_refused(poll, text, cause):
    with pytest.raises(PlainError, match=cause):
        poll(quotes(text))


def test_only_a_price_beyond_the_band_and_against_the_requester_is_off():
    band = poll_2020(quotes(WORKED))
    tried = prices("107.78 107.79 110.03 110.04")
    assert [p for p in tried if band.is_off(p, requester_bought=True)] == prices("110.04")
    assert [p for p in tried if band.is_off(p, requester_bought=False)] == prices("107.78")


def test_the_mid_band_is_the_average_spread_times_the_factor_wide():
    band = bv_mid(*prices("99.50 0.04 3"))
    assert [band.low, band.high] == prices("99.44 99.56")
    assert not band.is_off(band.high, requester_bought=True)


def test_the_published_bund_must_be_off_by_at_least_61_ticks():
    band = bv_cash(prices("110.1 109 110.2 112 110.3"), Decimal("8.71191"), 9.5)
    assert (band.fair_value, band.ticks, band.discarded) == (Decimal("110.2"), 61, (1, 3))
    assert band.is_off(Decimal("110.81"), requester_bought=True)
    assert band.is_off(Decimal("109.59"), requester_bought=False)
    assert not band.is_off(Decimal("110.80"), requester_bought=True)


@pytest.mark.parametrize(
    ("bpv", "years", "ticks"), [("6.05", 6.5, 61), ("6.05", 6.51, 42), ("0.01", 0.01, 1)]
)
def test_bondvision_allows_ten_basis_points_up_to_six_and_a_half_years(bpv, years, ticks):
    assert bv_cash(prices("100 " * 5), Decimal(bpv), years).ticks == ticks


@pytest.mark.parametrize("count", [2, 6])
def test_bondvision_needs_three_to_five_prices(count):
    with pytest.raises(PlainError, match="three to five prices"):
        bv_cash(prices("100 " * count), Decimal(5), 5)
