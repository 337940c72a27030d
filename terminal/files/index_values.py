"""Reads index values: a column for each index, or a column that names the index."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from terminal.files.cells import shown, words
from terminal.files.dates import Dates, looks_like_month
from terminal.files.fields import Field
from terminal.files.numbers import Rates, number_in, plainly, read_number
from terminal.files.reading import Subject
from terminal.files.table import Line
from terminal.protocol.errors import PlainError
from terminal.protocol.imports.reference import ImportIndexValues
from terminal.protocol.words import date_words
from terminal.rules.imports.index_values import check_euribor, check_hicp

_HICP_NAMES = "hicp, hicpxt, hicpx, cptfemu, ipca, iapc, hvpi, ipch"
_WITHOUT_TOBACCO = ("ex tobacco", "excluding tobacco", "ex tabacco", "ohne tabak", "hors tabac")

DATE = Field(
    "date",
    "Month or date",
    "month, reference month, period, time period, date, fixing date, time, mese, periodo, data,"
    " monat, zeitraum, datum, mois, periode",
    required=True,
    looks=looks_like_month,
    unmistakable=True,
)
HICP = Field(
    "hicp",
    "HICP",
    ", ".join(
        f"{name} {more}" for more in (*_WITHOUT_TOBACCO, "") for name in _HICP_NAMES.split(",")
    ),
)
EURIBOR = Field(
    "euribor",
    "Euribor",
    "euribor 6m, 6m euribor, euribor 6 months, 6-month euribor, six-month euribor, euribor 6 mesi,"
    " euribor 6 monate, 6-monats-euribor, euribor 6 mois, euribor",
)
VALUE = Field(
    "value",
    "Value",
    "value, obs value, index value, level, fixing, valore, wert, indexstand, valeur, rate, tasso,"
    " index, indice",
    looks=lambda cell: number_in(cell) is not None,
)
INDEX = Field(
    "index",
    "Index name",
    "index name, series, name, serie, nome, reihe, nom",
    looks=lambda cell: _index_named(words(cell)) is not None,
    unmistakable=True,
)


class IndexLine(NamedTuple):
    day: date
    hicp: Decimal | None
    euribor: Decimal | None


class IndexList(Subject[IndexLine]):
    fields = (DATE, HICP, EURIBOR, INDEX, VALUE)
    naming = (DATE, INDEX)
    one_of = ((HICP, EURIBOR, VALUE),)

    def survey(self) -> None:
        table = self.table
        self._dates = Dates(table.cells(DATE), self.questions, self.today.day)
        named = (line for line in table.lines if _index_named(words(line.get(INDEX))) is EURIBOR)
        cells = [*table.cells(EURIBOR), *(line.get(VALUE) for line in named)]
        self._rates = Rates(cells, "Euribor", self.questions)
        if VALUE.name in table.columns and not {INDEX.name, HICP.name} & table.columns.keys():
            self.notes.append("No index is named, so the values are taken as HICP ex tobacco.")

    def read(self, line: Line) -> IndexLine:
        day = self._dates.read_month(line.need(DATE), "date")
        cells = {HICP: line.get(HICP), EURIBOR: line.get(EURIBOR)}
        if cells[HICP] == cells[EURIBOR] == "":
            if (index := _index_named(words(line.get(INDEX)) or "hicp")) is None:
                raise PlainError(f"“{shown(line.get(INDEX))}” is not HICP or six-month Euribor")
            cells[index] = line.need(VALUE)
        hicp = euribor = None
        if cells[HICP] != "":
            hicp = plainly(read_number(cells[HICP], "HICP"))
            check_hicp(f"{day:%Y-%m}", hicp, self.today.day)
        if (cell := cells[EURIBOR]) != "":
            check_euribor(euribor := self._rates.read(cell, "Euribor"))
            if day > self.today.day:
                raise PlainError(f"{date_words(day)} is still to come")
        return IndexLine(day.replace(day=1) if euribor is None else day, hicp, euribor)

    def key(self, value: IndexLine) -> str:
        return f"{value.day}" if value.hicp is None else f"{value.day:%Y-%m}"

    def review(self, taken: Mapping[int, IndexLine]) -> Iterator[tuple[int, str]]:
        if days := [line.day for line in taken.values() if line.euribor is not None]:
            latest = max(days)
            if len(days) > 1:
                self.notes.append(f"Only the latest Euribor applies: that of {date_words(latest)}.")
            for number, line in taken.items():
                if line.hicp is None and line.day < latest:
                    yield number, "A later Euribor replaces it"


def index_command(lines: list[IndexLine], source: str) -> ImportIndexValues:
    rates = {line.day: line.euribor for line in lines if line.euribor is not None}
    hicp = {f"{line.day:%Y-%m}": line.hicp for line in lines if line.hicp is not None}
    return ImportIndexValues(rates[max(rates)] if rates else None, hicp, source=source)


def _index_named(text: str) -> Field | None:
    if "euribor" in text:
        return EURIBOR if set(re.findall(r"\d+", text)) <= {"6"} else None
    return HICP if set(text.split()) & set(_HICP_NAMES.split(", ")) else None
