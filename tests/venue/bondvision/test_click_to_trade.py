"""Inventory quotes, executable orders (BV 4.6.2) and the BondVision mid."""

from decimal import Decimal

import pytest

from terminal.protocol.bondvision.inventory import (
    CancelExecutableOrder,
    InventoryLine,
    InventoryQuote,
    ShowInventory,
    WithdrawInventory,
)
from terminal.protocol.bondvision.rfq import Reply
from terminal.protocol.book import PullAll
from terminal.protocol.trades import TradeKind
from tests.scenario import BUND, refused
from tests.venue.bondvision.dealing import BTP, Dealing, shown


def offers_seen_by(bv, client):
    quotes = bv.known_to(client).all(InventoryQuote)
    return {quote.dealer: str(quote.ask.price) for quote in quotes if quote.ask}


def test_an_order_trades_only_when_its_dealer_accepts(bv):
    bv.show("MM1", "99.50", "99.54")
    assert not bv.click("MM1", "buy 5m @ 99.54").trades
    with refused("You were sent no executable order"):
        bv.take("MM2")
    (trade,) = bv.take("MM1").trades
    assert (trade.kind, trade.buyer, trade.seller) == (TradeKind.CLICK_TO_TRADE, "EU1", "MM1")
    assert (bv.order.status, bv.order.trade_id) == (Reply.ACCEPTED, trade.trade_id)


@pytest.mark.parametrize(
    ("event", "status"),
    [
        (lambda bv: bv.take("MM1"), Reply.ACCEPTED),
        (lambda bv: bv.take("MM1", accept=False), Reply.REJECTED),
        (lambda bv: bv.wait(15), Reply.LAPSED),
        (lambda bv: bv.send("EU1", CancelExecutableOrder(bv.order.key)), Reply.CANCELLED),
        (lambda bv: bv.send("EU1", PullAll()), Reply.CANCELLED),
        (lambda bv: bv.venue.stand_down("EU1", "Lost"), Reply.CANCELLED),
        (lambda bv: bv.restart(), Reply.CANCELLED),
        (lambda bv: bv.at("18:45"), Reply.CANCELLED),
    ],
)
def test_an_order_ends_once(event, status):
    bv = Dealing(at="18:44:50" if status is Reply.CANCELLED else "09:00")
    bv.show("MM1", ask="99.54")
    bv.click("MM1", "buy 5m @ 99.54")
    event(bv)
    with refused(f"Too late: the order is {status}"):
        bv.take("MM1")
    assert len(bv.trades) == (status is Reply.ACCEPTED)


@pytest.mark.parametrize(
    ("client", "dealer", "order", "cause"),
    [
        ("EU1", "MM1", "buy 5m @ 99.53", "MM1's offer is now 99.540, not 99.53"),
        ("EU1", "MM1", "buy 11m @ 99.54", "Size 11m is outside MM1's range: 1m to 10m"),
        ("EU1", "MM1", "buy 500k @ 99.54", "Size 500k is outside MM1's range"),
        ("EU1", "MM1", "buy 5m @ NaN", "Price NaN must be above 0"),
        ("EU1", "MM1", "sell 5m @ 99.54", "MM1 is showing you no bid"),
        ("EU1", "MM2", "buy 5m @ 99.54", "MM2 is showing you no offer"),
        ("EU2", "MM1", "buy 5m @ 99.54", "MM1 is showing you no offer"),
        ("MM2", "MM1", "buy 5m @ 99.54", "The Dealer role may not send executable orders"),
    ],
)
def test_an_order_is_at_the_price_shown_and_within_its_range(bv, client, dealer, order, cause):
    bv.show("MM1", ask="99.54 1m 10m")
    with refused(cause):
        bv.click(dealer, order, by=client)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({}, "A quote needs a bid, an ask or both"),
        ({"bid": "99.55", "ask": "99.54"}, "must be below the ask price"),
        ({"bid": "99.5 5m 1m"}, "size range runs backwards: 5m to 1m"),
        ({"ask": "99.5 50k"}, "Ask min size 50k is below the minimum"),
        ({"ask": "99.5", "to": ()}, "Choose at least one client"),
        ({"ask": "99.5", "to": ("EU1", "MM2")}, "MM2 is not an End User"),
    ],
)
def test_a_wrong_inventory_quote_is_refused_with_the_cause(bv, terms, cause):
    with refused(cause):
        bv.show("MM1", **terms)


def test_one_bad_line_refuses_the_sheet(bv):
    lines = (
        InventoryLine(BUND, ("EU1",), shown("99.5")),
        InventoryLine(BTP, ("EU1",), shown("0")),
    )
    with refused("BTP 3.45 02/36: Bid price 0 must be above 0"):
        bv.send("MM1", ShowInventory("bv-cash", lines))
    assert not bv.ledger.all(InventoryQuote)


def test_pre_market_quotes_are_the_dealers_own_until_the_open():
    bv = Dealing(at="07:45")
    bv.make_mid("99.52")
    bv.show("MM1", ask="99.54")
    assert (list(bv.known_to("EU1").all(InventoryQuote)), bv.mid) == ([], None)
    bv.at("08:00")
    assert (offers_seen_by(bv, "EU1"), bv.mid) == ({"MM1": "99.540"}, Decimal("99.52"))


@pytest.mark.parametrize(
    "event",
    [
        lambda bv: bv.send("MM1", WithdrawInventory("bv-cash", (BUND,))),
        lambda bv: bv.send("MM1", WithdrawInventory("bv-cash")),
        lambda bv: bv.send("MM1", PullAll()),
        lambda bv: bv.venue.stand_down("MM1", "Your connection was lost"),
        lambda bv: bv.restart(),
        lambda bv: bv.at("18:45"),
    ],
)
def test_a_quote_taken_away_leaves_the_client_nothing_and_the_dealer_its_terms(bv, event):
    bv.show("MM1", ask="99.54")
    event(bv)
    bv.wait(0)
    assert offers_seen_by(bv, "EU1") == {}
    (own,) = bv.known_to("MM1").all(InventoryQuote)
    assert (own.status, own.ask) == ("withdrawn", shown("99.54"))


def test_the_mid_is_the_middle_of_the_medians_of_at_least_three_dealers(bv):
    bv.show("MM1", "99.50", "99.54")
    bv.show("MM2", "99.48", "99.60", to=("EU2",))
    bv.show("MM3", bid="99.40")
    assert bv.mid is None
    bv.show("MM3", "99.40", "99.56")
    assert bv.mid == Decimal("99.52")
    bv.show("MM4", "99.49", "99.55")
    assert bv.mid == (Decimal("99.485") + Decimal("99.555")) / 2
    bv.send("MM4", PullAll())
    bv.send("MM3", PullAll())
    assert bv.mid is None
