"""Index values for the practice market, and the indexation of inflation-linked bonds."""

from calendar import monthrange
from datetime import date
from decimal import Decimal
from fractions import Fraction

from terminal.pricing.rounding import half_up
from terminal.protocol.bonds import Fixings
from terminal.protocol.errors import PlainError

# Constant, because a floater's running coupon must not change from one day to the next.
_EURIBOR = Decimal("2.2")
_FIRST_YEAR = 2003
_YEARS_AHEAD = 3
_FIRST_HICP = Decimal(80)
_MONTHLY_GROWTH = Decimal("1.00165")  # 2% a year
_SEASON_BP = (-50, -35, 10, 25, 25, 20, -10, -5, 10, 15, -5, 0)


def illustrative_fixings(day: date) -> Fixings:
    """Simulated Euribor, and simulated HICP from 2003 to three years after `day`."""
    hicp = {}
    trend = _FIRST_HICP
    for year in range(_FIRST_YEAR, day.year + _YEARS_AHEAD + 1):
        for month, season_bp in enumerate(_SEASON_BP, start=1):
            hicp[f"{year}-{month:02}"] = half_up(trend * (10_000 + season_bp) / 10_000, 2)
            trend *= _MONTHLY_GROWTH
    return Fixings(euribor=_EURIBOR, hicp=hicp)


def reference_index(fixings: Fixings, day: date) -> Decimal:
    """HICP of three months earlier, moving day by day towards that of two months earlier."""
    earlier, later = _hicp(fixings, day, months_back=3), _hicp(fixings, day, months_back=2)
    elapsed = Fraction(day.day - 1, monthrange(day.year, day.month)[1])
    return half_up(earlier + elapsed * (later - earlier), 5)


def index_ratio(fixings: Fixings, accrual_start: date, day: date) -> Decimal:
    """How far the reference index has moved since the bond began to accrue."""
    base = reference_index(fixings, accrual_start)
    return half_up(Fraction(reference_index(fixings, day)) / Fraction(base), 5)


def _hicp(fixings: Fixings, day: date, months_back: int) -> Fraction:
    year, month = divmod(day.year * 12 + day.month - 1 - months_back, 12)
    key = f"{year}-{month + 1:02}"
    value = fixings.hicp.get(key)
    if value is None:
        raise PlainError(f"The HICP for {key} is missing: the reference index of {day} needs it.")
    if not value.is_finite() or not 1 <= value <= 1_000_000:
        raise PlainError(f"The HICP for {key} must be from 1 to 1,000,000, not {value}.")
    return Fraction(value)
