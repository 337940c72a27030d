"""A bond on one settlement date: its accrued interest, yield, risk and cash amounts."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import isfinite, nan
from typing import NamedTuple

from terminal.pricing import fixings as indexation
from terminal.pricing.calendars import calendar_of, following_business_day
from terminal.pricing.conventions import CONVENTIONS
from terminal.pricing.discounting import Compound, Discounting, Periodic, Simple
from terminal.pricing.rounding import half_up, ratio_half_up, to_decimal
from terminal.pricing.schedule import Schedule
from terminal.pricing.terms import check_range, check_settlement, check_terms
from terminal.protocol.bonds import Bond, Fixings
from terminal.protocol.errors import PlainError

_HIGHEST_PRICE = 1_000_000
_HIGHEST_YIELD_PERCENT = 1_000_000


class CashFlow(NamedTuple):
    """A payment per 100 nominal, on the business day it is made. The last includes the 100."""

    payment_date: date
    amount: Decimal


class Valuation:
    """Built once for a bond and a settlement date, then asked about any number of prices.

    Prices are clean and per 100, and yields are percent. A CCTEU's yield is its discount margin.
    A BTPEI's figures are real, except for `cash` and `accrued_cash`.

    Without `fixings`, a CCTEU's `coupon` is its whole rate, and a BTPEI's index ratio is
    `index_ratio`, or else 1.
    """

    def __init__(
        self,
        bond: Bond,
        settlement: date,
        fixings: Fixings | None = None,
        *,
        index_ratio: Decimal | None = None,
    ) -> None:
        check_terms(bond)
        check_settlement(bond, settlement)
        self.bond = bond
        self.settlement = settlement
        self.index_ratio = _index_ratio(bond, settlement, fixings, index_ratio)
        self._convention = convention = CONVENTIONS[bond.type]
        self._schedule = schedule = Schedule(bond, convention, settlement)

        euribor = Decimal(0)
        if convention.floating and fixings:
            euribor = fixings.euribor
            check_range("Euribor", euribor, -100, 100)
        self._euribor_percent = float(euribor)
        self._coupon = Fraction(max(bond.coupon + euribor, Decimal(0)))

        self._exact_accrued = self._coupon * schedule.years(schedule.period_start, settlement)
        if convention.accrued_decimals is None:
            self.accrued = to_decimal(self._exact_accrued)
        else:
            self.accrued = half_up(self._exact_accrued, convention.accrued_decimals)
            self._exact_accrued = Fraction(self.accrued)
        self._float_accrued = float(self.accrued)
        self._solved = (nan, nan)

    def yield_at(self, clean_price: float) -> float:
        return self._rate(clean_price) * 100 - self._euribor_percent

    def price_at(self, yield_percent: float) -> float:
        if not isfinite(yield_percent):
            raise PlainError(f"The yield must be a finite number, not {yield_percent}.")
        rate = (yield_percent + self._euribor_percent) / 100
        try:
            clean_price = self._discounting.dirty_price(rate) - self._float_accrued
        except ArithmeticError:
            clean_price = float("inf")
        if clean_price <= 0:
            raise PlainError(f"The yield {yield_percent:.10g}% is too high to have a price.")
        if not clean_price <= _HIGHEST_PRICE:
            raise PlainError(f"The yield {yield_percent:.10g}% is too low to have a price.")
        return clean_price

    def modified_duration(self, clean_price: float) -> float:
        """In years. For a CCTEU it is the sensitivity to the margin, not to Euribor."""
        return self._discounting.modified_duration(self._rate(clean_price))

    def bpv(self, clean_price: float) -> float:
        """Cents per 100 nominal for one basis point of yield."""
        return self.modified_duration(clean_price) * (clean_price + self._float_accrued) / 100

    def cash(self, clean_price: Decimal, nominal: int) -> Decimal:
        """What the buyer pays, accrued interest included. It is rounded once, as a whole."""
        _check_price(float(clean_price) if clean_price.is_finite() else float("nan"))
        return self._money(clean_price, nominal)

    def accrued_cash(self, nominal: int) -> Decimal:
        return self._money(0, nominal)

    @cached_property
    def cash_flows(self) -> tuple[CashFlow, ...]:
        """The payments that the buyer gets. A CCTEU's are projected at today's rate."""
        calendar = calendar_of(self.bond)
        amounts = [self._coupon * years for years in self._schedule.accrual_years(Fraction)]
        amounts[-1] += 100
        return tuple(
            CashFlow(following_business_day(calendar, day), to_decimal(amount))
            for day, amount in zip(self._schedule.due, amounts, strict=True)
            if amount
        )

    @cached_property
    def _discounting(self) -> Discounting:
        """Built on first use, since many valuations are only asked for cash."""
        coupon = float(self._coupon)
        amounts = [coupon * years for years in self._schedule.accrual_years(float)]
        amounts[-1] += 100
        years = self._schedule.discount_years()
        if len(amounts) == 1 and self._convention.simple_last_period:
            return Simple(amounts[0], years[0])
        return Periodic(amounts, years) if self._convention.floating else Compound(amounts, years)

    def _rate(self, clean_price: float) -> float:
        """The last one is kept, since a screen asks for a price's yield and then for its risk."""
        if clean_price != self._solved[0]:
            self._solved = clean_price, self._solve(clean_price)
        return self._solved[1]

    def _solve(self, clean_price: float) -> float:
        _check_price(clean_price)
        try:
            rate = self._discounting.rate(clean_price + self._float_accrued)
        except ArithmeticError:
            rate = float("inf")
        if not rate * 100 <= _HIGHEST_YIELD_PERCENT:
            raise PlainError(
                f"The price {clean_price:.10g} is too far from par to have a yield "
                f"between {self.settlement} and maturity, {self.bond.maturity}."
            )
        return rate

    def _money(self, clean_price: Decimal | int, nominal: int) -> Decimal:
        """In whole numbers, which are as exact as fractions and several times as fast."""
        if nominal < 0:
            raise PlainError(f"The nominal can't be negative, and is {nominal:,}.")
        clean, per_clean = clean_price.as_integer_ratio()
        accrued, per_accrued = self._exact_accrued.as_integer_ratio()
        index, per_index = self.index_ratio.as_integer_ratio()
        dirty, per_dirty = clean * per_accrued + accrued * per_clean, per_clean * per_accrued
        return ratio_half_up(dirty * index * nominal, per_dirty * per_index * 100, 2)


def _check_price(clean_price: float) -> None:
    if not 0 < clean_price <= _HIGHEST_PRICE:
        raise PlainError(
            f"The price must be above 0 and at most {_HIGHEST_PRICE:,}, not {clean_price:.10g}."
        )


def _index_ratio(
    bond: Bond, settlement: date, fixings: Fixings | None, given: Decimal | None
) -> Decimal:
    indexed = CONVENTIONS[bond.type].indexed
    if given is not None:
        if not indexed:
            raise PlainError(f"An index ratio is given, but a {bond.type} is not indexed.")
        check_range("index ratio", given, Decimal("0.00001"), 1000)
        return given
    if not indexed or fixings is None:
        return Decimal(1)
    if bond.accrual_start is None:
        raise PlainError(f"The accrual start is missing: a {bond.type} is indexed from that day.")
    return indexation.index_ratio(fixings, bond.accrual_start, settlement)
