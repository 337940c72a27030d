"""One price for each bond, whichever markets list it, and the close to compare it with."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from terminal.client.prices import yield_at, yield_of
from terminal.client.view import MarketView
from terminal.pricing.calendars import add_business_days
from terminal.protocol.base import listing_key
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.trades import Statistics
from terminal.rules.risk.opening import listings_of

MARKET_DATA = (Depth, BondVisionMid, Statistics)
"""What a mark depends on."""

_USUAL_SETTLEMENT = ("TARGET", 2)


class Source(StrEnum):
    BOOK = "Book mid"
    BONDVISION = "BV mid"
    CLOSE = "Close"
    TRADE = "Last trade"
    LAST_CLOSE = "Last close"
    COST = "Cost"


class Mark(NamedTuple):
    price: Decimal
    source: Source

    @property
    def live(self) -> bool:
        return self.source in (Source.BOOK, Source.BONDVISION)


def isins_of(keys: Iterable[str]) -> set[str]:
    """The bonds that some changes in `MARKET_DATA` concern."""
    return {key.rpartition("/")[2] for key in keys}


class Marks:
    def __init__(self, view: MarketView) -> None:
        self.view = view
        self._changes = view.watch(Listing)
        self._listings: dict[str, list[Listing]] = {}
        self._settlements: dict[str, tuple[date, date]] = {}

    def listing(self, isin: str) -> Listing | None:
        """On the bond's home market."""
        return next(iter(self._listed(isin)), None)

    def of(self, isin: str) -> Mark | None:
        for listing in self._listed(isin):
            depth = self.view.get(Depth, listing.key)
            if depth and (mid := depth.mid) and depth.bids[0][0] < depth.asks[0][0]:
                return Mark(mid, Source.BOOK)
        if (composite := self.view.get(BondVisionMid, isin)) and composite.mid:
            return Mark(composite.mid, Source.BONDVISION)
        figures = self._statistics(isin)
        if close := next((each.close for each in figures if each.close), None):
            return Mark(close, Source.CLOSE)
        if traded := [each.today for each in figures if each.today]:
            return Mark(max(traded, key=lambda day: day.last_at).last, Source.TRADE)
        close = self.last_close(isin)
        return Mark(close, Source.LAST_CLOSE) if close else None

    def last_close(self, isin: str) -> Decimal | None:
        return next((each.reference for each in self._statistics(isin) if each.reference), None)

    def yield_now(self, isin: str) -> float | None:
        listing, mark = self.listing(isin), self.of(isin)
        if mark and mark.source is Source.LAST_CLOSE:
            return self.closing_yield(isin)
        return yield_of(self.view, listing, mark.price) if listing and mark else None

    def closing_yield(self, isin: str) -> float | None:
        """For that day's settlement: today's would show a bill's pull to par as a move."""
        if self.listing(isin) is None or (close := self.last_close(isin)) is None:
            return None
        return yield_at(self.view.valuations.on(isin, self.settlements(isin)[0]), close)

    def settlements(self, isin: str) -> tuple[date, date]:
        """Standard settlement at the last close, and today."""
        listing = self.listing(isin)
        if isin not in self._settlements:
            calendar, days = _USUAL_SETTLEMENT
            if listing:
                rulebook = self.view.table(Rulebook)[listing.market]
                calendar, days = rulebook.settlement_calendar, rulebook.settlement_days
            day, instrument = self.view.table(TradingDay)[""].day, self.view.table(Instrument)[isin]
            first = instrument.first_settlement or instrument.bond.accrual_start or date.min
            before = add_business_days(calendar, add_business_days("TARGET", day, -1), days)
            today = listing.settlement_date if listing else add_business_days(calendar, day, days)
            self._settlements[isin] = (min(max(before, first), today), today)
        return self._settlements[isin]

    def _listed(self, isin: str) -> list[Listing]:
        if self._changes.any():
            self._listings.clear()
            self._settlements.clear()
        if isin not in self._listings:
            self._listings[isin] = listings_of(self.view, isin)
        return self._listings[isin]

    def _statistics(self, isin: str) -> list[Statistics]:
        """From every market, since a bond about to be repaid is no longer listed."""
        markets = [listing.market for listing in self._listed(isin)] or self.view.table(Rulebook)
        found = (self.view.get(Statistics, listing_key(market, isin)) for market in markets)
        return [each for each in found if each]
