"""What a trader's own lists share: a bond of the venue, a side and a size on each row."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import ClassVar, TypeVar

from terminal.files import fields
from terminal.files.cells import Cell, as_text, shown, words
from terminal.files.fields import ISIN, Field, isin_in, looks_like_isin
from terminal.files.numbers import Sizes, looks_like_size, plainly
from terminal.files.reading import Subject
from terminal.files.table import Line
from terminal.protocol.base import Side
from terminal.protocol.directory import Instrument
from terminal.protocol.errors import PlainError
from terminal.rules.imports.bonds import check_isin

T = TypeVar("T")

_SIDE_WORDS = {
    Side.BUY: "buy b bought long l acquisto acquista compra a c kauf kaufen k achat acheter",
    Side.SELL: "sell s sold short vendita vendi vende v verkauf verkaufen vente vendre",
}
_SIDES = {word: side for side, names in _SIDE_WORDS.items() for word in names.split()}


def _looks_like_bond(cell: Cell) -> bool:
    return looks_like_isin(cell) or re.match(r"[a-z]{3}.*\d", words(cell)) is not None


BOND = replace(fields.NAME, title="Bond name", looks=_looks_like_bond)
SIDE = Field(
    "side",
    "Side",
    "side, buy/sell, b/s, direction, way, long/short, segno, verso, lato, operazione,"
    " acquisto/vendita, seite, richtung, kauf/verkauf, sens, achat/vente",
    looks=lambda cell: words(cell) in _SIDES,
)
SIZE = Field(
    "size",
    "Size",
    "size, nominal, position, net position, net, notional, nominal amount, face, face value,"
    " quantity, qty, amount, nominale, valore nominale, posizione, quantita, importo, nennwert,"
    " nominalbetrag, bestand, menge, betrag, volumen, montant nominal, quantite, montant, taille",
    required=True,
    looks=looks_like_size,
)


class DealingList(Subject[T]):
    naming: ClassVar[tuple[Field, ...]] = (ISIN, BOND)
    one_of: ClassVar[tuple[tuple[Field, ...], ...]] = ((ISIN, BOND),)

    def sizes(self, *columns: Field) -> Sizes:
        table = self.table
        heading = next(filter(None, map(table.heading, columns)), "")
        return Sizes(table.cells(*columns), heading, table.every_cell(), self.questions)

    def instrument(self, line: Line) -> Instrument:
        if (cell := line.get(ISIN) or line.get(BOND)) == "":
            raise PlainError("It names no bond")
        return self.named(cell)

    def named(self, cell: Cell) -> Instrument:
        """By ISIN, or by a name that can mean only one bond."""
        if instrument := self.records.get(Instrument, isin := isin_in(cell)):
            return instrument
        if looks_like_isin(cell):
            check_isin(isin)
            raise PlainError(f"{isin} is not a bond of this venue")
        parts = [self._by_part.get(part, set()) for part in _name_parts(cell)]
        found = set.intersection(*parts) if parts else set()
        if len(found) > 1:
            raise PlainError(f"“{shown(cell)}” could be any of {len(found)} bonds: give its ISIN")
        if not found:
            raise PlainError(f"No bond of this venue is called “{shown(cell)}”")
        return self.records.table(Instrument)[found.pop()]

    @cached_property
    def _by_part(self) -> dict[str, set[str]]:
        isins = defaultdict(set)
        for each in self.records.all(Instrument):
            if (maturity := each.bond.maturity) > self.today.day:
                for part in _name_parts(f"{each.name} {maturity:%d/%m/%y %m/%Y %Y %y}"):
                    isins[part].add(each.key)
        return isins


def side_of(line: Line) -> Side | None:
    """Bid and offer are left out: they do not say whose."""
    if (cell := line.get(SIDE)) == "":
        return None
    if (side := _SIDES.get(words(cell))) is None:
        raise PlainError(f"The side “{shown(cell)}” is neither buy nor sell")
    return side


def signed_size(line: Line, sizes: Sizes) -> int:
    """Negative for a sale or a short, by its sign or by its side."""
    size, side = sizes.read(line.need(SIZE), "size"), side_of(line)
    if side is Side.BUY and size < 0:
        raise PlainError(f"It says {shown(line.get(SIDE))}, but its size is negative")
    return abs(size) * side.sign if side else size


def _name_parts(cell: Cell) -> list[str]:
    """`BTP 3,6% 10/35` has the parts of `BTP 3.60 10/35`. `=3.6` is a coupon, and `35` a year."""
    text = as_text(cell)[:80].casefold().replace("€", "e")
    return [
        f"={plainly(Decimal(part.replace(',', '.')))}"
        if re.fullmatch(r"\d+[.,]\d+|\d", part, re.ASCII)
        else part
        for part in re.findall(r"[^\s%]+", text)
    ]
