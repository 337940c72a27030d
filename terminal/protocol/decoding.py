"""Reads what editors and scripts write: text in its encoding, and numbers without rounding."""

from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from decimal import Decimal, InvalidOperation


def exact_number(text: str) -> Decimal | int:
    """Never a float. `5e6` and `5000000.0`, as scripts write sizes, are whole numbers."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        # An exponent beyond any decimal. The check of its field refuses it by name.
        return Decimal("NaN")
    whole = number.is_finite() and number.adjusted() < 30 and number == number.to_integral_value()
    return int(number) if whole else number


def decode_text(content: bytes, errors: str = "strict") -> str:
    """UTF-8, or the UTF-16 that Windows PowerShell writes. A byte-order mark is dropped."""
    wide = content.startswith((BOM_UTF16_LE, BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", errors)
