from decimal import Decimal

import pytest

from terminal.client.bondvision.sheet import SheetLine, starting_lines
from terminal.protocol.bondvision.inventory import ShowInventory
from terminal.protocol.book import PullAll
from tests.scenario import BUND


def show(dealer, **terms):
    line = SheetLine(isin=BUND, clients=("EU1",), **terms)
    dealer.bv.send("MM1", ShowInventory("bv-cash", (dealer.sheet.priced(line),)))
    dealer.sheet.keep(line)
    dealer.look()


def prices(dealer):
    quote = dealer.sheet.quote(BUND)
    return f"{quote.bid.price} {quote.ask.price}"


@pytest.mark.parametrize(
    ("terms", "before", "after"),
    [
        ({"spread_bp": 0.5}, "99.480 99.560", "99.580 99.660"),
        ({"spread_bp": 0}, "99.519 99.521", "99.619 99.621"),
        ({"spread_bp": None, "bid": Decimal(99), "ask": Decimal(100)}, *["99.000 100.000"] * 2),
    ],
)
def test_a_line_follows_the_mid_or_stands_still(dealer, terms, before, after):
    show(dealer, **terms)
    dealer.run(4)
    assert (prices(dealer), dealer.sent) == (before, [])
    dealer.book("99.60", "99.64")
    dealer.run(4)
    assert prices(dealer) == after


def test_a_line_is_withdrawn_when_its_mid_goes_stale(dealer):
    show(dealer)
    dealer.run(125)
    assert not dealer.sheet.is_shown(BUND)
    assert dealer.sheet.notes[BUND] == "Stale mid for Bund 2.90 02/36"


def test_a_price_that_overtakes_pull_all_is_taken_back(bv, dealer):
    show(dealer)
    dealer.book("99.60", "99.64")
    dealer.think()
    dealer.sheet.stop(dealer.sheet.lines)
    bv.send("MM1", PullAll())
    dealer.deliver()
    assert dealer.sheet.is_shown(BUND)
    dealer.run()
    assert not dealer.sheet.is_shown(BUND)


def test_a_new_sheet_holds_benchmarks_and_shows_nothing(dealer):
    lines = starting_lines(dealer.view, ("EU1",))
    assert len(lines) == 8
    assert not any(dealer.sheet.is_shown(line.isin) for line in lines)
