"""The mid, and the orders that may wait for it (EBM 4.7, IT 16, AM 4.7).

No record carries the mid: the venue and the window both work it out here, from the depth.
"""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.mid_price import (
    MidOrder,
    MidOrderKind,
    MidOrderStatus,
    SendMidOrder,
)
from terminal.protocol.offbook.terms import MidPriceRules
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.words import counted, size_words
from terminal.rules.offbook.large_in_scale import check_large
from terminal.rules.permissions import permit
from terminal.rules.terms import check_price

MID_ACTIONS = {
    MidOrderKind.FILL_AND_STORE: Action.MID_FILL_AND_STORE,
    MidOrderKind.FILL_OR_KILL: Action.MID_FILL_OR_KILL,
}


class MidSource(StrEnum):
    BOOK = "order book"
    BONDVISION = "BondVision"


class Mid(NamedTuple):
    """`why` says what is wrong with the book, whenever the book is not the source."""

    price: Decimal | None
    source: MidSource | None
    why: str = ""


def mid_of(records: Records, listing: Listing) -> Mid:
    rulebook = records.table(Rulebook)[listing.market]
    if (rules := rulebook.mid_price) is None:
        return Mid(None, None, f"{rulebook.name} has no mid-price crossing")
    depth = records.get(Depth, listing.key) or Depth(listing.market, listing.isin, (), ())
    if not (fault := _fault_of(depth, rules)):
        return Mid(depth.mid, MidSource.BOOK)
    if not rules.bondvision_fallback:
        return Mid(None, None, fault)
    dealers = records.get(BondVisionMid, listing.isin)
    if dealers is None or dealers.mid is None:
        return Mid(None, None, f"{fault}, and too few dealers are quoting on BondVision")
    return Mid(dealers.mid, MidSource.BONDVISION, fault)


def permit_mid_order(
    records: Records, firm: str, kind: MidOrderKind, market: str, isin: str
) -> Listing:
    listing = permit(records, firm, MID_ACTIONS[kind], market, isin)
    rulebook = records.table(Rulebook)[market]
    if (rules := rulebook.mid_price) is None:
        raise Refused(Reason.ROLE, f"{rulebook.name} has no mid-price crossing")
    if kind is MidOrderKind.FILL_AND_STORE:
        stored = sum(
            order.isin == isin and order.firm == firm and order.market == market and order.working
            for order in records.all(MidOrder)
        )
        if stored >= rules.max_stored_orders:
            held = counted(stored, "stored order")
            raise Refused(Reason.STATE, f"You have {held} in {listing.name}, the most allowed")
    return listing


def check_mid_order(records: Records, firm: str, order: SendMidOrder) -> Listing:
    listing = permit_mid_order(records, firm, order.kind, order.market, order.isin)
    check_price(records, listing, order.price)
    check_large(records, listing, "mid_price", order.size)
    if order.min_execution is not None:
        check_large(records, listing, "mid_price", order.min_execution, "min_execution")
        if order.min_execution > order.size:
            cause = (
                f"Minimum execution size {size_words(order.min_execution)} is more than"
                f" the order's size of {size_words(order.size)}"
            )
            raise Refused(Reason.SIZE, cause, field="min_execution")
    return listing


def check_mid_cancellation(records: Records, firm: str, order_id: str) -> MidOrder:
    """Whatever the phase, halt or suspension."""
    order = records.get(MidOrder, order_id)
    if order is None or order.firm != firm:
        cause = f"You have no mid-price order {order_id!r} today"
        raise Refused(Reason.UNKNOWN, cause, field="order_id")
    if not order.working:
        raise Refused(Reason.STATE, f"The order is already {order.status}")
    return order


def check_mid_resumption(records: Records, firm: str, order_id: str) -> MidOrder:
    order = check_mid_cancellation(records, firm, order_id)
    if order.status is not MidOrderStatus.SUSPENDED:
        raise Refused(Reason.STATE, "The order is not suspended")
    permit(records, firm, Action.MID_FILL_AND_STORE, order.market, order.isin)
    return order


def _fault_of(depth: Depth, rules: MidPriceRules) -> str:
    if not (depth.bids or depth.asks):
        return "The book is empty"
    for name, levels in (("bid", depth.bids), ("offer", depth.asks)):
        if not levels:
            return f"The book has no {name}"
        if (shown := sum([size for _, size in levels])) < rules.min_depth:
            needed = size_words(rules.min_depth)
            return f"The book's {name}s show {size_words(shown)} of the {needed} needed"
    spread = depth.asks[0][0] - depth.bids[0][0]
    if spread <= 0:
        return "The book is crossed"
    if spread > rules.max_spread:
        return f"The book's spread of {spread} is wider than {rules.max_spread}"
    return ""
