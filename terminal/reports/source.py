"""What each report is made from, and what it hands back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from terminal.protocol.directory import Instrument, Participant
from terminal.protocol.records import Records
from terminal.protocol.reports import Cell
from terminal.protocol.rulebook import Rulebook
from terminal.store.archive import Archive

Row = Mapping[str, Cell]


class Table(NamedTuple):
    rows: list[Row]
    totals: str


@dataclass(frozen=True)
class Source:
    """`records` holds the rulebooks, the bonds and the register."""

    archive: Archive
    records: Records
    viewer: Participant
    first: date
    last: date
    trade: str = ""

    def may_see(self, firm: str) -> bool:
        return self.viewer.operator or firm == self.viewer.code

    def market_name(self, market: str) -> str:
        rulebook = self.records.get(Rulebook, market)
        return rulebook.name if rulebook else market

    def firm_name(self, code: str) -> str:
        firm = self.records.get(Participant, code)
        return firm.name if firm else "Central counterparty"

    def currency(self, isin: str) -> str:
        instrument = self.records.get(Instrument, isin)
        return instrument.bond.currency if instrument else ""

    def bond(self, market: str, isin: str) -> dict[str, Cell]:
        instrument = self.records.get(Instrument, isin)
        return {
            "Market": self.market_name(market),
            "Bond": instrument.name if instrument else isin,
            "ISIN": isin,
            "Ccy": self.currency(isin),
        }


def sums_words(rows: Iterable[Row], column: str) -> str:
    """`EUR 5,000,000 and DKK 20,000,000`: currencies are never added together."""
    sums: dict[Cell, int | Decimal] = {}
    for row in rows:
        amount = row[column]
        assert isinstance(amount, int | Decimal)
        sums[row["Ccy"]] = sums.get(row["Ccy"], 0) + amount
    return " and ".join(f"{currency} {total:,}" for currency, total in sums.items()) or "0"
