import pytest

from terminal.client.imports.quote_sheets import QuoteSheet
from tests.files.samples import causes, reading, taken
from tests.scenario import BUND
from tests.venue.bondvision.dealing import BTP


def rows(content, **answers):
    return [
        f"{row.market} {row.reference} {row.level} {row.width} {row.size}"
        for row in taken(content, QuoteSheet, firm="MM1", **answers)
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "row"),
    [
        ("Bid;Ask;Size", "99.5;99.54;5", "italy-cash price 99.52 0.04 5000000"),
        ("Geld;Brief;Nennwert;Markt", "99,5;99,54;5000000;EBM", "ebm price 99.52 0.04 5000000"),
        ("Bid size;Bid;Offer;Offer size", "2;99.5;99.54;2", "italy-cash price 99.52 0.04 2000000"),
        ("Demande;Offre;Quantité", "99,5;99,54;5", "italy-cash price 99.52 0.04 5000000"),
        ("Yield;Width;Size", "3.6%;4;5m", "italy-cash yield 3.6 0.04 5000000"),
        ("Price;Width;Size", "99.5;4;5", "italy-cash price 99.5 0.04 5000000"),
        ("Width (cents);Size", "4;5", "italy-cash mid 0 0.04 5000000"),
    ],
)
def test_the_ways_to_give_a_row(headings, cells, row):
    assert rows(f"ISIN;{headings}\n{BTP};{cells}") == [row]


def test_a_width_or_a_yield_that_can_be_read_two_ways_is_asked():
    content = f"ISIN;Yield;Width;Size\n{BTP};0.036;0.04;5"
    asked = reading(content, QuoteSheet, firm="MM1").unanswered
    assert [each.name for each in asked] == ["widths", "rates"]
    assert rows(content, widths="price", rates="fraction") == ["italy-cash yield 3.6 0.04 5000000"]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("99.54;99.50;5", "The bid 99.54 is not below the ask 99.50"),
        ("99.5;;5", "It has no ask"),
        (";;5;;;4", "It has no price"),
        ("99.501;99.54;5", "tick"),
        ("99.5;99.54;0.5", "below the minimum of 1m"),
        ("99.5;99.54;5;10", "Its sizes differ"),
        ("99.5;99.54;5;;Italy", "You cannot quote both sides"),
    ],
)
def test_a_row_that_could_not_be_quoted_is_skipped(cells, cause):
    content = f"ISIN;Bid;Ask;Size;Ask size;Market;Width\n{BUND};{cells}"
    assert cause in causes(reading(content, QuoteSheet, firm="MM1"))[2]
