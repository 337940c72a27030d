"""Prices as a trader reads them: as yields, and against the market."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache
from typing import TYPE_CHECKING

from terminal.client.view import MarketView
from terminal.protocol.base import Side
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.trades import Statistics
from terminal.protocol.words import MILLION, size_words
from terminal.rules.terms import on_tick

if TYPE_CHECKING:
    from terminal.pricing.valuation import Valuation

_USUAL_SIZE = 5 * MILLION
_LARGE_SIZE = {"EUR": 50 * MILLION, "DKK": 400 * MILLION}
_FAR_BASIS_POINTS = 5
_NEVER_FAR = Decimal("0.03")


def yield_of(view: MarketView, listing: Listing, price: Decimal | None) -> float | None:
    """In percent, for standard settlement."""
    return None if price is None else yield_at(view.valuations.of(listing), price)


@lru_cache(maxsize=20_000)
def yield_at(valuation: Valuation, price: Decimal) -> float | None:
    try:
        return valuation.yield_at(float(price))
    except PlainError:
        return None


def price_for(view: MarketView, listing: Listing, percent: Decimal, side: Side) -> Decimal:
    """On the tick, and never worse for `side` than the yield asked for."""
    price = Decimal(f"{view.valuations.of(listing).price_at(float(percent)):.9f}")
    return on_tick(price, listing.tick, ROUND_FLOOR if side is Side.BUY else ROUND_CEILING)


def going_price(view: MarketView, listing: Listing) -> Decimal | None:
    """The book's mid, else BondVision's, else the last trade, else yesterday's close."""
    if (depth := view.get(Depth, listing.key)) and depth.mid:
        return depth.mid
    if (composite := view.get(BondVisionMid, listing.isin)) and composite.mid:
        return composite.mid
    if statistics := view.get(Statistics, listing.key):
        return statistics.today.last if statistics.today else statistics.reference
    return None


def usual_size(listing: Listing, minimum: int) -> int:
    return valid_size(listing, minimum, _USUAL_SIZE)


def valid_size(listing: Listing, minimum: int, at_most: int) -> int:
    """The largest size that trades and is within `at_most`, or else the minimum."""
    increment = listing.sizes.increment
    return minimum + max(0, min(at_most, listing.sizes.maximum) - minimum) // increment * increment


def size_doubts(listing: Listing, size: int) -> list[str]:
    """Why the size needs a second confirmation, if it does."""
    large = _LARGE_SIZE.get(listing.currency, _LARGE_SIZE["EUR"])
    return [f"{size_words(size)} is above the usual {size_words(large)}"] if size > large else []


def price_doubts(view: MarketView, listing: Listing, price: Decimal) -> list[str]:
    """Why the price needs a second confirmation, if it does."""
    market = going_price(view, listing)
    if market is None and (depth := view.get(Depth, listing.key)):
        market = next((level[0] for level in (*depth.bids, *depth.asks)), None)
    if market is None or (gap := abs(price - market)) <= _NEVER_FAR:
        return []
    typed, going = yield_of(view, listing, price), yield_of(view, listing, market)
    if typed is not None and going is not None and abs(typed - going) * 100 <= _FAR_BASIS_POINTS:
        return []
    way, decimals = "above" if price > market else "below", listing.decimals
    return [f"{price} is {gap:.{decimals}f} {way} the market at {market:.{decimals}f}"]
