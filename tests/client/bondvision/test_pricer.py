"""Pricing by rule. The mid is 99.52, and a basis point is worth 0.0793."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from terminal.protocol.book import PullAll
from tests.scenario import BUND

ROUND = {"tier_bp": (1, 2, 3), "size_bp": 0, "skew_bp": 0}


def priced(dealer, leg="buy 10m bund", held=0, rules=None, **options):
    dealer.pricer.rules = replace(dealer.pricer.rules, **ROUND | (rules or {}))
    dealer.held[BUND] = held
    dealer.bv.ask(legs=[leg], **options)
    return dealer.pricer.leg(dealer.bv.rfq, 0)


@pytest.mark.parametrize(
    ("leg", "held", "rules", "basis_points"),
    [
        ("buy 10m bund", 0, {}, 2),
        ("sell 10m bund", 0, {}, -2),
        ("buy 10m bund", 0, {"tiers": {"EU1": 1}}, 1),
        ("buy 20m bund", 0, {"size_bp": 0.5}, 3),
        ("buy 10m bund", 10_000_000, {"skew_bp": 1}, 1),
        ("sell 10m bund", 10_000_000, {"skew_bp": 1}, -3),
        ("buy 10m bund", 90_000_000, {"skew_bp": 1}, 0),
    ],
)
def test_the_spread_follows_tier_size_and_position(dealer, leg, held, rules, basis_points):
    result = priced(dealer, leg, held, rules)
    valuation = dealer.view.valuations.of(result.listing)
    below_mid = valuation.yield_at(99.52) - valuation.yield_at(float(result.price))
    assert below_mid * 100 == pytest.approx(basis_points, abs=0.02)


def test_a_chosen_date_keeps_the_yield(dealer):
    later, rules = date(2027, 1, 20), {"tier_bp": (0, 0, 0)}
    dealer.book("89.50", "89.54")
    result = priced(dealer, rules=rules, settlement_date=later)
    valuations = dealer.view.valuations
    assert result.price > Decimal("89.55")
    assert valuations.on(BUND, later).yield_at(float(result.price)) == pytest.approx(
        valuations.of(result.listing).yield_at(89.52), abs=0.0002
    )


def test_the_risk_limit_stops_only_a_trade_that_adds_risk(dealer):
    assert "above your 25,000 limit" in priced(dealer, "sell 10m bund", 30_000_000).objection
    assert priced(dealer, "buy 10m bund", 50_000_000).objection == ""


def test_the_mid_is_the_interdealer_one_and_else_bondvisions(dealer):
    dealer.bv.make_mid("99.60")
    dealer.look()
    assert (dealer.mids.of(BUND).price, dealer.mids.of(BUND).market) == (Decimal("99.52"), "ebm")
    dealer.bv.send("MM9", PullAll())
    dealer.look()
    assert (dealer.mids.of(BUND).price, dealer.mids.of(BUND).market) == (Decimal("99.60"), "")
