"""The mid that a dealer prices from, and how long ago it last showed signs of life."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from terminal.client.view import MarketView
from terminal.protocol.base import listing_key
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Rulebook
from terminal.rules.supervision.stoppages import stoppage


class Mid(NamedTuple):
    """`market` is the order book behind it, or empty for the BondVision mid."""

    bid: Decimal
    ask: Decimal
    market: str
    age_seconds: float

    @property
    def price(self) -> Decimal:
        return (self.bid + self.ask) / 2


class Mids:
    """Call `tick` often. Market data carries no time, so it is timed as it arrives."""

    def __init__(self, view: MarketView, now: datetime) -> None:
        self._view = view
        self._changes = view.watch(Depth, BondVisionMid)
        self._changed_at: dict[str, datetime] = {}
        self._now = self._since = now

    def tick(self, now: datetime) -> None:
        self._now = now
        if (keys := self._changes.take()) is None:
            self._changed_at, self._since = {}, now
        else:
            self._changed_at.update(dict.fromkeys(keys, now))

    def of(self, isin: str) -> Mid | None:
        """The tightest interdealer book that is trading, or else the BondVision mid."""
        books = [
            Mid(depth.bids[0][0], depth.asks[0][0], market, self._age(depth.key))
            for market in self._view.table(Rulebook)
            if (depth := self._view.get(Depth, listing_key(market, isin))) and self._sound(depth)
        ]
        if books:
            return min(books, key=lambda mid: mid.ask - mid.bid)
        composite = self._view.get(BondVisionMid, isin)
        if composite and composite.bid and composite.ask:
            return Mid(composite.bid, composite.ask, "", self._age(isin))
        return None

    def _sound(self, depth: Depth) -> bool:
        listing = self._view.get(Listing, depth.key)
        if listing is None or stoppage(self._view, listing):
            return False
        return bool(depth.bids and depth.asks) and depth.bids[0][0] < depth.asks[0][0]

    def _age(self, key: str) -> float:
        return (self._now - self._changed_at.get(key, self._since)).total_seconds()
