"""Rows of cells, whatever they were read from."""

import re
import unicodedata
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

Cell = str | Decimal | date
"""Only a workbook has numbers and dates. A blank is the empty string."""

FORMULA_START = re.compile(r"'*\s*[-=+@]")
"""Text that a spreadsheet would run, or that looks like such text once it is guarded."""

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\x1a"))
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_PLAINER = _INVISIBLE | _FULL_WIDTH
_BLANKS = {"-", "--", "–", "—", "n/a", "#n/a", "n.a.", "n.d.", "n/d", "k.a.", "null", "nan"}
_SHOWN = 40


class Row(NamedTuple):
    """`number` is the one that a spreadsheet or an editor shows."""

    number: int
    cells: tuple[Cell, ...]


class Sheet(NamedTuple):
    """It has no blank rows."""

    name: str
    rows: list[Row]


def tidy(text: str) -> str:
    """Without stray spaces, or the marks that keep a spreadsheet from changing text."""
    text = " ".join((text if text.isascii() else text.translate(_PLAINER)).split())
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    if text.startswith("'") and FORMULA_START.match(text):
        return text[1:]
    return "" if text.lower() in _BLANKS else unicodedata.normalize("NFC", text.strip("\x1a"))


def as_text(cell: Cell) -> str:
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def shown(cell: Cell) -> str:
    """Short and printable, for a message."""
    text = "".join(each if each.isprintable() else "?" for each in as_text(cell)[: _SHOWN + 1])
    return text if len(text) <= _SHOWN else f"{text[: _SHOWN - 1]}…"


def column_letters(place: int) -> str:
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def words(cell: Cell) -> str:
    """Lower case, without accents or punctuation, so that `Échéance:` is `echeance`."""
    return _folded(cell[:200]) if isinstance(cell, str) else ""


@lru_cache(maxsize=4096)
def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.replace("€", "e").casefold())
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+", plain))
