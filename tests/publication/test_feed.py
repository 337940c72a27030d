"""The public feed, live and late, and BondVision's pre-trade waivers (EBM 6.4, BV 6.1)."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.protocol.membership.register import Membership
from terminal.protocol.wire import encode
from tests.scenario import first_isin
from tests.supervision.scenario import Supervised, with_bonds
from tests.venue.bondvision.dealing import BONDS, Dealing

COVERED = first_isin("COVERED", date(2030, 1, 1))
M = 1_000_000


@pytest.fixture
def bondvision():
    return Dealing(records=with_bonds(COVERED, *BONDS.values()))


def books(venue):
    return venue.venue.public.live(venue.market).books


def test_five_levels_and_the_last_trade_come_out_at_once_and_again_15_minutes_later():
    ebm = Supervised()
    for number in range(1, 8):
        ebm.quote(f"MM{number}", ask=f"20m showing 2m @ 99.5{number}")
    ebm.buy("PT3", "2m @ 99.51")
    live = ebm.venue.public.live("ebm")
    (book,) = live.books
    assert [size for _, size in book.asks] == [2 * M] * 5
    assert live.trades == (book.last,) and book.last.price == Decimal("99.51")
    assert b"MM" not in encode(live) and b"PT3" not in encode(live)

    ebm.wait(1)
    ebm.buy("PT3", "2m @ 99.51")
    assert len(ebm.venue.public.live("ebm", ebm.now.timestamp()).trades) == 1
    ebm.at("09:14:59")
    assert ebm.venue.public.delayed("ebm").books == ()
    ebm.at("09:15")
    assert ebm.venue.public.delayed("ebm") == live
    ebm.restart()
    assert ebm.venue.public.delayed("ebm").trades == live.trades
    ebm.at("09:15:30")
    late = ebm.venue.public.delayed("ebm")
    assert len(late.trades) == 2 and late.as_of == ebm.now - timedelta(minutes=15)


def test_quotes_are_published_only_while_they_are_executable(bondvision):
    bondvision.ask(legs=("buy 2m bund",))
    bondvision.answer("MM1", "99.54")
    bondvision.answer("MM2", "99.53")
    assert books(bondvision) == ()
    bondvision.start()
    (book,) = books(bondvision)
    assert (book.bids, book.asks) == ((), ((Decimal("99.53"), 2 * M), (Decimal("99.54"), 2 * M)))
    bondvision.extend()
    assert books(bondvision) == ()


def test_an_order_is_published_until_it_is_answered_but_an_inventory_quote_never(bondvision):
    bondvision.show("MM1", ask="99.54")
    assert books(bondvision) == ()
    bondvision.click("MM1", "buy 1m @ 99.54")
    assert books(bondvision)[0].bids == ((Decimal("99.54"), M),)
    bondvision.take("MM1", accept=False)
    assert books(bondvision) == ()


@pytest.mark.parametrize("size", ["3m", "5.5m"])
def test_from_the_specific_size_only_the_simple_average_shows(bondvision, size):
    bondvision.executing(legs=(f"sell {size} bund",), MM1="99.50", MM2="99.53")
    (book,) = books(bondvision)
    assert (book.bids, book.average_bid, book.average_ask) == ((), Decimal("99.515"), None)


@pytest.mark.parametrize(
    ("kind", "legs", "quote"),
    [
        ("outright", ("buy 6m bund",), "99.54"),
        ("outright", (f"buy 1m {COVERED}",), "99.54"),
        ("switch", ("sell 6m bund5", "buy 1m bund"), "101.20 99.54"),
    ],
)
def test_large_in_scale_illiquid_and_packages_with_such_a_leg_are_waived(
    bondvision, kind, legs, quote
):
    bondvision.executing(kind, legs, MM1=quote)
    assert books(bondvision) == ()


@pytest.mark.parametrize("firm", ["EU1", "MM1"])
def test_an_exempt_party_is_waived(bondvision, firm):
    bondvision.ledger.load(Membership(firm, "", 10 * M, exempt=True))
    bondvision.executing(legs=("buy 1m bund",), MM1="99.54")
    assert books(bondvision) == ()
