"""The sizes that traders deal in."""

from random import Random

from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.words import MILLION
from terminal.rules.supervision.thresholds import size_limit
from terminal.simulation.curves import years_between

# Millions of euros. The same risk buys less of a longer bond.
_SHORT, _MEDIUM, _LONG = (5, 5, 5, 7.5, 10), (2, 2.5, 5, 5, 5, 7.5), (2, 2, 2.5, 2.5, 5)
_PER_EURO = {"DKK": 8}


def usual_lot(listing: Listing, random: Random) -> int:
    years = years_between(listing.settlement_date, listing.maturity)
    millions = random.choice(_SHORT if years < 3 else _MEDIUM if years < 15 else _LONG)
    return int(millions * MILLION * _PER_EURO.get(listing.currency, 1))


def valid_size(records: Records, listing: Listing, wanted: int, minimum: int) -> int:
    """The largest size up to `wanted` that the market takes, or else its minimum."""
    sizes = listing.sizes
    above = max(0, min(wanted, size_limit(records, listing)) - minimum)
    return minimum + above // sizes.increment * sizes.increment
