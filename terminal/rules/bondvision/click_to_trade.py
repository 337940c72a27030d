"""May this inventory quote be shown, and this order be sent or accepted? (BV 4.4, 4.6.2)"""

from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import (
    AnswerExecutableOrder,
    ExecutableOrder,
    InventoryLine,
    InventoryQuote,
    InventorySide,
    SendExecutableOrder,
    inventory_key,
)
from terminal.protocol.bondvision.rfq import Reply
from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.words import size_words
from terminal.rules.bondvision.market import about, article
from terminal.rules.permissions import find_participant, permit
from terminal.rules.terms import check_price, check_size


def check_inventory_line(records: Records, firm: str, market: str, line: InventoryLine) -> Listing:
    listing = permit(records, firm, Action.INVENTORY_QUOTE, market, line.isin)
    bid, ask = line.bid, line.ask
    if bid is None and ask is None:
        raise Refused(Reason.MALFORMED, "A quote needs a bid, an ask or both", field="bid")
    if bid:
        _check_side(records, listing, bid, "bid")
    if ask:
        _check_side(records, listing, ask, "ask")
    if bid and ask and bid.price >= ask.price:
        cause = f"Bid price {bid.price} must be below the ask price {ask.price}"
        raise Refused(Reason.PRICE, cause, field="bid.price")
    if not line.clients:
        raise Refused(Reason.MALFORMED, "Choose at least one client to show it to", field="clients")
    roles = records.table(Rulebook)[market].roles
    for client in line.clients:
        role = find_participant(records, client, "clients").role(market, listing.bond_type)
        if role is None or Action.EXECUTABLE_ORDER not in roles.get(role, ()):
            raise Refused(Reason.ROLE, f"{client} is not an End User", field="clients")
    return listing


def check_executable_order(records: Records, firm: str, order: SendExecutableOrder) -> Listing:
    listing = _check_tradable(records, firm, order)
    check_size(records, listing, order.size, listing.sizes.min_trade)
    rule = article(records, order.market, "click_to_trade")
    quote = records.get(InventoryQuote, inventory_key(order.dealer, order.market, order.isin))
    shown = quote.against(order.side) if quote and quote.is_for(firm) else None
    word = "offer" if order.side is Side.BUY else "bid"
    if shown is None:
        cause = f"{order.dealer} is showing you no {word} in {listing.name}"
        raise Refused(Reason.STATE, cause, field="dealer", rule=rule)
    if shown.price != order.price:
        cause = f"{order.dealer}'s {word} is now {shown.price}, not {order.price}"
        raise Refused(Reason.PRICE, cause, field="price", rule=rule)
    if not (shown.min_size or 0) <= order.size <= (shown.max_size or order.size):
        cause = f"Size {size_words(order.size)} is outside {order.dealer}'s range"
        raise Refused(Reason.SIZE, f"{cause}: {range_words(shown)}", field="size", rule=rule)
    return listing


def check_order_answer(
    records: Records, firm: str, answer: AnswerExecutableOrder
) -> ExecutableOrder:
    order = pending_order(records, firm, answer.order_id, as_dealer=True)
    if answer.accept:
        _check_tradable(records, order.client, order)
    return order


def pending_order(
    records: Records, firm: str, order_id: str, *, as_dealer: bool
) -> ExecutableOrder:
    order = records.get(ExecutableOrder, order_id)
    if order is None or firm != (order.dealer if as_dealer else order.client):
        cause = f"You {'were' if as_dealer else 'have'} sent no executable order {order_id!r} today"
        raise Refused(Reason.UNKNOWN, cause, field="order_id")
    if order.status is not Reply.PENDING:
        rule = article(records, order.market, "click_to_trade")
        raise Refused(Reason.STATE, f"Too late: the order is {order.status}", rule=rule)
    return order


def range_words(side: InventorySide) -> str:
    low, high = side.min_size, side.max_size
    if low and high:
        return f"{size_words(low)} to {size_words(high)}"
    if high:
        return f"up to {size_words(high)}"
    return f"from {size_words(low)}" if low else "any size"


def _check_tradable(
    records: Records, client: str, order: SendExecutableOrder | ExecutableOrder
) -> Listing:
    listing = permit(records, client, Action.EXECUTABLE_ORDER, order.market, order.isin)
    check_price(records, listing, order.price)
    with about(f"{order.dealer} cannot trade", "dealer"):
        permit(records, order.dealer, Action.ANSWER_REQUEST, order.market, order.isin)
    return listing


def _check_side(records: Records, listing: Listing, side: InventorySide, name: str) -> None:
    check_price(records, listing, side.price, f"{name}.price")
    low, high = side.min_size, side.max_size
    if low is not None:
        check_size(records, listing, low, listing.sizes.min_quote, f"{name}.min_size")
    if high is not None:
        check_size(records, listing, high, listing.sizes.min_quote, f"{name}.max_size")
    if low and high and low > high:
        cause = f"The {name}'s size range runs backwards: {range_words(side)}"
        raise Refused(Reason.SIZE, cause, field=f"{name}.min_size")
