"""Illustrative figures for the day before a new practice venue's first."""

from datetime import time
from decimal import Decimal
from random import Random

from terminal.protocol.directory import Listing
from terminal.protocol.trades import DayFigures, Statistics
from terminal.rules.phases import rome_time
from terminal.rules.terms import on_tick
from terminal.simulation.fair_prices import FairPrices
from terminal.venue.engine import Venue


def invent_yesterday(venue: Venue, prices: FairPrices, random: Random) -> None:
    """Fills in the venue's present day, which the first day roll then turns into yesterday."""
    ledger = venue.ledger
    if ledger.table(Statistics):
        return
    times = [rome_time(ledger.day, time(hour, 20)) for hour in (8, 10, 12, 14, 16, 17)]
    moves = [prices.moves(at) for at in times]
    for listing in ledger.all(Listing):
        seen = [on_tick(Decimal(prices.price(listing, move)), listing.tick) for move in moves]
        trades = 1 + int(random.uniform(4, 24) * prices.of(listing).activity)
        size = max(listing.sizes.min_trade, 5_000_000)
        turnover = on_tick(sum(seen, Decimal()) / len(seen), listing.tick) * size * trades
        figures = DayFigures(
            min(seen), max(seen), seen[-1], size, times[-1], size * trades, turnover, trades
        )
        ledger.post(Statistics(listing.market, listing.isin, today=figures))
