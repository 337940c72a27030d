from datetime import date
from decimal import Decimal

import pytest
from pytest import approx

from terminal.protocol.bonds import Fixings
from terminal.protocol.errors import PlainError


def euribor(percent):
    return Fixings(euribor=Decimal(percent), hicp={})


def test_a_coupon_due_on_settlement_stays_with_the_seller(value):
    bond = value("OAT 3 2030-05-25", "2027-05-25")
    assert bond.accrued == 0
    assert [flow.amount for flow in bond.cash_flows] == [3, 3, 103]
    assert bond.yield_at(100) == approx(3)


def test_a_long_first_coupon_accrues_over_each_period_it_spans(value):
    bond = value("BUND 2.6 2034-08-15", "2024-09-16", start="2024-07-05", first="2025-08-15")
    assert float(bond.accrued) == approx(2.6 * (41 / 366 + 32 / 365))
    assert float(bond.cash_flows[0].amount) == approx(2.6 * (41 / 366 + 1))


@pytest.mark.parametrize(
    ("maturity", "dates"),
    [
        ("2029-08-31", ["2028-02-29", "2028-08-31", "2029-02-28", "2029-08-31"]),
        ("2029-04-30", ["2028-05-02", "2028-10-30", "2029-04-30"]),  # The first is rolled.
        ("2029-02-28", ["2028-02-28", "2028-08-28", "2029-02-28"]),
    ],
)
def test_coupons_keep_the_day_of_maturity_where_the_month_has_it(value, maturity, dates):
    flows = value(f"BTP 4 {maturity}", "2028-01-10").cash_flows
    assert [str(flow.payment_date) for flow in flows] == dates


def test_a_danish_bond_pays_on_a_danish_business_day(value):
    assert value("DGB 1 2026-12-24", "2026-06-01").cash_flows == ((date(2026, 12, 28), 101),)


def test_in_the_last_period_a_bund_is_simple_and_an_oat_compounds(value):
    years, growth = 184 / 365, 102 / (99 + 2 * 181 / 365)
    assert value("BUND 2 2027-08-15", "2027-02-12").yield_at(99) == approx(
        100 * (growth - 1) / years
    )
    assert value("OAT 2 2027-08-15", "2027-02-12").yield_at(99) == approx(
        100 * (growth ** (1 / years) - 1)
    )


def test_a_bund_without_coupons_compounds_until_its_last_year(value):
    assert value("BUND 0 2031-08-15", "2026-08-15").price_at(-0.5) == approx(100 / 0.995**5)


@pytest.mark.parametrize("kind", ["CTZ", "STRIP"])
def test_a_zero_compounds_over_years_of_365_days(value, kind):
    assert value(f"{kind} 0 2029-01-05", "2027-01-05").price_at(3) == approx(
        100 / 1.03 ** (731 / 365)
    )


def test_a_ccteu_at_par_on_a_coupon_date_has_its_spread_as_margin(value):
    bond = value("CCTEU 0.75 2030-10-15", "2026-10-15", fixings=euribor("2.2"))
    assert bond.yield_at(100) == approx(0.75)


def test_a_ccteu_coupon_is_floored_at_zero(value):
    bond = value("CCTEU 0.3 2030-10-15", "2026-12-15", fixings=euribor("-0.5"))
    assert bond.accrued == 0
    assert bond.cash_flows == ((date(2030, 10, 15), 100),)


def test_half_a_cent_rounds_up_even_when_accrued_recurs(value):
    bond = value("OAT 1 2030-01-01", "2028-05-02")  # 122 days of 366
    assert bond.cash(Decimal("99.5"), 3) == Decimal("3.00")  # From exactly 2.995


@pytest.mark.parametrize(
    ("terms", "dates", "cause"),
    [
        ("BTP 3 2026-06-01", {}, "settlement date 2026-06-01 is not before maturity"),
        ("BTP 3 2030-06-01", {"start": "2026-06-02"}, "before the accrual start"),
        ("BTP 3 2030-06-01", {"start": "2031-01-01"}, "accrual start .* not before maturity"),
        ("BTP 3 2230-06-01", {}, "maturity 2230-06-01 is outside the years"),
        ("BTP 3 2030-06-01", {"start": "1850-01-01"}, "accrual start .* outside the years"),
        ("BTP -1 2030-06-01", {}, "coupon must be from 0 to 100"),
        ("BTP NaN 2030-06-01", {}, "coupon must be from 0 to 100"),
        ("BTP 1E-999999 2030-06-01", {}, "coupon .* too many decimals"),
        ("BOT 3 2027-01-14", {}, "coupon is 3, but a BOT pays none"),
        ("BOT 0 2027-01-14", {"first": "2026-07-14"}, "first coupon is given"),
        ("BTP 3 2030-06-01", {"first": "2026-12-01"}, "needs an accrual start"),
        ("BTP 3 2030-06-01", {"start": "2026-01-05", "first": "2025-12-01"}, "not after"),
        ("BTP 3 2030-06-01", {"start": "2026-01-05", "first": "2030-12-01"}, "after maturity"),
        (
            "BTP 3 2030-06-01",
            {"start": "2026-01-05", "first": "2026-07-01"},
            "can be 2026-06-01 or 2026-12-01",
        ),
    ],
)
def test_impossible_terms_are_refused_with_their_cause(value, terms, dates, cause):
    with pytest.raises(PlainError, match=cause):
        value(terms, "2026-06-01", **dates)


@pytest.mark.parametrize("price", ["0", "-1", "NaN", "Infinity"])
def test_a_price_must_be_a_positive_number(value, price):
    bond = value("BTP 3 2030-06-01", "2026-09-01")
    with pytest.raises(PlainError, match="price must be above 0"):
        bond.yield_at(float(price))
    with pytest.raises(PlainError, match="price must be above 0"):
        bond.cash(Decimal(price), 1_000_000)


@pytest.mark.parametrize("rate", [-100, -250, -99.99, 1e9, float("nan"), float("inf")])
def test_a_yield_without_a_price_is_refused(value, rate):
    with pytest.raises(PlainError, match="The yield"):
        value("BTP 3 2130-06-01", "2026-09-01").price_at(rate)
