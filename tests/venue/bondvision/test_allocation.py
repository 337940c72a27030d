"""An end user splits a trade across its accounts until 18:50 (BV 4.3)."""

import pytest
from msgspec.structs import replace

from terminal.protocol.bondvision.allocation import Allocate, Allocation
from terminal.protocol.trades import TradeStatus
from tests.scenario import refused

PARTS = {"Fund A": 3_000_000, "Fund B": 2_000_000}


@pytest.fixture
def trade(bv):
    bv.executing(MM1="99.54")
    return bv.accept("MM1").trades[0]


def test_an_allocation_reaches_both_parties_and_replaces_the_last(bv, trade):
    bv.send("EU1", Allocate(trade.key, {"Fund A": 5_000_000}))
    bv.send("EU1", Allocate(trade.key, PARTS))
    assert [firm for firm in bv.heard if bv.known_to(firm).all(Allocation)] == ["MM1", "EU1", "OPS"]
    bv.restart()
    assert bv.ledger.get(Allocation, trade.key).parts == PARTS


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"A": 3_000_000, "B": 1_500_000}, "add up to 4.5m, and the trade is 5m: 500k short"),
        ({"A": 3_000_000, "B": 3_000_000}, "1m too much"),
        ({"A": 6_000_000, "B": -1_000_000}, "The part for B must be above 0"),
        ({"": 5_000_000}, "needs a printable name"),
        ({"A\nB": 5_000_000}, "needs a printable name"),
        ({}, "between 1 and 50 accounts, not 0"),
    ],
)
def test_wrong_parts_are_refused_with_the_cause(bv, trade, parts, cause):
    with refused(cause):
        bv.send("EU1", Allocate(trade.key, parts))


def test_only_the_client_of_a_standing_trade_allocates_it(bv, trade):
    with refused("The Dealer role may not allocate trades"):
        bv.send("MM1", Allocate(trade.key, PARTS))
    with refused("You have no trade"):
        bv.send("EU2", Allocate(trade.key, PARTS))
    bv.ledger.put(replace(trade, status=TradeStatus.CANCELLED))
    with refused("was cancelled"):
        bv.send("EU1", Allocate(trade.key, PARTS))


def test_the_split_only_phase_takes_allocations_and_nothing_else(bv, trade):
    bv.at("18:45")
    with refused("in its split-only phase"):
        bv.ask()
    assert bv.send("EU1", Allocate(trade.key, PARTS)).of(Allocation)
    bv.at("18:50")
    with refused("BondVision is closed"):
        bv.send("EU1", Allocate(trade.key, PARTS))
