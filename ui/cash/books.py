"""What the pages of the order books have in common."""

from decimal import Decimal

from terminal.client.prices import price_doubts
from terminal.protocol.base import Side
from terminal.protocol.book import Depth, Quote, QuoteStatus, quote_key
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action
from terminal.rules.supervision.flags import flag
from ui.kit.context import Context
from ui.kit.widgets import Label, Line, toolbar, tooltip


def book_listing(context: Context, listing: Listing | None = None) -> Listing:
    """The bond on an order book; by default the selected one."""
    if found := context.listing_for(Action.ORDER, listing):
        return found
    if listing := listing or context.listing:
        raise Refused(Reason.UNKNOWN, f"{listing.name} is not listed on any order book")
    raise Refused(Reason.UNKNOWN, "Select a bond on the Best Page, or find one with Ctrl+K")


def my_quote(context: Context, listing: Listing) -> Quote | None:
    quote = context.view.get(Quote, quote_key(context.firm, listing.market, listing.isin))
    return quote if quote and quote.status is not QuoteStatus.ENDED else None


def quote_doubts(context: Context, listing: Listing, side: Side, price: Decimal) -> list[str]:
    """Whether a side is far off or would trade at once. My old price leaves first, so cannot."""
    doubts = price_doubts(context.view, listing, price)
    depth, quote = context.view.get(Depth, listing.key), my_quote(context, listing)
    live = quote if quote and quote.status is QuoteStatus.LIVE else None
    old = live and (live.ask if side is Side.BUY else live.bid)
    for level in depth.against(side) if depth else ():
        if (price - level[0]) * side.sign >= 0 and level != (old and (old.price, old.shown)):
            name = "bid" if side is Side.BUY else "ask"
            return [*doubts, f"your {name} crosses the market at {level[0]}"]
    return doubts


class BondHeading:
    """Names the bond that a page follows."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.name, self.place = Label(look="strong"), Line(tone="muted")
        self.flag = Label(look="chip", tone="bad")
        self.bar = toolbar(self.name, self.place, None, self.flag)

    def show(self, listing: Listing | None) -> None:
        context = self._context
        named = listing or context.listing
        self.name.say(named.name if named else "No bond")
        place = f" {context.market_name(listing.market)} · {listing.isin}" if listing else ""
        self.place.say(place + (" · grey market" if listing and listing.grey else ""))
        found = flag(context.view, listing) if listing else None
        self.flag.say(found.label if found else "")
        self.flag.setToolTip(tooltip(found.words if found else ""))
        self.flag.setVisible(found is not None)
