"""Is this a size and a price that the market takes? Tickets and the venue both ask here."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache

from terminal.protocol.book import EnterQuote, Quote, QuoteSide, QuoteStatus, SendOrder
from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.words import size_words
from terminal.rules.permissions import permit
from terminal.rules.supervision.thresholds import (
    Listed,
    percent_words,
    reference_price,
    size_limit,
    strays,
    thresholds,
)

HIGHEST_PRICE = 1000


def check_order(records: Records, firm: str, order: SendOrder) -> Listing:
    listing = permit(records, firm, Action.ORDER, order.market, order.isin)
    check_price(records, listing, order.price)
    check_size(records, listing, order.size, listing.sizes.min_trade)
    return listing


def check_quote(records: Records, firm: str, quote: EnterQuote) -> Listing:
    bid, ask = quote.bid, quote.ask
    listing = permit(records, firm, quote_action(bool(bid and ask)), quote.market, quote.isin)
    if bid is None and ask is None:
        raise Refused(Reason.MALFORMED, "A quote needs a bid, an ask or both", field="bid")
    minimum = min_quote(listing, bool(bid and ask))
    if bid:
        _check_side(records, listing, bid, minimum, "bid")
    if ask:
        _check_side(records, listing, ask, minimum, "ask")
    if bid and ask and bid.price >= ask.price:
        cause = f"Bid price {bid.price} must be below the ask price {ask.price}"
        raise Refused(Reason.PRICE, cause, field="bid.price")
    return listing


def check_resumption(records: Records, quote: Quote) -> Listing:
    if quote.status is not QuoteStatus.SUSPENDED:
        raise Refused(Reason.STATE, "The quote is not suspended")
    action = quote_action(bool(quote.bid and quote.ask))
    listing = permit(records, quote.firm, action, quote.market, quote.isin)
    for name, side in (("bid", quote.bid), ("ask", quote.ask)):
        if side:
            check_price_limit(records, listing, side.price, f"{name}.price")
    return listing


def quote_action(two_sided: bool) -> Action:
    return Action.TWO_SIDED_QUOTE if two_sided else Action.ONE_SIDED_QUOTE


def min_quote(listing: Listed, two_sided: bool) -> int:
    return listing.sizes.min_quote if two_sided else listing.sizes.min_one_sided_quote


def check_price(records: Records, listing: Listing, price: Decimal, field: str = "price") -> None:
    check_price_limit(records, listing, price, field)
    if price < listing.tick or price % listing.tick:
        cause = f"is not a multiple of the tick, {listing.tick}"
        raise Refused(Reason.PRICE, f"{field_label(field)} {str(price)[:24]} {cause}", field=field)


def check_price_limit(
    records: Records, listing: Listing, price: Decimal, field: str = "price"
) -> None:
    """All that is asked of a price that need not be on the tick."""
    rule = ""
    if not (price.is_finite() and 0 < price <= HIGHEST_PRICE):
        cause = f"must be above 0 and at most {HIGHEST_PRICE}"
    elif (
        (reference := reference_price(records, listing))
        and (limits := thresholds(records, listing))
        and strays(price, reference, limits.price_limit)
    ):
        cause = (
            f"is outside the price limit: more than {percent_words(limits.price_limit)} from the"
            f" reference price of {reference}"
        )
        rule = records.table(Rulebook)[listing.market].article("controls")
    else:
        return
    raise Refused(
        Reason.PRICE, f"{field_label(field)} {str(price)[:24]} {cause}", field=field, rule=rule
    )


def check_size(
    records: Records, listing: Listed, size: int, minimum: int, field: str = "size"
) -> None:
    sizes = listing.sizes
    if size < minimum:
        cause = f"is below the minimum of {size_words(minimum)}"
    elif size > (maximum := size_limit(records, listing)):
        cause = f"is above the maximum of {size_words(maximum)}"
    elif (size - minimum) % sizes.increment:
        cause = (
            f"must be {size_words(minimum)} plus whole increments of {size_words(sizes.increment)}"
        )
    else:
        return
    rule = records.table(Rulebook)[listing.market].article("sizes")
    raise Refused(
        Reason.SIZE, f"{field_label(field)} {size_words(size)} {cause}", field=field, rule=rule
    )


def on_tick(price: Decimal, tick: Decimal, rounding: str | None = None) -> Decimal:
    """The price as a whole number of ticks, written with the tick's decimals."""
    return ladder(str(tick))(int((price / tick).to_integral_value(rounding)))


@lru_cache(maxsize=32)
def ladder(tick: str) -> Callable[[int], Decimal]:
    """Ticks as a price. Each is made once and shared, since a day's records repeat a few.

    The tick is text because 0.01 and 0.010 are equal as numbers, and are written differently.
    """
    return lru_cache(maxsize=8192)(Decimal(tick).__mul__)


def _check_side(
    records: Records, listing: Listing, side: QuoteSide, minimum: int, name: str
) -> None:
    check_price(records, listing, side.price, f"{name}.price")
    check_sizes(records, listing, side.size, side.visible, minimum, name)


def check_sizes(
    records: Records, listing: Listed, size: int, visible: int | None, minimum: int, name: str
) -> None:
    """For the side of a quote called `name`."""
    check_size(records, listing, size, minimum, f"{name}.size")
    if visible is not None:
        check_size(records, listing, visible, minimum, f"{name}.visible")
        if visible > size:
            cause = (
                f"{name.title()} visible size {size_words(visible)} is more than"
                f" its size of {size_words(size)}"
            )
            raise Refused(Reason.SIZE, cause, field=f"{name}.visible")


def field_label(field: str) -> str:
    return field.replace(".", " ").replace("_", " ").replace("visible", "visible size").capitalize()
