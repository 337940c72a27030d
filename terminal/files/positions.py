"""Reads the positions that a firm brought into the day."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from terminal.files.dealing import BOND, SIDE, SIZE, DealingList, signed_size
from terminal.files.fields import ISIN, Field
from terminal.files.numbers import plainly, read_number
from terminal.files.table import Line
from terminal.protocol.limits import LONGEST_LIST
from terminal.protocol.risk.opening import OpeningLine
from terminal.rules.risk.opening import check_opening_line

PRICE = Field(
    "price",
    "Average price",
    "average price, avg price, avg px, average, average cost, cost price, book price,"
    " purchase price, prezzo medio, prezzo medio di carico, prezzo di carico, pmc, einstandskurs,"
    " einstandspreis, durchschnittskurs, durchschnittspreis, prix moyen, prix de revient, pru,"
    " price, clean price, prezzo, kurs, preis, prix, cours",
    required=True,
)


class PositionList(DealingList[OpeningLine]):
    fields = (ISIN, replace(SIZE, title="Nominal"), PRICE, SIDE, BOND)

    def survey(self) -> None:
        self._sizes = self.sizes(SIZE)

    def read(self, line: Line) -> OpeningLine:
        isin, nominal = self.instrument(line).key, signed_size(line, self._sizes)
        price = plainly(read_number(line.need(PRICE), "average price")) if nominal else None
        check_opening_line(self.records, opening := OpeningLine(isin, nominal, price))
        return opening

    def key(self, value: OpeningLine) -> str:
        return value.isin

    def review(self, taken: Mapping[int, OpeningLine]) -> Iterator[tuple[int, str]]:
        cause = f"One import holds {LONGEST_LIST:,} positions: put the rest in another file"
        return ((number, cause) for number in list(taken)[LONGEST_LIST:])
