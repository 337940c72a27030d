from datetime import date, timedelta

import QuantLib as ql
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from terminal.pricing.conventions import CONVENTIONS
from terminal.protocol.bonds import BondType
from terminal.protocol.errors import PlainError

seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)
days = st.dates(date(2020, 1, 1), date(2035, 12, 31))
coupons = st.decimals(0, 9, places=3)
yields = st.floats(-1.5, 15)


@st.composite
def bonds(draw):
    kind, settle = draw(st.sampled_from(BondType)), draw(days)
    life = draw(st.integers(1, 370) if kind == "BOT" else st.integers(1, 18_000))
    coupon = draw(coupons) if CONVENTIONS[kind].coupons_a_year else 0
    return f"{kind} {coupon} {settle + timedelta(life)}", settle


@seeded
@given(bonds(), yields)
def test_a_yield_comes_back_from_its_price(value, terms, rate):
    bond = value(*terms)
    assert bond.yield_at(bond.price_at(rate)) == approx(rate, abs=1e-8)


@seeded
@given(bonds(), yields)
def test_bpv_is_the_move_in_cents_for_one_basis_point(value, terms, rate):
    bond = value(*terms)
    cents = (bond.price_at(rate - 0.005) - bond.price_at(rate + 0.005)) * 100
    assert bond.bpv(bond.price_at(rate)) == approx(cents, rel=1e-5)


@seeded
@given(bonds(), st.floats(0.001, 1000))
def test_any_price_has_a_yield_or_a_plain_refusal(value, terms, price):
    bond = value(*terms)
    try:
        rate = bond.yield_at(price)
    except PlainError as refusal:
        assert "too far from par" in str(refusal)
    else:
        assert bond.price_at(rate) == approx(price, rel=1e-6)


@seeded
@given(days, st.integers(0, 700), coupons, yields, st.booleans())
def test_odd_first_coupons_agree_with_quantlibs_own_bond(value, start, age, coupon, rate, long):
    settle = start + timedelta(age)
    first = date(start.year + (start >= date(start.year, 5, 25)) + long, 5, 25)
    ours = value(f"OAT {coupon} 2045-05-25", settle, start=start, first=first)

    schedule = ql.MakeSchedule(
        ql.Date.from_date(start),
        ql.Date(25, 5, 2045),
        ql.Period(1, ql.Years),
        firstDate=ql.Date.from_date(first),
    )
    icma = ql.ActualActual(ql.ActualActual.ISMA)
    theirs = ql.FixedRateBond(0, 100, schedule, [float(coupon) / 100], icma)
    on = ql.Date.from_date(settle)
    assert float(ours.accrued) == approx(theirs.accruedAmount(on), abs=1e-10)
    assert ours.price_at(rate) == approx(
        theirs.cleanPrice(rate / 100, icma, ql.Compounded, ql.Annual, on), abs=1e-8
    )
