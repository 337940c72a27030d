"""A dealer's price by rule: the mid, a spread for the client and the size, and a skew."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, NamedTuple

from msgspec import Meta, Struct

from terminal.client.bondvision.mids import Mid, Mids
from terminal.client.view import MarketView
from terminal.protocol.base import Command, Side, listing_key
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.words import MILLION, size_words
from terminal.rules.terms import on_tick

if TYPE_CHECKING:
    from terminal.pricing.valuation import Valuation

TIERS = (1, 2, 3)
WIDEST_BP = 100
_STEP = 10 * MILLION

BasisPoints = Annotated[float, Meta(ge=0, le=WIDEST_BP)]


class QuotingRules(Struct, frozen=True):
    """Spreads are basis points of yield from the mid."""

    tier_bp: tuple[BasisPoints, BasisPoints, BasisPoints] = (0.1, 0.15, 0.25)
    size_bp: BasisPoints = 0.03
    """Added for each 10m asked."""
    skew_bp: BasisPoints = 0.03
    """For each 10m held: wider for a trade that adds to it, keener for one that reduces it."""
    max_size: Annotated[int, Meta(gt=0)] = 20 * MILLION
    max_risk: Annotated[int, Meta(gt=0)] = 25_000
    """Money per basis point that a trade may leave in one bond."""
    stale_seconds: Annotated[int, Meta(gt=0)] = 120
    tiers: dict[str, Annotated[int, Meta(ge=1, le=3)]] = {}

    def tier(self, client: str) -> int:
        return self.tiers.get(client, 2)


class Priced(NamedTuple):
    """`objection` is why it is not safe to quote unattended. Without a mid there is no price."""

    listing: Listing
    position: int
    objection: str
    mid: Mid | None = None
    fair: Decimal | None = None
    """The mid, for the RFQ's settlement date."""
    bpv: float = 0.0
    price: Decimal | None = None


@dataclass
class Pricer:
    """`vet` is the trader's own limits: it returns doubts about a command, or raises `Refused`."""

    view: MarketView
    mids: Mids
    position: Callable[[str], int]
    rules: QuotingRules
    vet: Callable[[Command], list[str]]

    def leg(self, rfq: Rfq, index: int) -> Priced:
        leg, rules = rfq.legs[index], self.rules
        listing = self.view.table(Listing)[listing_key(rfq.market, leg.isin)]
        mid, held = self.mids.of(leg.isin), self.position(leg.isin)
        if mid is None or (bpv := self.bpv(listing, mid.price)) is None:
            return Priced(listing, held, f"{listing.name} has no mid")
        mine = leg.side.opposite
        spread = rules.tier_bp[rules.tier(rfq.client) - 1] + rules.size_bp * leg.size / _STEP
        # A skew may give the whole spread away, but never quotes through the mid.
        spread = max(0.0, spread + rules.skew_bp * mine.sign * held / _STEP)
        fair = self._for_settlement(rfq, listing, mid.price)
        price = away_from(fair, mine, spread * bpv, listing)
        after = held + mine.sign * leg.size
        risk = after * bpv / 100
        objection = self.staleness(listing, mid)
        if leg.size > rules.max_size:
            objection = f"{size_words(leg.size)} is above your {size_words(rules.max_size)} limit"
        elif abs(risk) > rules.max_risk and abs(after) > abs(held):
            objection = f"Risk of {abs(risk):,.0f} a bp is above your {rules.max_risk:,} limit"
        return Priced(listing, held, objection, mid, fair, bpv, price)

    def staleness(self, listing: Listing, mid: Mid) -> str:
        stale = mid.age_seconds > self.rules.stale_seconds
        return f"Stale mid for {listing.name}" if stale else ""

    def bpv(self, listing: Listing, price: Decimal) -> float | None:
        """The change of price for one basis point."""
        return _bpv(self.view.valuations.of(listing), round(price, 2))

    def _for_settlement(self, rfq: Rfq, listing: Listing, mid: Decimal) -> Decimal:
        """The price with the same yield on a chosen settlement date."""
        if rfq.settlement_date == listing.settlement_date:
            return mid
        percent = self.view.valuations.of(listing).yield_at(float(mid))
        chosen = self.view.valuations.on(listing.isin, rfq.settlement_date)
        return Decimal(f"{chosen.price_at(percent):.6f}")


def away_from(mid: Decimal, mine: Side, distance: float, listing: Listing) -> Decimal:
    """My bid under the mid or my offer over it, rounded to the tick in my favour."""
    price = mid - mine.sign * Decimal(f"{distance:.6f}")
    return on_tick(price, listing.tick, ROUND_FLOOR if mine is Side.BUY else ROUND_CEILING)


@lru_cache(maxsize=4096)
def _bpv(valuation: "Valuation", price: Decimal) -> float | None:
    try:
        return valuation.bpv(float(price)) / 100
    except PlainError:
        return None
