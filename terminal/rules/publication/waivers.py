"""How much of an executable quote or order on BondVision is published (BV 6.1)."""

from collections.abc import Iterable
from enum import IntEnum

from terminal.protocol.directory import Listing
from terminal.protocol.membership.register import Membership
from terminal.protocol.records import Records
from terminal.rules.publication.thresholds import pre_trade


class Shown(IntEnum):
    """In order, so that a package takes the least of its legs."""

    NOT_AT_ALL = 0
    IN_THE_AVERAGE = 1
    IN_FULL = 2


def shown(records: Records, legs: Iterable[tuple[Listing, int]], *parties: str) -> Shown:
    """`legs` is one bond and size, or every leg of a package."""
    if any((entry := records.get(Membership, firm)) and entry.exempt for firm in parties):
        return Shown.NOT_AT_ALL
    return min(_alone(listing, size) for listing, size in legs)


def _alone(listing: Listing, size: int) -> Shown:
    sizes = pre_trade(listing)
    if not listing.liquid or size >= sizes.large:
        return Shown.NOT_AT_ALL
    return Shown.IN_THE_AVERAGE if size >= sizes.specific else Shown.IN_FULL
