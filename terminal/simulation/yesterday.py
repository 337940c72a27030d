"""Illustrative figures for the day before a new practice venue's first."""

from datetime import time, timedelta
from decimal import Decimal
from random import Random

from terminal.protocol.directory import Listing
from terminal.protocol.trades import DayFigures, Statistics
from terminal.rules.phases import rome_time
from terminal.simulation.fair_prices import FairPrices
from terminal.simulation.lots import usual_lot, valid_size
from terminal.venue.engine import Venue

_OPENING, _SECONDS_OPEN, _SECONDS_APART = time(8, 15), 33_300, 137
_TRADES_AT_UNIT_WEIGHT = 3.0
_MOST_PRICES = 8


def invent_yesterday(venue: Venue, prices: FairPrices, random: Random) -> None:
    """Fills in the venue's present day, which the first day roll then turns into yesterday."""
    ledger = venue.ledger
    if ledger.table(Statistics):
        return
    opening = rome_time(ledger.day, _OPENING)
    times = [opening + timedelta(seconds=at) for at in range(0, _SECONDS_OPEN, _SECONDS_APART)]
    moments = [(at, prices.moves(at)) for at in times]
    for listing in ledger.all(Listing):
        expected = _TRADES_AT_UNIT_WEIGHT * prices.busyness(listing) * random.uniform(0.5, 1.5)
        # A busy bond's trades are bunched, so that start-up prices each bond only a few times.
        bunches = min(1 + int(expected), _MOST_PRICES)
        each = max(1, round(expected / bunches))
        seen, volume, turnover = [], 0, Decimal()
        for index in sorted(random.sample(range(len(moments)), bunches)):
            at, moves = moments[index]
            seen.append(price := _on_tick(prices.price(listing, moves), listing))
            size = valid_size(ledger, listing, usual_lot(listing, random), listing.sizes.min_trade)
            volume += size * each
            turnover += price * size * each
        figures = DayFigures(
            min(seen), max(seen), price, size, at, volume, turnover, bunches * each
        )
        close = _on_tick(prices.price(listing, moments[-1][1]), listing)
        ledger.post(Statistics(listing.market, listing.isin, today=figures, close=close))


def _on_tick(price: float, listing: Listing) -> Decimal:
    return round(price / float(listing.tick)) * listing.tick
