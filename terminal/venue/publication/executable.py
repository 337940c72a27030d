"""BondVision's executable quotes and orders, as far as the waivers let the public see them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from terminal.protocol.base import Side, listing_key
from terminal.protocol.bondvision.inventory import ExecutableOrder
from terminal.protocol.bondvision.results import RfqResult, result_key
from terminal.protocol.bondvision.rfq import AnswerStatus, Rfq, RfqQuote, answer_key
from terminal.protocol.book import Level
from terminal.protocol.directory import Listing
from terminal.protocol.publication.feed import LEVELS, PublicBook
from terminal.protocol.records import Records
from terminal.rules.publication.packages import package_legs
from terminal.rules.publication.waivers import Shown, shown

_AVERAGE_PLACES = Decimal("0.0001")


class _Interest(NamedTuple):
    listing: Listing
    side: Side
    price: Decimal
    size: int
    shown: Shown


def executable_books(
    records: Records, executable: Iterable[Rfq | ExecutableOrder]
) -> dict[str, PublicBook]:
    """From the RFQs that are in their execution phase, and the orders that await an answer."""
    by_listing: defaultdict[str, list[_Interest]] = defaultdict(list)
    for each in executable:
        for interest in _quotes(records, each) if isinstance(each, Rfq) else _order(records, each):
            if interest.shown is not Shown.NOT_AT_ALL:
                by_listing[interest.listing.key].append(interest)
    return {
        key: PublicBook(
            interests[0].listing.market,
            interests[0].listing.isin,
            bids=_levels(interests, Side.BUY),
            asks=_levels(interests, Side.SELL),
            average_bid=_average(interests, Side.BUY),
            average_ask=_average(interests, Side.SELL),
        )
        for key, interests in by_listing.items()
    }


def _quotes(records: Records, rfq: Rfq) -> Iterator[_Interest]:
    package = package_legs(records, rfq)
    for dealer in rfq.dealers:
        quote = records.get(RfqQuote, answer_key(rfq.rfq_id, dealer))
        if quote is None or quote.status is not AnswerStatus.LIVE:
            continue
        for index, (leg, price) in enumerate(zip(rfq.legs, quote.prices, strict=False)):
            listing = records.get(Listing, listing_key(rfq.market, leg.isin))
            decided = records.get(RfqResult, result_key(rfq.rfq_id, rfq.lot_of(index)))
            if listing and price is not None and not decided:
                how = shown(records, package or [(listing, leg.size)], rfq.client, dealer)
                yield _Interest(listing, leg.side.opposite, price, leg.size, how)


def _order(records: Records, order: ExecutableOrder) -> Iterator[_Interest]:
    if listing := records.get(Listing, listing_key(order.market, order.isin)):
        how = shown(records, [(listing, order.size)], order.client, order.dealer)
        yield _Interest(listing, order.side, order.price, order.size, how)


def _levels(interests: list[_Interest], side: Side) -> tuple[Level, ...]:
    sizes: Counter[Decimal] = Counter()
    for each in interests:
        if each.side is side and each.shown is Shown.IN_FULL:
            sizes[each.price] += each.size
    return tuple(sorted(sizes.items(), reverse=side is Side.BUY)[:LEVELS])


def _average(interests: list[_Interest], side: Side) -> Decimal | None:
    prices = [e.price for e in interests if e.side is side and e.shown is Shown.IN_THE_AVERAGE]
    return (sum(prices, Decimal()) / len(prices)).quantize(_AVERAGE_PLACES) if prices else None
