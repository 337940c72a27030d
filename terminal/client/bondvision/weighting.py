"""Sizes that leave a switch or a butterfly with no risk to a parallel move of yields."""

from collections.abc import Sequence

from terminal.client.prices import going_price
from terminal.client.view import MarketView
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused


def risk_per_nominal(view: MarketView, listing: Listing) -> float:
    """Money per basis point for one unit of nominal, at the going price."""
    if (price := going_price(view, listing)) is None:
        raise Refused(Reason.PRICE, f"{listing.name} has no price to work out its BPV from")
    valuation = view.valuations.of(listing)
    return valuation.bpv(float(price)) * float(valuation.index_ratio) / 10_000


def weighted_sizes(
    view: MarketView, listings: Sequence[Listing], anchor: int, size: int
) -> list[int]:
    """The anchor keeps its `size`, and the other legs share its risk equally."""
    risk = size * risk_per_nominal(view, listings[anchor]) / (len(listings) - 1)
    return [
        size if index == anchor else _nearest(listing, risk / risk_per_nominal(view, listing))
        for index, listing in enumerate(listings)
    ]


def _nearest(listing: Listing, size: float) -> int:
    """On the increment. It may be out of range, which the ticket then says."""
    minimum, increment = listing.sizes.min_trade, listing.sizes.increment
    return max(increment, minimum + round((size - minimum) / increment) * increment)
