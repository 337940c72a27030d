"""Ranking, hit ratios, BPV weighting, yield spreads and the composite."""

import pytest

from terminal.client.bondvision.composite import Composites
from terminal.client.bondvision.scores import (
    all_results,
    hit_ratios_by_bond,
    hit_ratios_by_client,
    rank_dealers,
)
from terminal.client.bondvision.weighting import weighted_sizes
from terminal.protocol.base import Side
from terminal.protocol.book import PullAll
from terminal.rules.bondvision.yields import LotYields
from terminal.rules.permissions import find_listing
from tests.scenario import BUND, refused
from tests.venue.bondvision.dealing import BUND_2Y, BUND_5Y, SWITCH, prices

MIDS = {"bund2": "100.05", "bund5": "99.50", "bund": "99.52"}


@pytest.fixture
def history(bv):
    bv.executing(MM1="99.55", MM3="99.54")
    bv.accept("MM3")
    bv.executing("switch", SWITCH, MM1="99.50 99.54", MM2="99.40 99.60", MM3="99.50 99.54")
    bv.accept("MM1")
    bv.executing(MM1="99.56", MM3="99.54")
    bv.give_up()


def test_dealers_are_ranked_by_how_often_they_were_best(client, history):
    client.look()
    ranked = rank_dealers(all_results(client.view), ["MM1", "MM2", "MM3", "MM4"])
    assert [(s.subject, s.asked, s.quoted, s.best, s.won) for s in ranked] == [
        ("MM3", 3, 3, 3, 1),
        ("MM1", 3, 3, 1, 1),
        ("MM4", 0, 0, 0, 0),
        ("MM2", 3, 1, 0, 0),
    ]


def test_a_hit_ratio_counts_only_what_traded(dealer, history):
    dealer.look()
    results = all_results(dealer.view)
    score = hit_ratios_by_client(results, "MM1")["EU1"]
    assert (score.asked, score.covered, score.hit_ratio, score.volume) == (3, 1, 0.5, 15_000_000)
    by_bond = hit_ratios_by_bond(results, "MM1")
    assert (by_bond[BUND].hit_ratio, by_bond[BUND_5Y].hit_ratio) == (0.5, 1)


@pytest.fixture
def curve(bv, client):
    for bond, mid in MIDS.items():
        bv.make_mid(mid, bond)
    client.look()
    return [find_listing(client.view, "bv-cash", isin) for isin in (BUND_2Y, BUND_5Y, BUND)]


def change_of_value(client, listing, mid, size):
    """For one basis point more yield, by repricing."""
    valuation = client.view.valuations.of(listing)
    return (float(mid) - valuation.price_at(valuation.yield_at(float(mid)) + 0.01)) * size / 100


def test_weighted_wings_each_offset_half_of_the_body(client, curve):
    sizes = weighted_sizes(client.view, curve, 1, 10_000_000)
    short, body, long = map(change_of_value, [client] * 3, curve, MIDS.values(), sizes)
    assert sizes[1] == 10_000_000
    assert (short, long) == pytest.approx((body / 2, body / 2), rel=0.002)
    assert all(size % 1000 == 0 for size in sizes)


def test_weighting_needs_a_price(client):
    listings = [find_listing(client.view, "bv-cash", isin) for isin in (BUND_5Y, BUND)]
    with refused("Bund 2.50 04/31 has no price"):
        weighted_sizes(client.view, listings, 0, 10_000_000)


@pytest.mark.parametrize(
    ("kind", "sides", "quoted", "weights"),
    [
        ("switch", {1: "sell", 2: "buy"}, "99.48 99.55", (-1, 1)),
        ("butterfly", {0: "sell", 1: "buy", 2: "sell"}, "100.04 99.52 99.49", (-1, 2, -1)),
    ],
)
def test_a_weighted_package_is_a_yield_spread(bv, client, curve, kind, sides, quoted, weights):
    listings, mids = [curve[n] for n in sides], prices(" ".join([*MIDS.values()][n] for n in sides))
    sizes = weighted_sizes(client.view, listings, 1, 10_000_000)
    legs = zip(sides.values(), sizes, listings, strict=True)
    bv.ask(kind, [f"{side} {size // 1000}k {listing.isin}" for side, size, listing in legs])
    lot = LotYields.of(client.view.valuations, bv.rfq, 1)
    spread = sum(
        weight * 100 * client.view.valuations.of(listing).yield_at(float(price))
        for weight, listing, price in zip(weights, listings, prices(quoted), strict=True)
    )
    assert lot.level(prices(quoted)) == pytest.approx(spread)
    assert lot.distance_bp(prices(quoted), mids) == pytest.approx(
        lot.level(mids) - spread, rel=0.01
    )


def test_the_composite_follows_the_best_of_the_quotes_that_i_am_shown(bv, client):
    composites = Composites(client.view, "EU1")
    composites.changes()
    bv.show("MM1", "99.50", "99.54")
    bv.show("MM2", "99.51", "99.56")
    bv.show("MM3", "99.52", "99.53", to=("EU2",))
    client.look()
    assert composites.changes() == {BUND}
    assert [composites.row(BUND).best(side).dealer for side in Side] == ["MM1", "MM2"]
    bv.send("MM1", PullAll())
    client.look()
    composites.changes()
    assert str(composites.row(BUND).price(Side.BUY)) == "99.560"
