"""Which mid-price orders meet, in time order. It knows nothing of prices, phases or bonds."""

from collections.abc import Sequence

from terminal.protocol.offbook.mid_price import MidOrder


def first_cross(orders: Sequence[MidOrder]) -> tuple[MidOrder, MidOrder] | None:
    """The earliest order that can trade, and the earliest that it can trade with."""
    for place, earlier in enumerate(orders):
        for later in orders[place + 1 :]:
            if _fill_size(earlier, later, later.left):
                return earlier, later
    return None


def whole_fill(order: MidOrder, stored: Sequence[MidOrder]) -> list[tuple[MidOrder, int]]:
    """What to take from each stored order to fill `order` completely, or else nothing."""
    fills, left = [], order.size
    for other in stored:
        if size := _fill_size(other, order, left):
            fills.append((other, size))
            left -= size
    return [] if left else fills


def _fill_size(earlier: MidOrder, later: MidOrder, wanted: int) -> int:
    """An order that is passed over, as too small or the firm's own, keeps its place."""
    if earlier.side is later.side or earlier.firm == later.firm:
        return 0
    size = min(earlier.left, wanted)
    return size if size >= max(earlier.min_execution, later.min_execution) else 0
