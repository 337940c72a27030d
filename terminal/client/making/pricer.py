"""Turns a row into a bid and an ask. The market that it reads has the firm's own prices removed."""

from decimal import ROUND_HALF_EVEN, Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from terminal.client.making.rows import Reference, SheetRow
from terminal.client.prices import yield_of
from terminal.client.view import MarketView
from terminal.protocol.base import listing_key
from terminal.protocol.book import Depth, Level, Quote, QuoteStatus, WorkingSide, quote_key
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Phase, Rulebook
from terminal.protocol.trades import Statistics
from terminal.rules.supervision.stoppages import stoppage
from terminal.rules.terms import on_tick

if TYPE_CHECKING:
    from terminal.pricing.valuation import Valuation


class Touch(NamedTuple):
    """Everyone else's best bid and ask."""

    bid: Decimal | None
    ask: Decimal | None


class Pricer:
    def __init__(self, view: MarketView, firm: str) -> None:
        self.view, self.firm = view, firm

    def live(self, listing: Listing) -> Quote | None:
        quote = self.view.get(Quote, quote_key(self.firm, listing.market, listing.isin))
        return quote if quote and quote.status is QuoteStatus.LIVE else None

    def touch(self, listing: Listing) -> Touch:
        depth, mine = self.view.get(Depth, listing.key), self.live(listing)
        if depth is None:
            return Touch(None, None)
        return Touch(
            _best_other(depth.bids, mine.bid if mine else None),
            _best_other(depth.asks, mine.ask if mine else None),
        )

    def mid(self, isin: str, market: str) -> Decimal | None:
        """On that book, or else on another. While books are hidden, it is the previous close."""
        listings = self.listings(isin, market)
        for listing in listings:
            bid, ask = self.touch(listing)
            if bid and ask and not stoppage(self.view, listing):
                return (bid + ask) / 2
        for listing in listings:
            statistics = self.view.get(Statistics, listing.key)
            hidden = self.view.table(MarketStatus)[listing.market].phase is Phase.PRE_MARKET
            if hidden and statistics and statistics.reference:
                return statistics.reference
        return None

    def listings(self, isin: str, market: str) -> list[Listing]:
        """The bond on each order book that lists it, `market` first."""
        markets = dict.fromkeys((market, *self.view.table(Rulebook)))
        found = (self.view.get(Listing, listing_key(each, isin)) for each in markets)
        return [listing for listing in found if listing and listing.max_spread is not None]

    def centre(self, row: SheetRow, listing: Listing) -> Decimal:
        """The reference as a price, before skew."""
        if row.reference is Reference.PRICE:
            return row.level
        if row.reference is Reference.YIELD:
            return self.price_at(listing, float(row.level))
        if row.reference is Reference.MID and not row.level:
            return self._required_mid(row.isin, row.market)
        return self.price_at(listing, self.anchor(row) + float(row.level) / 100)

    def bid(self, row: SheetRow, listing: Listing) -> Decimal:
        """Before rounding to the tick."""
        return self.centre(row, listing) + row.skew - row.width / 2

    def prices(self, row: SheetRow, listing: Listing) -> tuple[Decimal, Decimal]:
        """Only the bid is rounded, so the spread is always the row's width."""
        bid = on_tick(self.bid(row, listing), listing.tick, ROUND_HALF_EVEN)
        return bid, bid + on_tick(row.width, listing.tick)

    def anchor(self, row: SheetRow) -> float:
        """The yield that a pegged row follows."""
        isin = row.benchmark if row.reference is Reference.SPREAD else row.isin
        mid = self._required_mid(isin, row.market)
        return self.yield_at(self.listings(isin, row.market)[0], mid)

    def yield_at(self, listing: Listing, price: Decimal) -> float:
        try:
            percent = yield_of(self.view, listing, price)
        except PlainError as error:
            raise Refused(Reason.PRICE, str(error), field="level") from None
        if percent is None:
            raise Refused(Reason.PRICE, f"{listing.name} has no yield at {price}", field="level")
        return percent

    def price_at(self, listing: Listing, percent: float) -> Decimal:
        try:
            return _price_at(self.view.valuations.of(listing), percent)
        except PlainError as error:
            raise Refused(Reason.PRICE, str(error), field="level") from None

    def _required_mid(self, isin: str, market: str) -> Decimal:
        if mid := self.mid(isin, market):
            return mid
        instrument = self.view.get(Instrument, isin)
        name = instrument.name if instrument else isin
        cause = f"No mid: nobody else shows both sides of {name}"
        raise Refused(Reason.PRICE, cause, field="reference")


@lru_cache(maxsize=4096)
def _price_at(valuation: "Valuation", percent: float) -> Decimal:
    return Decimal(f"{valuation.price_at(percent):.6f}")


def _best_other(levels: tuple[Level, ...], mine: WorkingSide | None) -> Decimal | None:
    for price, size in levels:
        if mine is None or price != mine.price or size > mine.shown:
            return price
    return None
