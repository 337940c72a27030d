"""Finds the table in a sheet, among titles, totals and further tables."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from terminal.files.cells import Cell, Row, Sheet, as_text, column_letters, shown, words
from terminal.files.dates import looks_like_date
from terminal.files.fields import (
    MOST_COLUMNS,
    Columns,
    Field,
    by_contents,
    by_headings,
    looks_like_isin,
)
from terminal.files.numbers import number_in
from terminal.files.source import Pace, unpaced
from terminal.protocol.errors import PlainError

T = TypeVar("T")

_ROWS_SEARCHED = 60
_TOTAL = re.compile(
    r"((sub|grand|sous|zwischen|gesamt) ?)?(totals?|total[ei]|totaux|summe|somme|sum|gesamt)\b"
)


class Skipped(NamedTuple):
    """`name` is what the row calls itself."""

    number: int
    name: str
    cause: str


class Line(NamedTuple):
    """A row of the table, under its headings."""

    row: Row
    columns: Columns
    headings: tuple[Cell, ...]

    def get(self, field: Field) -> Cell:
        place, cells = self.columns.get(field.name), self.row.cells
        return "" if place is None or place >= len(cells) else cells[place]

    def need(self, field: Field) -> Cell:
        """A blank is never zero."""
        if (cell := self.get(field)) == "":
            title = field.title if field.title.isupper() else field.title.lower()
            raise PlainError(f"It has no {title}")
        return cell

    def text(self, field: Field) -> str:
        return as_text(self.get(field))


class Table:
    """`chosen` overrides the columns that were found; `None` leaves a field without one."""

    def __init__(
        self, sheet: Sheet, fields: Sequence[Field], chosen: Mapping[str, int | None]
    ) -> None:
        self._fields, self._rows = fields, sheet.rows
        self._start = start = _heading_place(sheet.rows, fields)
        self._body = body = sheet.rows[0 if start is None else start + 1 :]
        self.headings = () if start is None else sheet.rows[start].cells
        sought = [field for field in fields if field.unmistakable or start is None]
        found = by_contents(sought, body, by_headings(fields, self.headings))
        self.columns = {name: at for name, at in found.items() if at not in chosen.values()}
        for name, place in chosen.items():
            self.columns.pop(name, None)
            if place is not None:
                self.columns[name] = place
        self.lines: list[Line] = []
        self.skipped: list[Skipped] = []
        self._pace: Pace = unpaced

    @property
    def labels(self) -> list[str]:
        """Each column as its letter and heading, or else its first cell."""
        rows = [self.headings, *(row.cells for row in self._body[:20])]
        labels = []
        for place in range(min(MOST_COLUMNS, max(map(len, rows)))):
            first = next((row[place] for row in rows if _has(row, place)), "")
            labels.append(f"{column_letters(place)}: {shown(first)}")
        return labels

    def cells(self, *fields: Field) -> list[Cell]:
        lines = self.paced(self.lines)
        return [cell for line in lines for field in fields if (cell := line.get(field)) != ""]

    def paced(self, items: Sequence[T], step: str = "Looking it over") -> Iterator[T]:
        for done, item in enumerate(items):
            self._pace(step, done, len(items))
            yield item

    def every_cell(self) -> Iterator[Cell]:
        return (cell for line in self.paced(self.lines) for cell in line.row.cells)

    def heading(self, field: Field) -> str:
        place = self.columns.get(field.name, len(self.headings))
        return as_text(self.headings[place]) if place < len(self.headings) else ""

    def sort_rows(self, pace: Pace) -> None:
        """Into lines and skipped rows. Under new headings, the columns are found afresh."""
        for row in self._rows[: self._start or 0]:
            self._skip(row, "It is above the headings")
        columns, headings = self.columns, self.headings
        self._pace = pace
        for done, row in enumerate(self.paced(self._body, "Finding the table")):
            filled = [cell for cell in row.cells if cell != ""]
            identified = any(map(looks_like_isin, filled))
            if row.cells == self.headings:
                columns, headings = self.columns, self.headings
            elif not identified and len(again := _as_headings(row, self._fields)) > 1:
                sought = [field for field in self._fields if field.unmistakable]
                columns = by_contents(sought, self._body[done + 1 : done + 21], again)
                headings = row.cells
            elif not identified and _is_total(filled, len(columns)):
                self._skip(row, "It is a total")
            elif not identified and len(filled) == 1 < len(columns):
                self._skip(row, "It is a title or a note")
            elif headings and any(cell != "" for cell in row.cells[len(headings) :]):
                self._skip(row, "It has more cells than there are headings, so they may have slid")
            else:
                self.lines.append(Line(row, columns, headings))

    def _skip(self, row: Row, cause: str) -> None:
        name = next(cell for cell in row.cells if cell != "")
        self.skipped.append(Skipped(row.number, shown(name), cause))


def fit(sheet: Sheet, fields: Sequence[Field]) -> int:
    """How many fields a sheet has."""
    return len(Table(sheet, fields, {}).columns)


def _heading_place(rows: Sequence[Row], fields: Sequence[Field]) -> int | None:
    """The row that names the most fields, before the first with an ISIN; else one of words."""
    best, most, last_words = None, 0, None
    for place, row in enumerate(rows[:_ROWS_SEARCHED]):
        if any(map(looks_like_isin, row.cells)):
            break
        filled = [cell for cell in row.cells if cell != ""]
        values = sum(map(_is_value, filled))
        if len(filled) > 1 and not values:
            last_words = place
        elif len(filled) > 1 and (most > 1 or values == len(filled)):
            break
        count = len(_as_headings(row, fields))
        if count > most or count == most == 1:
            best, most = place, count
    return last_words if best is None else best


def _as_headings(row: Row, fields: Sequence[Field]) -> Columns:
    """`Bond,2027-01-15,3.5` is a row of data, although `Bond` could be a heading."""
    filled = [cell for cell in row.cells if cell != ""]
    values = sum(map(_is_value, filled))
    columns = by_headings(fields, row.cells) if values < len(filled) else {}
    return columns if len(columns) > values or len(columns) > 2 else {}


def _is_total(filled: list[Cell], width: int) -> bool:
    """A full row that starts with `Total Return Fund` is not one."""
    labels = [words(cell) for cell in filled]
    sparse = len(filled) < width
    return any(map(_TOTAL.fullmatch, labels)) or (sparse and _TOTAL.match(labels[0]) is not None)


def _is_value(cell: Cell) -> bool:
    return number_in(cell) is not None or looks_like_date(cell)


def _has(cells: Sequence[Cell], place: int) -> bool:
    return place < len(cells) and cells[place] != ""
