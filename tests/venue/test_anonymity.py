"""What each participant is told of a quote and of a trade (EBM 4.6 and 6.1, IT 14, AM 4.6)."""

from datetime import date

import pytest

from terminal.protocol.book import Order, Quote
from terminal.protocol.directory import Participant
from terminal.protocol.trades import Print, Trade
from terminal.protocol.wire import encode
from terminal.venue.audience import snapshot
from tests.scenario import Scenario, first_isin


def told(book, firm, kind):
    """On the feed, and then in a snapshot."""
    again = snapshot(book.ledger, book.ledger.get(Participant, firm))
    return [record for record in (*book.heard[firm], *again) if isinstance(record, kind)]


@pytest.mark.parametrize(
    ("market", "bond_type", "buyer", "cleared"),
    [
        ("italy-cash", "BTP", "PT1", True),
        ("italy-cash", "BTP", "PT3", True),  # Italy is always anonymous
        ("ebm", "BUND", "PT1", True),
        ("ebm", "BUND", "PT3", False),  # PT3 is no CCP member
        ("ebm", "COVERED", "PT1", False),  # The CCP takes no covered bonds
        ("belgium", "OLO", "PT1", True),
        ("finland", "RFGB", "PT3", False),
        ("denmark", "DGB", "PT1", False),
    ],
)
def test_a_cleared_trade_shows_the_ccp_and_any_other_shows_names(market, bond_type, buyer, cleared):
    book = Scenario(market, first_isin(bond_type, date(2030, 1, 1)))
    book.quote("MM1", ask="20m @ 99.54")
    book.buy(buyer, "20m @ 99.54")

    def parties(viewer):
        return {(trade.buyer, trade.seller) for trade in told(book, viewer, Trade)}

    assert parties(buyer) == {(buyer, "CCP" if cleared else "MM1")}
    assert parties("MM1") == {("CCP" if cleared else buyer, "MM1")}
    assert parties("OPS") == {(buyer, "MM1")}
    assert parties("MM2") == set()


def test_everyone_else_sees_depth_and_the_last_trade_without_names(ebm):
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.buy("PT3", "2m @ 99.54")
    assert {(str(each.price), each.size) for each in told(ebm, "MM2", Print)} == {
        ("99.54", 2_000_000)
    }
    assert told(ebm, "MM2", Quote | Order) == []
    assert b"MM1" not in encode(ebm.heard["MM2"]) and b"PT3" not in encode(ebm.heard["MM2"])


def test_only_its_owner_is_told_of_hidden_size(ebm):
    ebm.quote("MM1", ask="77m showing 2m @ 99.54")
    assert b"77000000" in encode(told(ebm, "MM1", Quote))
    for viewer in ("MM2", "PT1", "OPS"):
        assert b"77000000" not in encode(told(ebm, viewer, object))


def test_a_change_of_hidden_size_alone_tells_no_rival_anything(ebm):
    ebm.quote("MM1", ask="20m showing 2m @ 99.54")
    ebm.wait(1)
    ebm.heard.clear()
    ebm.quote("MM1", ask="10m showing 2m @ 99.54")
    assert ebm.heard["MM1"] and not ebm.heard["MM2"]
