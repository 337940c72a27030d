"""Bond arithmetic for the venue's bonds, kept for reuse."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING

from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.records import Records

if TYPE_CHECKING:
    from terminal.pricing.valuation import Valuation

_KEPT = 10_000


class Valuations:
    def __init__(self, records: Records) -> None:
        self._records = records
        self._kept: dict[tuple[str, date], Valuation] = {}

    def of(self, listing: Listing) -> Valuation:
        """For standard settlement."""
        return self.on(listing.isin, listing.settlement_date)

    def on(self, isin: str, settlement: date) -> Valuation:
        if (valuation := self._kept.get((isin, settlement))) is None:
            # QuantLib is slow to import, and a program on the API may never need a yield.
            from terminal.pricing.valuation import Valuation

            if len(self._kept) >= _KEPT:
                self._kept.clear()
            bond = self._records.table(Instrument)[isin].bond
            fixings = self._records.table(TradingDay)[""].fixings
            valuation = self._kept[isin, settlement] = Valuation(bond, settlement, fixings)
        return valuation

    def clear(self) -> None:
        self._kept.clear()
