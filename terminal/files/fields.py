"""The columns that an import wants, and how a file's headings are matched to them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from terminal.files.cells import Cell, Row, words

Columns = dict[str, int]
"""Each field's place in a row."""

MOST_COLUMNS = 200

_FILLERS = re.compile(
    r"\b(in|of|the|di|de|d|du|del|della|der|des|la|l|pct|percent|prozent|eur|euro|e|p a"
    r"|m|mm|mn|mio|mln|millions?|milioni|millionen|k|000)\b"
)
_ISIN = re.compile(r"(?<![A-Z0-9])[A-Z]{2}(?: ?[A-Z0-9]){9} ?[0-9](?![A-Z0-9])")
_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Field:
    """`headings` are separated by commas, the best first.

    Without headings, it takes the only column that `looks` like it. A field that is `unmistakable`
    does so under any heading.
    """

    name: str
    title: str
    headings: str
    required: bool = False
    looks: Callable[[Cell], bool] | None = None
    unmistakable: bool = False

    @cached_property
    def ranks(self) -> dict[str, int]:
        names = reversed(list(enumerate(self.headings.split(","))))
        return {_key(name): rank for rank, name in names}


def isin_in(cell: Cell) -> str:
    """It may be in lower case, in groups, or beside a footnote mark."""
    found = _ISIN.match(cell[:40].upper().lstrip("'")) if isinstance(cell, str) else None
    isin = found[0].replace(" ", "") if found else ""
    return isin if sum(map(str.isdigit, isin)) > 2 and found and found[0].count(" ") < 5 else ""


def looks_like_isin(cell: Cell) -> bool:
    """Stricter than `isin_in`, which a name such as `BOT 14 GEN 2027` would pass."""
    return isinstance(cell, str) and bool(isin_in(cell)) and " " not in cell[:12]


ISIN = Field(
    "isin",
    "ISIN",
    "isin, isin code, codice isin, cod isin, code isin, isin nummer, isin number, isin nr, id isin",
    looks=looks_like_isin,
    unmistakable=True,
)
NAME = Field(
    "name",
    "Name",
    "bond, name, bond name, description, security, security name, security description, instrument,"
    " titolo, nome, descrizione, denominazione, strumento, bezeichnung, anleihe, wertpapier,"
    " beschreibung, libelle, nom, titre, obligation, designation, ticker",
)


def by_headings(fields: Sequence[Field], cells: Sequence[Cell]) -> Columns:
    """A heading must match whole, apart from a remark in brackets: `Coupon date` is no coupon."""
    offers = []
    for place, cell in enumerate(cells):
        if isinstance(cell, str) and cell:
            for bracketed, key in enumerate((_key(cell), _key(re.sub(r"[(\[].*", "", cell)))):
                offers += [
                    (field.ranks[key], bracketed, place, field.name)
                    for field in fields
                    if key and key in field.ranks
                ]
    columns: Columns = {}
    for _, _, place, name in sorted(offers):
        if name not in columns and place not in columns.values():
            columns[name] = place
    return columns


def by_contents(fields: Sequence[Field], rows: Sequence[Row], taken: Columns) -> Columns:
    """Adds each field that most cells of one free column, and of no other, look like."""
    columns, sample = dict(taken), rows[:_SAMPLE_ROWS]
    filled = [
        [row.cells[place] for row in sample if place < len(row.cells) and row.cells[place] != ""]
        for place in range(min(MOST_COLUMNS, max((len(row.cells) for row in sample), default=0)))
    ]
    for field in fields:
        if field.looks and field.name not in columns:
            places = [
                place
                for place, cells in enumerate(filled)
                if place not in columns.values() and sum(map(field.looks, cells)) * 2 > len(cells)
            ]
            if len(places) == 1:
                columns[field.name] = places[0]
    return columns


def _key(heading: str) -> str:
    return _FILLERS.sub("", words(heading)).replace(" ", "")
