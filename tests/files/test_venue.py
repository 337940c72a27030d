"""What a venue does with imported bonds and index values."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from terminal.pricing.conventions import CONVENTIONS
from terminal.pricing.fixings import illustrative_fixings
from terminal.protocol.base import listing_key
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.imports.reference import ImportBonds, ImportIndexValues
from terminal.protocol.supervision.acts import ActRecord
from terminal.protocol.trades import Trade
from terminal.simulation.practice import PracticeMarket
from tests.files.samples import KNOWN_BTP, A, B, isin
from tests.scenario import DAY, Scenario, first_isin, reference, refused

TOMORROW = DAY + timedelta(days=1)
BTP = Bond(
    isin=A,
    type=BondType.BTP,
    issuer="Italy",
    currency="EUR",
    coupon=Decimal("3.1"),
    maturity=date(2037, 3, 1),
)


def trade_in(market):
    market.quote("MM1", ask="5m @ 99.50")
    return market.buy("PT1", "5m @ 99.50").trades[0]


def test_an_imported_bond_trades_at_once_and_after_a_restart_and_the_next_day():
    italy = Scenario("italy-cash", A)
    outcome = italy.send("OPS", ImportBonds((BTP,), source="new.csv"))
    assert [each.market for each in outcome.of(Listing)] == ["italy-cash", "ebm", "bv-cash"]
    assert outcome.last(ActRecord).reason == "From new.csv"
    assert Instrument(BTP, "BTP 3.10 03/37") in italy.heard["PT1"]
    assert trade_in(italy).isin == A
    italy.restart()
    italy.at("09:00", TOMORROW)
    assert trade_in(italy).isin == A


@pytest.mark.parametrize("command", [ImportBonds((BTP,)), ImportIndexValues(Decimal(2))])
def test_only_the_operator_may_import(ebm, command):
    with refused("Only the market operator"):
        ebm.send("MM1", command)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"isin": A}, "given twice"),
        ({"isin": KNOWN_BTP}, "other terms"),
        ({"isin": B.lower()}, "The ISIN is not valid"),
        ({"coupon": Decimal("NaN")}, "The coupon must be from 0 to 25%"),
        ({"coupon": Decimal("1E-999999")}, "more than six decimals"),
        ({"maturity": date.max}, "over 100 years"),
        ({"accrual_start": date.min}, "outside the years"),
        ({"currency": "USD"}, "No market lists a BTP in USD"),
        ({"issuer": "two\nlines"}, "The issuer must be one line"),
    ],
)
def test_one_bad_bond_refuses_them_all(ebm, changes, cause):
    with refused(cause):
        ebm.send("OPS", ImportBonds((BTP, replace(BTP, **{"isin": B, **changes}))))
    assert ebm.ledger.get(Instrument, A) is None
    assert ebm.venue.drain() == []


def test_the_practice_market_quotes_and_trades_any_type_from_any_issuer():
    bonds = tuple(
        replace(
            BTP,
            isin=isin(number * 2 + long),
            type=kind,
            issuer="Unheard Of" if long else "",
            currency="DKK" if kind is BondType.DGB else "EUR",
            coupon=Decimal(12 if CONVENTIONS[kind].coupons_a_year else 0),
            maturity=date(2120, 2, 28) if long else date(2027, 1, 4),
            accrual_start=date(2026, 6, 1),
        )
        for number, kind in enumerate(BondType)
        for long in (False, True)
    )
    market = Scenario(records=[each for each in reference() if type(each) is not Instrument])
    market.send("OPS", ImportBonds((replace(BTP, isin=isin(99)),)))
    practice = PracticeMarket(market.venue, seed=1)
    practice.run_to(market.now)
    market.send("OPS", ImportBonds(bonds))
    for _ in range(40):
        practice.run_to(market.now + timedelta(seconds=5))
        market.venue.drain()
    for bond in bonds:
        assert market.ledger.table(BondVisionMid)[bond.isin].mid, bond
        if bond.type is not BondType.CORPORATE:
            book = "denmark" if bond.type is BondType.DGB else "ebm"
            assert market.ledger.table(Depth)[listing_key(book, bond.isin)].mid, bond
    assert {trade.isin for trade in market.ledger.all(Trade)} & {bond.isin for bond in bonds}


def test_euribor_changes_a_floaters_cash_from_then_on_and_lasts():
    italy = Scenario("italy-cash", "IT0005451361")
    before = trade_in(italy)
    italy.send("OPS", ImportIndexValues(euribor=Decimal("3.35")))
    # 69 days since 15 October, at 3.35% + 0.65%, is 0.76667 per 100.
    assert trade_in(italy).cash == Decimal("5013333.50")
    assert italy.ledger.get(Trade, before.key) == before
    italy.at("09:00", TOMORROW)
    italy.restart()
    italy.send("OPS", ImportIndexValues(hicp={"2026-09": Decimal(101)}))
    assert italy.ledger.table(TradingDay)[""].fixings.euribor == Decimal("3.35")


def test_hicp_on_another_base_leaves_a_linkers_ratio_sound():
    italy = Scenario("italy-cash", first_isin("BTPEI"))
    before, simulated = trade_in(italy), illustrative_fixings(DAY).hicp
    rebased = {month: round(simulated[month] / 2, 2) for month in ("2026-09", "2026-10")}
    italy.send("OPS", ImportIndexValues(hicp=rebased))
    assert rebased.items() <= italy.ledger.table(TradingDay)[""].fixings.hicp.items()
    assert trade_in(italy).cash / before.cash == pytest.approx(1, abs=Decimal("0.0005"))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({}, "no index value"),
        ({"euribor": Decimal("Infinity")}, "Euribor, in percent, must be from -2 to 15"),
        ({"hicp": {"2026-13": Decimal(100)}}, "is not a month"),
        ({"hicp": {"2027-01": Decimal(100)}}, "there is none for 2027-01"),
        ({"hicp": {"2026-01": Decimal("2.1")}}, "an index level"),
    ],
)
def test_absurd_index_values_are_refused(ebm, values, cause):
    with refused(cause):
        ebm.send("OPS", ImportIndexValues(**values))
