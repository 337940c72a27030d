from decimal import Decimal

import pytest

from terminal.rules.offbook.mid_price import Mid, MidSource, mid_of
from tests.offbook.scenario import OffBook
from tests.scenario import first_isin


def test_the_mid_is_halfway_between_the_best_prices_even_on_a_half_tick(ebm):
    assert ebm.mid == Mid(Decimal("99.52"), MidSource.BOOK)
    ebm.quote("MM2", bid="1m @ 99.51")
    assert ebm.mid.price == Decimal("99.525")


def test_a_terminal_works_out_the_same_mid_as_the_venue(ebm):
    assert mid_of(ebm.seen_by("PT1"), ebm.listing) == ebm.mid


@pytest.mark.parametrize(
    ("bid", "ask", "why"),
    [
        ("5m @ 99.50", "5m @ 100.00", ""),
        ("5m @ 99.50", "5m @ 100.01", "The book's spread of 0.51 is wider than 0.50"),
        ("4.5m @ 99.50", "5m @ 99.54", "The book's bids show 4.5m of the 5m needed"),
        ("5m @ 99.50", "20m showing 2m @ 99.54", "The book's offers show 2m of the 5m needed"),
        ("5m @ 99.50", None, "The book has no offer"),
        (None, "5m @ 99.54", "The book has no bid"),
    ],
)
def test_a_mid_needs_visible_depth_and_a_narrow_spread(italy, bid, ask, why):
    italy.quote("MM1", bid=bid, ask=ask)
    assert (italy.mid.price is None, italy.mid.why) == (bool(why), why)


def test_depth_adds_up_over_the_levels(italy):
    italy.quote("MM1", bid="2m @ 99.50", ask="5m @ 99.54")
    italy.quote("MM2", bid="3m @ 99.40")
    assert italy.mid.price == Decimal("99.52")


def test_a_crossed_book_has_no_mid():
    italy = OffBook("italy-cash", first_isin("BTP"), at="08:05")
    italy.quote("MM1", bid="5m @ 99.55")
    italy.quote("MM2", ask="5m @ 99.54")
    assert italy.mid == Mid(None, None, "The book is crossed")


@pytest.mark.parametrize(
    ("market", "bond"),
    [("ebm", "BUND"), ("belgium", "OLO"), ("finland", "RFGB"), ("denmark", "DGB")],
)
def test_ebm_and_the_domestic_markets_fall_back_on_bondvision(market, bond):
    venue = OffBook(market, first_isin(bond))
    assert venue.mid.why == "The book is empty, and too few dealers are quoting on BondVision"
    venue.dealers_quote("99.501", "99.540")
    assert venue.mid == Mid(Decimal("99.5205"), MidSource.BONDVISION, "The book is empty")


def test_a_sound_book_comes_before_bondvision(ebm):
    ebm.dealers_quote("99.60", "99.64")
    assert ebm.mid == Mid(Decimal("99.52"), MidSource.BOOK)


def test_italy_has_no_fallback(italy):
    italy.quote("MM1", bid="5m @ 99.50")
    italy.dealers_quote("99.50", "99.54")
    assert italy.mid == Mid(None, None, "The book has no offer")
