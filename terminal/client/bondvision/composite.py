"""A client's view of one bond: each dealer's inventory quote, the best of them, and the mid."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from terminal.client.view import MarketView
from terminal.protocol.base import Side, listing_key
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.inventory import InventoryQuote
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.trades import Trade
from terminal.rules.bondvision.market import BV_CASH


class Composite(NamedTuple):
    listing: Listing
    quotes: tuple[InventoryQuote, ...]
    mid: Decimal | None

    @property
    def market(self) -> str:
        return self.listing.market

    @property
    def isin(self) -> str:
        return self.listing.isin

    def best(self, side: Side) -> InventoryQuote | None:
        """For a client on `side`."""
        priced = [(shown.price, quote) for quote in self.quotes if (shown := quote.against(side))]
        return min(priced, key=lambda pair: pair[0] * side.sign)[1] if priced else None

    def price(self, side: Side) -> Decimal | None:
        shown = (best := self.best(side)) and best.against(side)
        return shown.price if shown else None


class Composites:
    """Rows by ISIN, in the rulebook's order of classes and then by maturity."""

    def __init__(self, view: MarketView, client: str) -> None:
        self._view, self._client = view, client
        self.bond_class = self.dealer = ""
        """Either narrows the rows."""
        self._quote_changes = view.watch(InventoryQuote)
        self._mid_changes = view.watch(BondVisionMid)
        self._other_changes = view.watch(Listing, Stoppage, Trade)
        self._quotes: defaultdict[str, dict[str, InventoryQuote]] = defaultdict(dict)

    def keys(self) -> Iterable[str]:
        listings = [each for each in self._view.all(Listing) if each.market == BV_CASH]
        classes = self._view.table(Rulebook)[BV_CASH].classes
        listings.sort(key=lambda each: (classes.index(each.bond_type), each.maturity))
        return [listing.isin for listing in listings]

    def row(self, key: str) -> Composite | None:
        if (listing := self._view.get(Listing, listing_key(BV_CASH, key))) is None:
            return None
        quotes = tuple(q for q in self._quotes[key].values() if self.dealer in ("", q.dealer))
        if self.bond_class not in ("", listing.bond_type) or (self.dealer and not quotes):
            return None
        composite = self._view.get(BondVisionMid, key)
        return Composite(listing, quotes, composite.mid if composite else None)

    def changes(self) -> set[str] | None:
        table, keys = self._view.table(InventoryQuote), self._quote_changes.take()
        if keys is None:
            self._quotes.clear()
        quotes = list(table.values()) if keys is None else [table[key] for key in keys]
        for quote in quotes:
            if quote.is_for(self._client):
                self._quotes[quote.isin][quote.dealer] = quote
            else:
                self._quotes[quote.isin].pop(quote.dealer, None)
        mids, others = self._mid_changes.take(), self._other_changes.any()
        if keys is None or mids is None or others:
            return None
        return mids | {quote.isin for quote in quotes}
