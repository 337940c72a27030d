"""The coupon periods that a bond has left, and time measured in them."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

import QuantLib as ql

from terminal.pricing.calendars import following_business_day
from terminal.pricing.conventions import Convention
from terminal.protocol.bonds import Bond

N = TypeVar("N", Fraction, float)

_EVERY_DAY = ql.NullCalendar()
_TENORS = {1: ql.Period(12, ql.Months), 2: ql.Period(6, ql.Months)}
_QUANTLIB_EPOCH = date(1899, 12, 30).toordinal()


def regular_dates(maturity: date, coupons_a_year: int, since: date) -> list[date]:
    """Unadjusted coupon dates, from the last one on or before `since` up to maturity."""
    # From early enough that QuantLib's stub is never kept.
    dates = _dates_from(since.year - 1, maturity, coupons_a_year)
    return dates[bisect_right(dates, since) - 1 :]


@lru_cache(maxsize=4096)  # A bond is valued for several settlement dates.
def _dates_from(year: int, maturity: date, coupons_a_year: int) -> list[date]:
    schedule = ql.Schedule(
        ql.Date(1, 1, year),
        ql.Date(maturity.day, maturity.month, maturity.year),
        _TENORS[coupons_a_year],
        _EVERY_DAY,
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        False,  # No end-of-month rule: a BTP maturing on 30 April pays on 30 October.
    )
    return [date.fromordinal(day.serialNumber() + _QUANTLIB_EPOCH) for day in schedule.dates()]


class Schedule:
    """What is left of a bond after `settlement`.

    `due` holds the unadjusted dates of the remaining payments, and `period_start` is the day that
    the first of them began to accrue. A coupon due on the settlement date stays with the seller.
    """

    def __init__(self, bond: Bond, convention: Convention, settlement: date) -> None:
        self._convention = convention
        self._settlement = settlement
        if not convention.coupons_a_year:
            self._regular = self.due = [bond.maturity]
            self.period_start = settlement
        elif bond.accrual_start and bond.first_coupon and settlement < bond.first_coupon:
            # A long first coupon passes over a regular date, which still measures time.
            self.period_start = bond.accrual_start
            self._regular = regular_dates(
                bond.maturity, convention.coupons_a_year, bond.accrual_start
            )
            self.due = self._regular[self._regular.index(bond.first_coupon) :]
        else:
            self._regular = regular_dates(bond.maturity, convention.coupons_a_year, settlement)
            self.period_start = max(self._regular[0], bond.accrual_start or date.min)
            self.due = self._regular[1:]

    def years(self, start: date, end: date) -> Fraction:
        """The day-count fraction. QuantLib's is a float, which can't be rounded half up safely."""
        if self._convention.days_a_year:
            return Fraction((end - start).days, self._convention.days_a_year)
        return (self._periods(end) - self._periods(start)) / self._convention.coupons_a_year

    def accrual_years(self, number: Callable[[Fraction], N]) -> list[N]:
        """For each remaining payment, the part of a year that it pays interest for."""
        first = number(self.years(self.period_start, self.due[0]))
        if self._convention.days_a_year:
            return [first] + [number(self.years(start, end)) for start, end in pairwise(self.due)]
        regular = number(Fraction(1, self._convention.coupons_a_year))
        return [first] + [regular] * (len(self.due) - 1)

    def discount_years(self) -> list[float]:
        """For each remaining payment, how long it is discounted for."""
        convention = self._convention
        if convention.days_a_year:
            return [(day - self._settlement).days / convention.days_a_year for day in self.due]
        first = float(self.years(self._settlement, self.due[0]))
        times = [first + n / convention.coupons_a_year for n in range(len(self.due))]
        if convention.discounts_rolled_dates:
            for n, day in enumerate(self.due):
                if rolled := (following_business_day("TARGET", day) - day).days:
                    times[n] += rolled / self._days_following(n) / convention.coupons_a_year
        return times

    def _periods(self, day: date) -> Fraction:
        """Regular periods from the first regular date to `day`: the ICMA measure of time."""
        n = min(bisect_right(self._regular, day), len(self._regular) - 1) - 1
        length = (self._regular[n + 1] - self._regular[n]).days
        return Fraction(n * length + (day - self._regular[n]).days, length)

    def _days_following(self, n: int) -> int:
        """The length of the period after payment `n`, which is notional after maturity."""
        day = self.due[n]
        if n + 1 < len(self.due):
            return (self.due[n + 1] - day).days
        maturity = ql.Date(day.day, day.month, day.year)
        return int(maturity + _TENORS[self._convention.coupons_a_year] - maturity)
