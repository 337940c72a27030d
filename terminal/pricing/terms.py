"""Checks that a bond's terms agree with each other, and with a settlement date."""

from datetime import date
from decimal import Decimal

from terminal.pricing.calendars import check_date
from terminal.pricing.conventions import CONVENTIONS
from terminal.pricing.schedule import regular_dates
from terminal.protocol.bonds import Bond
from terminal.protocol.errors import PlainError


def check_terms(bond: Bond) -> None:
    """Refuse a bond that can't be valued on any day."""
    convention = CONVENTIONS[bond.type]
    check_date("maturity", bond.maturity)
    # A floater's coupon is its spread, which may be negative.
    check_range("coupon", bond.coupon, -100 if convention.floating else 0, 100)
    if not convention.coupons_a_year:
        if bond.coupon:
            raise PlainError(f"The coupon is {bond.coupon}, but a {bond.type} pays none.")
        if bond.first_coupon:
            raise PlainError(f"A first coupon is given, but a {bond.type} pays none.")
    if bond.accrual_start:
        check_date("accrual start", bond.accrual_start)
        if bond.accrual_start >= bond.maturity:
            raise PlainError(
                f"The accrual start {bond.accrual_start} is not before maturity, {bond.maturity}."
            )
    if bond.first_coupon:
        _check_first_coupon(bond, bond.first_coupon, convention.coupons_a_year)


def check_settlement(bond: Bond, settlement: date) -> None:
    """Refuse a settlement date outside the bond's life."""
    check_date("settlement date", settlement)
    if settlement >= bond.maturity:
        raise PlainError(
            f"The settlement date {settlement} is not before maturity, {bond.maturity}."
        )
    if bond.accrual_start and settlement < bond.accrual_start:
        raise PlainError(
            f"The settlement date {settlement} is before the accrual start, {bond.accrual_start}."
        )


def check_range(field: str, value: Decimal, lowest: Decimal | int, highest: int) -> None:
    if not value.is_finite() or not lowest <= value <= highest:
        raise PlainError(f"The {field} must be from {lowest} to {highest:,}, not {value}.")
    if value.adjusted() < -30:  # As an exact fraction, 1E-999999999 would take hours.
        raise PlainError(f"The {field} {value} has too many decimals.")


def _check_first_coupon(bond: Bond, first: date, coupons_a_year: int) -> None:
    start = bond.accrual_start
    if start is None:
        raise PlainError(f"The first coupon {first} needs an accrual start.")
    if first <= start:
        raise PlainError(f"The first coupon {first} is not after the accrual start, {start}.")
    if first > bond.maturity:
        raise PlainError(f"The first coupon {first} is after maturity, {bond.maturity}.")
    # The next regular date makes a short or regular first coupon, and the one after it a long one.
    possible = regular_dates(bond.maturity, coupons_a_year, start)[1:3]
    if first not in possible:
        raise PlainError(
            f"The first coupon {first} does not fit the accrual start and maturity: "
            f"it can be {' or '.join(map(str, possible))}."
        )
