"""A repo's dates and cash, by market practice."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from terminal.pricing.calendars import add_business_days, add_period, check_date
from terminal.pricing.conventions import CONVENTIONS
from terminal.pricing.fixings import index_ratio
from terminal.pricing.rounding import half_up
from terminal.pricing.terms import check_range
from terminal.pricing.valuation import Valuation
from terminal.protocol.bonds import Fixings
from terminal.protocol.errors import PlainError
from terminal.protocol.repo.contracts import Coupon, Form, RepoCash
from terminal.protocol.repo.terms import Term

_DAYS_A_YEAR = 360
_DAYS_TO_START = {Term.OVERNIGHT: 0, Term.TOM_NEXT: 1}

Payment = tuple[date, Decimal]


def term_dates(calendar: str, today: date, term: Term, spot_days: int) -> tuple[date, date]:
    """ON starts today, TN tomorrow, and the rest at spot."""
    start = add_business_days(calendar, today, _DAYS_TO_START.get(term, spot_days))
    if term in (Term.OVERNIGHT, Term.TOM_NEXT, Term.SPOT_NEXT):
        return start, add_business_days(calendar, start, 1)
    return start, add_period(calendar, start, term.value)


def repo_cash(
    form: Form,
    start_cash: Decimal,
    rate: Decimal,
    start: date,
    end: date,
    coupons: Iterable[Payment] = (),
) -> RepoCash:
    """A classic repo passes a coupon on. A buy/sell-back takes it, with interest, off the end."""
    check_range("rate", rate, -100, 100)
    if end <= start:
        raise PlainError(f"The end {end} is not after the start, {start}.")
    kept = form is Form.BUY_SELL_BACK
    paid = tuple(
        Coupon(day, amount, _interest(amount, rate, day, end if kept else day))
        for day, amount in coupons
    )
    interest = _interest(start_cash, rate, start, end)
    deducted = sum(coupon.amount + coupon.interest for coupon in paid) if kept else 0
    return RepoCash(start_cash, interest, start_cash + interest - deducted, paid)


def coupons_until(
    valuation: Valuation, nominal: int, end: date, fixings: Fixings | None = None
) -> Iterator[Payment]:
    """What the bond pays its holder after the valuation's date, up to and including `end`.

    A BTPEI's coupon is indexed to its own day, or without `fixings` by the valuation's ratio.
    """
    bond = valuation.bond
    check_date("end", end)
    if end >= bond.maturity:
        raise PlainError(f"The end {end} is not before maturity, {bond.maturity}.")
    for day, per_hundred in valuation.cash_flows:
        if day > end:
            return
        ratio = valuation.index_ratio
        if fixings and bond.accrual_start and CONVENTIONS[bond.type].indexed:
            ratio = index_ratio(fixings, bond.accrual_start, day)
        yield day, half_up(Fraction(per_hundred) * Fraction(ratio) * nominal / 100, 2)


def _interest(amount: Decimal, rate: Decimal, start: date, end: date) -> Decimal:
    years = Fraction((end - start).days, _DAYS_A_YEAR)
    return half_up(Fraction(amount) * Fraction(rate) / 100 * years, 2)
