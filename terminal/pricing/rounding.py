"""Rounding from exact fractions, so that a true half is never lost to a recurring decimal."""

from decimal import Decimal
from fractions import Fraction


def half_up(value: Fraction | Decimal, places: int) -> Decimal:
    """Round to `places` decimals, with halves going away from zero.

    Markets also state this as "cut at one more decimal, then round", which gives the same figure.
    """
    return ratio_half_up(*value.as_integer_ratio(), places)


def ratio_half_up(numerator: int, denominator: int, places: int) -> Decimal:
    """The same for a ratio that need not be in lowest terms. The denominator is positive."""
    units = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return Decimal(f"{-units if numerator < 0 else units}E-{places}")


def to_decimal(value: Fraction) -> Decimal:
    """An unrounded figure, to the precision of a decimal."""
    return Decimal(value.numerator) / value.denominator
