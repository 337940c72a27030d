"""Simulated price takers: a steady trickle of orders, with an eye for a person's keen price."""

from decimal import Decimal
from random import Random

from terminal.protocol.base import Side, listing_key
from terminal.protocol.book import Depth, Quote, QuoteStatus, SendOrder, quote_key
from terminal.protocol.directory import Listing, Participant
from terminal.simulation.fair_prices import FairPrices
from terminal.simulation.lots import usual_lot, valid_size
from terminal.venue.engine import Venue

_SHARE_SWEEPING = 0.15

# The chance, at each look, of trading with a person's side.
_WHEN_THROUGH_FAIR, _WHEN_BEST, _WHEN_SECOND = 0.6, 0.12, 0.02


class Takers:
    def __init__(self, venue: Venue, prices: FairPrices, random: Random) -> None:
        self._venue = venue
        self._ledger = venue.ledger
        self._prices = prices
        self._random = random
        self._peoples_quotes: dict[str, Quote] = {}
        self.kept_off: set[str] = set()
        """The listings that a drill has reserved."""
        self._ledger.watch(Quote, self._notice)

    def trade(self, listing: Listing) -> None:
        if listing.key in self.kept_off:
            return
        side = self._random.choice(list(Side))
        levels = self._levels(listing, side)
        if len(levels) > 1 and self._random.random() < _SHARE_SWEEPING:
            self._send(listing, side, levels[1][0], levels[0][1])
        elif levels:
            self._send(listing, side, levels[0][0], 0)

    def look_at_people(self) -> None:
        """Chance alone would reach one person's few quotes about once a day."""
        quotes = list(self._peoples_quotes.values())
        for quote in self._random.sample(quotes, min(len(quotes), 3)):
            listing = self._ledger.get(Listing, listing_key(quote.market, quote.isin))
            for side, resting in ((Side.SELL, quote.bid), (Side.BUY, quote.ask)):
                if listing and resting:
                    self._consider(listing, side, resting.price, resting.shown)

    def _consider(self, listing: Listing, side: Side, price: Decimal, shown: int) -> None:
        levels = [
            level for level in self._levels(listing, side) if (price - level[0]) * side.sign >= 0
        ]
        cost = (float(price) - self._prices.price(listing)) * side.sign
        chance = {1: _WHEN_BEST, 2: _WHEN_SECOND}.get(len(levels), 0)
        if cost < 0:
            chance = _WHEN_THROUGH_FAIR
        if self._random.random() < chance:
            self._send(listing, side, price, max(0, sum(size for _, size in levels) - shown))

    def _levels(self, listing: Listing, side: Side) -> tuple[tuple[Decimal, int], ...]:
        self._venue.publish()
        depth = self._ledger.get(Depth, listing.key)
        return depth.against(side) if depth else ()

    def _send(self, listing: Listing, side: Side, price: Decimal, queue_ahead: int) -> None:
        firms = [
            firm.code
            for firm in self._ledger.all(Participant)
            if firm.code in self._ledger.simulated
            and firm.role(listing.market, listing.bond_type)
            and not self._is_quoting(firm.code, listing)
        ]
        if firms:
            wanted = queue_ahead + usual_lot(listing, self._random)
            size = valid_size(self._ledger, listing, wanted, listing.sizes.min_trade)
            order = SendOrder(listing.market, listing.isin, side, price, size)
            self._venue.submit(self._random.choice(firms), order)

    def _is_quoting(self, firm: str, listing: Listing) -> bool:
        return quote_key(firm, listing.market, listing.isin) in self._ledger.table(Quote)

    def _notice(self, quote: Quote) -> None:
        if quote.firm in self._ledger.simulated:
            return
        if quote.status is QuoteStatus.LIVE:
            self._peoples_quotes[quote.key] = quote
        else:
            self._peoples_quotes.pop(quote.key, None)
