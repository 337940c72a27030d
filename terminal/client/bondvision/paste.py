"""Reads a list copied from a spreadsheet: a bond, a side and a size on each row, in any order."""

import csv
import re
from typing import NamedTuple

from terminal.protocol.base import Side
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import millions

_SIDES = {"buy": Side.BUY, "b": Side.BUY, "sell": Side.SELL, "s": Side.SELL}
_SIZE_TITLES = re.compile(r"size|nominal|notional|quantity|qty|amount|face", re.IGNORECASE)
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d", re.IGNORECASE | re.ASCII)
_FIGURE = re.compile(r"([-+−]?)(\d[\d.,' \u00a0\u202f]*(?:k|m|mm|mio|bn)?)", re.IGNORECASE)
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,]00?)?")
_BARE_NOMINAL = re.compile(r"([1-9]\d{5,14})(?:[.,]00?)?")


class PastedLine(NamedTuple):
    """Text for the form, which checks it like anything typed."""

    bond: str
    side: Side
    size: str


def read_list(text: str, most_lines: int) -> list[PastedLine]:
    """A row of titles is skipped. Without a side, a signed size gives it: minus sells."""
    rows = _rows(text)
    size_column = None
    if rows and not any(_ISIN.fullmatch(cell) or _FIGURE.fullmatch(cell) for cell in rows[0][1]):
        titles = rows.pop(0)[1]
        size_column = next((n for n, each in enumerate(titles) if _SIZE_TITLES.search(each)), None)
    if not rows:
        raise _unreadable("There is no list to paste: copy rows with a bond, a side and a size")
    if len(rows) > most_lines:
        raise _unreadable(f"A list has at most {most_lines} lines, and this has {len(rows)}")
    signed = any(_sign(cell) for _, cells in rows for cell in _figures(cells, size_column))
    lines = [_line(number, cells, size_column, signed) for number, cells in rows]
    if any(_is_plainly_nominal(line.size) for line in lines):
        return [line._replace(size=_in_millions(line.size)) for line in lines]
    return lines


def _rows(text: str) -> list[tuple[int, list[str]]]:
    lines = text.removeprefix("\ufeff").splitlines()
    delimiter = next((mark for mark in "\t;," if mark in text), " ")
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter)]
    except csv.Error as error:
        raise _unreadable(f"This is not a list: {error}") from None
    return [(number, cells) for number, cells in enumerate(rows, 1) if any(cells)]


def _line(number: int, cells: list[str], size_column: int | None, signed: bool) -> PastedLine:
    figures = _figures(cells, size_column)
    if not figures:
        raise _unreadable(f"Row {number} has no size")
    if len(figures) > 1:
        raise _unreadable(f"Row {number} has {len(figures)} figures: title one column Size")
    sign = _sign(figures[0])
    side = next((_SIDES[cell.lower()] for cell in cells if cell.lower() in _SIDES), None)
    if side is None and not signed:
        raise _unreadable(f"Row {number} has no side: write Buy or Sell")
    if side is not None and sign not in (None, side):
        raise _unreadable(f"Row {number} says {side}, but its size is {figures[0]}")
    words = [c for c in cells if c and c.lower() not in _SIDES and not _FIGURE.fullmatch(c)]
    if not words:
        raise _unreadable(f"Row {number} has no bond: give its ISIN or its name")
    bond = next((word.upper() for word in words if _ISIN.fullmatch(word)), words[0])
    return PastedLine(bond, side or sign or Side.BUY, figures[0].lstrip("-+−"))


def _figures(cells: list[str], size_column: int | None) -> list[str]:
    chosen = cells if size_column is None else cells[size_column : size_column + 1]
    return [cell for cell in chosen if _FIGURE.fullmatch(cell)]


def _sign(figure: str) -> Side | None:
    return {"+": Side.BUY, "-": Side.SELL, "−": Side.SELL}.get(figure[0])


def _is_plainly_nominal(size: str) -> bool:
    """`5,000,000` and `500000` are. `500,000` alone could be 500m with a decimal comma."""
    if grouped := _GROUPED.fullmatch(size):
        return grouped[2] not in ".," or len(size) > len("500,000")
    return _BARE_NOMINAL.fullmatch(size) is not None


def _in_millions(size: str) -> str:
    """In a column of nominals every bare figure is one, however small."""
    found = _GROUPED.fullmatch(size) or re.fullmatch(r"(\d{1,15})(?:[.,]00?)?", size)
    return f"{millions(int(re.sub(r'[^0-9]', '', found[1])))}m" if found else size


def _unreadable(cause: str) -> Refused:
    return Refused(Reason.MALFORMED, cause, field="legs")
