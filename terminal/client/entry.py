"""Reads what a trader types. Anything that could be read two ways is refused."""

import re
from datetime import date, time
from decimal import Decimal

from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import MILLION

_NUMBER = r"\d{1,12}(?:[.,]\d{0,12})?|[.,]\d{1,12}"
_UNITS = {
    "": MILLION,
    "m": MILLION,
    "mm": MILLION,
    "mio": MILLION,
    "k": 1000,
    "bn": 10**9,
    "b": 10**9,
}
_LARGEST_BARE_MILLIONS = 20_000


def parse_size(text: str, label: str = "Size") -> int:
    """Millions unless a unit says otherwise: `5`, `5m`, `2.5`, `2,5` and `500k`."""
    typed = _typed(text, label)
    found = re.fullmatch(rf"({_NUMBER})\s*([a-z]*)", typed.lower(), re.ASCII)
    if found is None or found[2] not in _UNITS:
        raise _unreadable(
            label, f"{typed[:24]!r} is not a size; type millions, like 5, 2.5 or 500k"
        )
    number, unit = found[1], found[2]
    # 2,500 is two and a half in Milan and two thousand five hundred in London; 1.000 the reverse.
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3}|\.\d00)", number):
        small, large = Decimal(number.replace(",", ".")).normalize(), re.sub("[.,]", "", number)
        raise _unreadable(
            label, f"{typed} could mean {small:f}{unit} or {large}{unit}; type one of those"
        )
    value = Decimal(number.replace(",", "."))
    if not unit and value > _LARGEST_BARE_MILLIONS:
        raise _unreadable(
            label,
            f"is in millions; for a nominal of {value:,f} type {(value / MILLION).normalize():f}",
        )
    nominal = value * _UNITS[unit]
    if nominal == 0 or nominal != int(nominal) or nominal > 10**15:
        raise _unreadable(label, f"{typed} is not a whole nominal above zero that can be traded")
    return int(nominal)


def parse_number(text: str, label: str) -> Decimal:
    """A price, yield or spread, with a decimal point or comma."""
    typed = _typed(text, label).replace("−", "-").removesuffix("%").strip()
    if re.fullmatch(rf"[-+]?(?:{_NUMBER})", typed, re.ASCII) is None:
        raise _unreadable(label, f"{typed[:24]!r} is not a number; type it like 99.54")
    return Decimal(typed.replace(",", "."))


def parse_whole(text: str, label: str, least: int, most: int) -> int:
    number = parse_number(text, label)
    if not least <= number <= most or number % 1:
        raise _unreadable(label, f"must be a whole number from {least:,} to {most:,}")
    return int(number)


def parse_time(text: str, label: str) -> time:
    typed = _typed(text, label)
    found = re.fullmatch(r"([01]?\d|2[0-3])[:.]([0-5]\d)(?:[:.]([0-5]\d))?", typed, re.ASCII)
    if found is None:
        raise _unreadable(label, f"{typed[:24]!r} is not a time of day; type it like 09:30")
    return time(int(found[1]), int(found[2]), int(found[3] or 0))


def parse_day(text: str, label: str) -> date:
    """Year first, so that day and month cannot be swapped."""
    typed = _typed(text, label)
    try:
        return date.fromisoformat(typed)
    except ValueError:
        raise _unreadable(label, f"{typed[:24]!r} is not a date; type it like 2026-12-23") from None


def _typed(text: str, label: str) -> str:
    if not (typed := text.strip()):
        raise _unreadable(label, "is blank")
    return typed


def _unreadable(label: str, cause: str) -> Refused:
    return Refused(Reason.MALFORMED, f"{label} {cause}", field=label.lower().replace(" ", "."))
