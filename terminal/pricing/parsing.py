"""Figures as people type them. `field` is the name they know it by, such as `--coupon`."""

import re
from datetime import date
from decimal import Decimal

from terminal.protocol.bonds import BondType
from terminal.protocol.errors import PlainError

# Decimal itself would also take NaN, Infinity and 1E999999.
_NUMBER = re.compile(r"[+-]?([0-9]{1,18}(\.[0-9]{0,24})?|\.[0-9]{1,24})([eE]-?[0-9]{1,2})?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def parse_number(field: str, text: str) -> Decimal:
    plain = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(plain):
        hint = " Use a decimal point, and no commas." if "," in text else ""
        raise PlainError(f"{field} must be a number, not {text!r}.{hint}")
    return Decimal(plain)


def parse_nominal(field: str, text: str) -> int:
    value = parse_number(field, text)
    if not 0 < value <= 10**12 or value != int(value):
        raise PlainError(f"{field} must be a whole number from 1 to {10**12:,}, not {text!r}.")
    return int(value)


def parse_date(field: str, text: str) -> date:
    if not _DATE.fullmatch(text.strip()):
        raise PlainError(f"{field} must be a date written YYYY-MM-DD, not {text!r}.")
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise PlainError(f"{field} is {text.strip()}, and there is no such day.") from None


def parse_bond_type(field: str, text: str) -> BondType:
    try:
        return BondType(text.strip().upper())
    except ValueError:
        raise PlainError(f"{field} must be one of {', '.join(BondType)}, not {text!r}.") from None
