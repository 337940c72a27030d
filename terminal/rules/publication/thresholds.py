"""Each bond's transparency thresholds. They are illustrative."""

from typing import NamedTuple

from terminal.protocol.directory import Listing


class Sizes(NamedTuple):
    """The size specific to the instrument (SSTI), and the large-in-scale size (LIS)."""

    specific: int
    large: int


def pre_trade(listing: Listing) -> Sizes:
    return Sizes(listing.large_in_scale // 2, listing.large_in_scale)


def post_trade(listing: Listing) -> Sizes:
    return Sizes(listing.large_in_scale * 5 // 2, listing.large_in_scale * 5)
