"""The sizes and prices that each book takes (EBM 4.4, IT 4, AM 4.4)."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from terminal.protocol.book import Order
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import BondOverride, Rulebook
from tests.scenario import BUND, Scenario, amended, cash_book, first_isin, refused

MILLIONS = pytest.mark.parametrize(
    ("market", "min_quote", "min_trade", "increment"),
    [
        ("ebm", 1, 1, 0.5),
        ("italy-cash", 2, 2, 0.5),
        ("belgium", 5, 2.5, 0.5),
        ("finland", 5, 2.5, 0.5),
        ("denmark", 20, 20, 5),
    ],
)


@MILLIONS
def test_a_valid_size_is_the_minimum_plus_whole_increments(market, min_quote, min_trade, increment):
    book = cash_book(market)
    entries = [
        (min_trade, lambda size: book.buy("PT1", f"{size} @ 99.50")),
        (min_quote, lambda size: book.quote("MM1", ask=f"{size} @ 99.54")),
        (min_quote, lambda size: book.quote("MM1", f"{size} @ 99.50", "50m @ 99.54")),
        (min_quote, lambda size: book.quote("MM1", ask=f"50m showing {size} @ 99.54")),
    ]
    for minimum, enter in entries:
        assert enter(minimum).records and enter(minimum + increment).records
        with refused(f"is below the minimum of {minimum}m"):
            enter(minimum - increment)
        with refused(f"must be {minimum}m plus whole increments"):
            enter(minimum + increment / 2)


def test_a_refused_size_names_its_field_and_the_article(ebm):
    with refused("Ask visible size 500k is below the minimum of 1m (EBM 4.4)") as caught:
        ebm.quote("MM1", "5m @ 99.50", "5m showing 500k @ 99.54")
    assert caught.value.refusal.field == "ask.visible"
    with refused("Bid visible size 6m is more than its size of 5m"):
        ebm.quote("MM1", bid="5m showing 6m @ 99.50")
    with refused("Size 9000m is above the maximum"):
        ebm.buy("PT1", "9bn @ 99.54")


def test_single_sided_quotes_have_their_own_minimum(ebm):
    sizes = replace(ebm.listing.sizes, min_one_sided_quote=3_000_000)
    book = Scenario(records=amended("ebm", sizes=sizes))
    book.quote("MM1", "1m @ 99.50", "1m @ 99.54")
    with refused("Bid size 1m is below the minimum of 3m"):
        book.quote("MM2", bid="1m @ 99.50")


def test_a_rulebook_can_override_one_bond():
    override = BondOverride(min_quote=10_000_000, tick=Decimal("0.005"))
    book = Scenario(records=amended("ebm", bonds={BUND: override}))
    with refused("below the minimum of 10m"):
        book.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    book.quote("MM1", "10m @ 99.505", "10m @ 99.54")
    assert book.bids == ["10m @ 99.505"]
    book.isin = first_isin("OAT")
    assert (book.listing.sizes.min_quote, book.listing.tick) == (1_000_000, Decimal("0.01"))


def test_the_tick_is_a_cent(ebm):
    with refused("Price 99.545 is not a multiple of the tick, 0.01"):
        ebm.buy("PT1", "5m @ 99.545")
    with refused("Bid price 99.505 is not a multiple"):
        ebm.quote("MM1", bid="5m @ 99.505")


def test_the_tick_is_a_tenth_of_a_cent_under_two_years():
    october_2028 = "DE000BU25018"
    two_years_to_run = Scenario("ebm", october_2028, day=date(2026, 10, 19))
    with refused("not a multiple of the tick, 0.01"):
        two_years_to_run.quote("MM1", ask="5m @ 99.545")
    two_years_to_run.at("09:00", date(2026, 10, 20))
    two_years_to_run.quote("MM1", ask="5m @ 99.545")
    assert two_years_to_run.asks == ["5m @ 99.545"]


def test_a_price_is_reported_with_the_decimals_of_its_tick(ebm):
    ebm.quote("MM1", ask="5m @ 99.5")
    outcome = ebm.buy("PT1", "2m @ 99.50000")
    assert outcome.fills == ["2m @ 99.50"]
    assert str(outcome.last(Order).price) == "99.50"


@pytest.mark.parametrize(
    "price",
    ["0", "-99.5", "NaN", "sNaN", "Infinity", "1E+999999", "1E-999999", "99.5" + "0" * 40 + "1"],
)
def test_an_absurd_price_is_refused_plainly(ebm, price):
    with refused("Price ") as caught:
        ebm.buy("PT1", f"5m @ {price}")
    assert caught.value.refusal.field == "price"
    with refused("Ask price "):
        ebm.quote("MM1", "5m @ 99.40", f"5m @ {price}")


def test_a_quote_needs_a_side_and_a_bid_below_its_offer(ebm):
    with refused("A quote needs a bid, an ask or both"):
        ebm.quote("MM1")
    for bid in ("99.54", "99.55"):
        with refused(f"Bid price {bid} must be below the ask price 99.54"):
            ebm.quote("MM1", f"5m @ {bid}", "5m @ 99.54")


def test_a_refused_quote_leaves_the_earlier_one(ebm):
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    with refused("Ask size"):
        ebm.quote("MM1", "9m @ 99.51", "100k @ 99.53")
    ebm.wait(1)
    assert (ebm.bids, ebm.asks) == (["5m @ 99.50"], ["5m @ 99.54"])


def test_each_market_lists_its_own_classes(ebm):
    listed = {market: set() for market in ebm.ledger.table(Rulebook)}
    for listing in ebm.ledger.all(Listing):
        listed[listing.market].add((listing.bond_type, listing.currency))
    italian = {(kind, "EUR") for kind in ("BTP", "BTPEI", "CCTEU", "BOT")}
    others = ("BUND", "OAT", "BONO", "DSL", "OLO", "RFGB", "SUPRA", "COVERED")
    assert listed["italy-cash"] == italian
    assert listed["ebm"] == italian | {(kind, "EUR") for kind in others}
    assert listed["belgium"] == {("OLO", "EUR")}
    assert listed["finland"] == {("RFGB", "EUR")}
    assert listed["denmark"] == {("DGB", "DKK")}


@pytest.mark.parametrize(
    ("market", "isin", "cause"),
    [
        ("ebm", "DE000BU2Z065", "ISIN 'DE000BU2Z065' is not valid"),
        ("ebm", "US0378331005", "ISIN US0378331005 is not a bond of this venue"),
        ("belgium", BUND, "Bund 2.90 02/36, is not listed on Belgium"),
        ("spain", BUND, "There is no market 'spain'; there are italy-cash, ebm"),
    ],
)
def test_a_wrong_bond_or_market_is_named(market, isin, cause):
    with refused(cause):
        Scenario(market, isin).buy("PT1", "5m @ 99.54")
