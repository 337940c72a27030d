"""Business days, on the calendars that bonds settle on."""

from datetime import date
from functools import lru_cache
from typing import Any

import QuantLib as ql

from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.errors import PlainError

_CALENDARS = {"TARGET": ql.TARGET(), "Denmark": ql.Denmark()}
CALENDARS = tuple(_CALENDARS)

# QuantLib knows 1901 to 2199. The margin leaves room for a coupon period beyond either end.
FIRST_DAY = date(1904, 1, 1)
LAST_DAY = date(2197, 12, 31)


def check_date(field: str, day: date) -> None:
    """Refuse a date that the calendars don't reach."""
    if not FIRST_DAY <= day <= LAST_DAY:
        raise PlainError(
            f"The {field} {day} is outside the years {FIRST_DAY.year} to {LAST_DAY.year}."
        )


def calendar_of(bond: Bond) -> str:
    """The calendar that a bond pays on."""
    return "Denmark" if bond.type is BondType.DGB or bond.currency == "DKK" else "TARGET"


def is_business_day(calendar: str, day: date) -> bool:
    return bool(_named(calendar).isBusinessDay(_checked(day)))


def add_business_days(calendar: str, day: date, n: int) -> date:
    """`n` business days later, or earlier if negative. Zero rolls a holiday forward."""
    try:
        result: date = _named(calendar).advance(_checked(day), n, ql.Days).to_date()
    except (RuntimeError, OverflowError, TypeError):
        raise PlainError(f"{n} business days from {day} is beyond the calendar.") from None
    return result


def add_period(calendar: str, day: date, period: str) -> date:
    """`1W` or `3M` later, modified following. A month's last business day leads to another's."""
    end = _named(calendar).advance(_checked(day), ql.Period(period), ql.ModifiedFollowing, True)
    result: date = end.to_date()
    return result


def latest_business_day(calendar: str, day: date) -> date:
    """That day, or the last business day before it."""
    result: date = _named(calendar).adjust(_checked(day), ql.Preceding).to_date()
    return result


@lru_cache(maxsize=8192)  # Bonds share their coupon dates.
def following_business_day(calendar: str, day: date) -> date:
    """That day, or the first business day after it."""
    return add_business_days(calendar, day, 0)


def _named(calendar: str) -> Any:
    if calendar not in _CALENDARS:
        raise PlainError(f"The calendar {calendar!r} is unknown: use {' or '.join(CALENDARS)}.")
    return _CALENDARS[calendar]


def _checked(day: date) -> Any:
    check_date("date", day)
    return ql.Date(day.day, day.month, day.year)
