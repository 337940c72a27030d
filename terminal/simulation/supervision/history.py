"""Illustrative history for the days that a practice venue has not played."""

from datetime import time
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.spreads import DailySpreads
from terminal.protocol.trades import Statistics
from terminal.rules.phases import rome_time
from terminal.rules.supervision.fair_value import SPREAD_STEP
from terminal.rules.supervision.thresholds import strays, thresholds
from terminal.rules.terms import on_tick
from terminal.simulation.fair_prices import FairPrices
from terminal.venue.ledger import Ledger

_BEFORE_TRADING = time(7)
_STALE_SHARE_OF_THE_BREAKER = Decimal("0.25")


def invent_spreads(ledger: Ledger, prices: FairPrices) -> None:
    """Gives a new venue's books the best spreads that their makers will keep."""
    if ledger.table(DailySpreads):
        return
    for rulebook in ledger.all(Rulebook):
        if rulebook.cancellation and (rules := rulebook.cancellation.spreads):
            days = {
                each.isin: (_best_spread(each, prices),) * rules.days
                for each in ledger.all(Listing)
                if each.market == rulebook.market
            }
            ledger.post(DailySpreads(rulebook.market, days))


def refresh_references(ledger: Ledger, prices: FairPrices) -> None:
    """Prices move on days that are skipped, and a stale close would trip the static breaker."""
    opening = prices.moves(rome_time(ledger.day, _BEFORE_TRADING))
    for listing in ledger.all(Listing):
        statistics, limits = ledger.get(Statistics, listing.key), thresholds(ledger, listing)
        if statistics and statistics.reference and limits:
            fair = on_tick(Decimal(prices.price(listing, opening)), listing.tick)
            if strays(fair, statistics.reference, limits.static * _STALE_SHARE_OF_THE_BREAKER):
                ledger.post(replace(statistics, reference=fair))


def _best_spread(listing: Listing, prices: FairPrices) -> Decimal:
    return max(Decimal(prices.of(listing).spread), listing.tick).quantize(SPREAD_STEP)
