"""The practice market is repeatable, and behaves as a bond trader would expect."""

from collections import Counter
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import pairwise
from statistics import correlation, median

import pytest

from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.book import Depth, Quote, QuoteStatus
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.supervision.acts import SetThresholds
from terminal.protocol.trades import Statistics, Trade, TradeKind
from terminal.protocol.words import size_words
from terminal.rules.permissions import refusal_of
from terminal.rules.phases import rome_time
from terminal.simulation.curves import Curves
from terminal.simulation.fair_prices import FairPrices
from terminal.simulation.practice import PracticeMarket
from tests.scenario import BUND, DAY, Scenario, first_isin, reference

BTP = "IT0005729931"


class Practice(Scenario):
    """A person sits at MM1 and another at PT1. `bonds` narrows the list, for speed."""

    def __init__(self, seed=1, at="08:30", bonds=None):
        records = [
            each
            for each in reference()
            if not (bonds and isinstance(each, Instrument)) or each.key in bonds
        ]
        super().__init__(at="23:00", day=date(2026, 12, 18), records=records)
        self.simulation = PracticeMarket(self.venue, seed)
        for firm in ("MM1", "PT1"):
            self.simulation.give_up_seat(firm)
        self.jump(at)

    def jump(self, wall_time, day=DAY):
        self.simulation.run_to(rome_time(day, time.fromisoformat(wall_time)))
        self.venue.drain()

    def run(self, seconds):
        for _ in range(0, seconds, 2):
            self.simulation.run_to(self.now + timedelta(seconds=2))
            self.venue.drain()

    def trades_of(self, firm):
        return [trade for trade in self.ledger.all(Trade) if firm in trade.parties]

    def yield_of(self, key, price):
        listing = self.ledger.get(Listing, key)
        return self.venue.register.valuations.of(listing).yield_at(float(price))

    def mid_yield(self, isin):
        return self.yield_of(f"ebm/{isin}", self.ledger.get(Depth, f"ebm/{isin}").mid)


@pytest.fixture(scope="module")
def mid_morning():
    return Practice(at="10:30")


def books(practice, market, bond_type):
    """Each listing with its depth, shortest first."""
    pairs = [(practice.ledger.get(Listing, each.key), each) for each in practice.ledger.all(Depth)]
    chosen = [pair for pair in pairs if (pair[0].market, pair[0].bond_type) == (market, bond_type)]
    return sorted(chosen, key=lambda pair: pair[0].maturity)


def test_a_seed_gives_the_same_market_every_time():
    def played(seed):
        practice = Practice(seed, bonds={BUND, BTP})
        practice.run(30)
        return [list(practice.ledger.all(kind)) for kind in (Trade, Depth, Quote)]

    first = played(1)
    assert all(first) and first == played(1)
    assert all(one != other for one, other in zip(first, played(2), strict=True))


def test_fair_prices_depend_on_the_seed_and_the_time_alone():
    practice = Practice(bonds={BUND})
    practice.run(20)
    fresh = Scenario(at=practice.now.time().isoformat())
    price = practice.simulation.prices.price(practice.listing)
    assert FairPrices(fresh.venue, 1).price(fresh.listing) == price


def test_every_book_opens_with_five_levels_a_side_around_the_fair_price(mid_morning):
    listings = [each for each in mid_morning.ledger.all(Listing) if each.market != "bv-cash"]
    assert len(listings) > 500
    for listing in listings:
        depth = mid_morning.ledger.get(Depth, listing.key)
        assert len(depth.bids) == len(depth.asks) == 5, listing.name
        assert depth.bids[0][0] < mid_morning.simulation.prices.price(listing) < depth.asks[0][0]


def test_five_levels_come_back_however_much_the_makers_lean():
    practice = Practice(bonds={BUND})
    for _ in range(20):
        practice.buy("PT1", f"15m @ {practice.depth.asks[1][0]}")
        practice.run(2)
        practice.simulation.run_to(practice.now + timedelta(seconds=121))
        practice.venue.drain()
        assert len(practice.bids) == len(practice.asks) == 5


def test_books_are_thin_at_the_best_price_and_thicker_behind(mid_morning):
    depths = [depth for _, depth in books(mid_morning, "italy-cash", "BTP")]
    best, third = (median(depth.bids[level][1] for depth in depths) for level in (0, 2))
    assert 2_000_000 <= best <= 7_500_000 and third > best


@pytest.mark.parametrize("bond_type", ["BTP", "BUND", "OAT", "BONO"])
def test_spreads_widen_with_maturity_and_stay_near_a_basis_point(mid_morning, bond_type):
    depths = [depth for _, depth in books(mid_morning, "ebm", bond_type)]
    spreads = [depth.asks[0][0] - depth.bids[0][0] for depth in depths]
    third = len(spreads) // 3
    assert median(spreads[:third]) < median(spreads[third:-third]) < median(spreads[-third:])
    in_yield = [
        mid_morning.yield_of(each.key, each.bids[0][0])
        - mid_morning.yield_of(each.key, each.asks[0][0])
        for each in depths
    ]
    assert 0.003 < median(in_yield) < 0.012


def test_curves_slope_upwards_and_the_periphery_pays_more_than_germany(mid_morning):
    ten_years = mid_morning.mid_yield(BUND)
    assert mid_morning.mid_yield(first_isin("BUND", date(2028, 9, 1))) < ten_years
    assert ten_years < mid_morning.mid_yield(first_isin("BUND", date(2050, 1, 1)))
    for bond_type in ("OAT", "BONO", "BTP"):
        spread = mid_morning.mid_yield(first_isin(bond_type, date(2036, 1, 1))) - ten_years
        assert 0.2 < spread < 1.2


def test_curves_move_together_but_not_as_one(mid_morning):
    prices, opening = mid_morning.simulation.prices, rome_time(DAY, time(8))
    moves = [prices.moves(opening + timedelta(minutes=minutes)) for minutes in range(0, 570, 2)]

    def changes(isin):
        path = [prices.price(mid_morning.ledger.get(Listing, f"ebm/{isin}"), at) for at in moves]
        return [later - earlier for earlier, later in pairwise(path)]

    neighbour = correlation(changes(BUND), changes(first_isin("BUND")))
    assert 0.7 < correlation(changes(BUND), changes(BTP)) < 0.97 < neighbour


def test_benchmarks_trade_most(mid_morning):
    trades = Counter(t.isin for t in mid_morning.ledger.all(Trade) if t.market == "italy-cash")
    assert trades[BTP] > 3 * median(trades.values())


def test_yesterday_is_in_line_with_today(mid_morning):
    figures = [each for each in mid_morning.ledger.all(Statistics) if each.market == "italy-cash"]
    for each in figures:
        assert each.yesterday.low <= each.yesterday.average <= each.yesterday.high
        assert abs(mid_morning.ledger.get(Depth, each.key).mid / each.reference - 1) < 0.03
    so_far = sum(each.today.volume for each in figures if each.today)
    assert 0.15 < so_far / sum(each.yesterday.volume for each in figures) < 0.5


def test_a_maker_that_has_sold_requotes_higher_and_then_drifts_back():
    practice = Practice()
    practice.isin = first_isin("DSL")

    def above_fair(firm):
        quote, fair = practice.quote_of(firm), practice.simulation.prices.price(practice.listing)
        return float(quote.ask.price) - fair

    price, size = practice.depth.asks[0]
    seller = practice.buy("PT1", f"{size_words(size)} @ {price}").sellers[0]
    before = float(price) - practice.simulation.prices.price(practice.listing)
    practice.run(4)
    leaning = above_fair(seller)
    assert leaning > before + 0.005
    practice.jump("08:50")
    assert above_fair(seller) < leaning - 0.005


def test_a_newcomer_at_the_best_price_is_soon_traded_with_and_one_far_behind_is_not():
    practice = Practice()
    practice.isin = first_isin("OAT")
    (bid, _), (ask, _) = practice.depth.bids[0], practice.depth.asks[0]
    practice.quote("MM1", f"5m @ {bid - Decimal('0.4')}", f"5m @ {ask + Decimal('0.4')}")
    waits = []
    for listing, _ in books(practice, "ebm", "BUND")[20:29]:
        practice.isin, start = listing.isin, practice.now
        (bid, _), (ask, _) = practice.depth.bids[0], practice.depth.asks[0]
        practice.quote("MM1", f"5m @ {bid}", f"5m @ {ask}")
        while not practice.quote_of("MM1").note and practice.now - start < timedelta(minutes=3):
            practice.run(2)
        waits.append((practice.now - start).total_seconds())
        refusal_of(lambda: practice.cancel("MM1"))
    assert median(waits) <= 45
    hit = {trade.isin for trade in practice.trades_of("MM1") if trade.kind is TradeKind.BOOK}
    assert len(hit) >= 8 and first_isin("OAT") not in hit


def test_a_person_who_takes_a_seat_gets_it_empty_and_the_book_stays_full():
    practice = Practice(bonds={BUND})
    firm = next(iter(practice.ledger.all(Quote))).firm
    practice.simulation.give_up_seat(firm)
    before = practice.trades_of(firm)
    practice.jump("08:40")
    assert practice.quote_of(firm).status is QuoteStatus.ENDED
    assert practice.trades_of(firm) == before
    assert len(practice.bids) == len(practice.asks) == 5


def test_makers_are_ready_for_each_days_offer_phase():
    practice = Practice(at="07:59:58", bonds={BUND})
    assert practice.bids == []
    practice.run(2)
    assert len(practice.bids) == 5
    practice.jump("07:00", date(2026, 12, 22))
    assert practice.bids == []
    practice.jump("08:01", date(2026, 12, 22))
    assert len(practice.bids) == 5


@pytest.mark.parametrize("bond_type", BondType)
def test_a_bond_of_any_type_and_issuer_has_a_starting_yield(bond_type):
    terms = {"currency": "EUR", "coupon": Decimal(3), "maturity": date(2031, 6, 1)}
    bond = Bond(isin="XS0000000009", type=bond_type, issuer="Someone new", **terms)
    assert 0 < Curves().starting_yield(bond, DAY) < 5


def test_makers_go_on_quoting_within_a_lower_size_limit():
    practice = Practice(bonds={BUND})
    practice.send("OPS", SetThresholds("ebm", size_limit=1_000_000, reason="A test"))
    practice.jump("09:30")
    quotes = [each for each in practice.ledger.all(Quote) if each.market == "ebm"]
    assert {side.size for each in quotes for side in (each.bid, each.ask)} == {1_000_000}
