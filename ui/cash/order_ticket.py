"""The ticket that aggresses a book, by price or by yield."""

from decimal import Decimal
from functools import partial

from terminal.client.prices import price_doubts, size_doubts, usual_size
from terminal.protocol.base import Side
from terminal.protocol.book import Depth, OrderKind, SendOrder
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Refused
from terminal.protocol.rulebook import Action
from terminal.protocol.words import size_words
from terminal.rules.permissions import permit
from terminal.rules.terms import check_order
from ui.cash.books import BondHeading, book_listing
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import PriceOrYield, SizeField
from ui.kit.page import Page
from ui.kit.roles import trades_on_books
from ui.kit.send_bar import Draft, SendBar, cash_words, yield_words
from ui.kit.theme import side_tone
from ui.kit.widgets import Line, captioned, column, row, scrolling

_KINDS = {OrderKind.FILL_AND_KILL: "Fill and kill", OrderKind.FILL_OR_KILL: "Fill or kill"}


def order_words(context: Context, listing: Listing, order: SendOrder) -> str:
    return (
        f"{order.side.upper()} {size_words(order.size)} {listing.name}"
        f" at {order.price:.{listing.decimals}f} · {yield_words(context, listing, order.price)}"
    )


class OrderTicket(Page):
    """Only the trader changes its terms. The market is shown beside them, never put in them."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._loaded = ""
        self.heading = BondHeading(context)
        self.side = Choice("Side", {s: s.title() for s in Side}, {s: side_tone(s) for s in Side})
        self.kind = Choice("Order type", _KINDS)
        self.amount = SizeField()
        self.limit = PriceOrYield(self.view, lambda: self.side.value)
        self.reach = Line(tone="muted")
        self.side.chosen.connect(self.take_best)
        fields = row(
            captioned("Size, millions", self.amount),
            captioned("Limit price", self.limit.price),
            captioned("or yield %", self.limit.percent),
        )
        form = scrolling(column(row(self.side, None, self.kind), fields, None, margin=8))
        best = Button("Best price", self.take_best)
        best.setToolTip("Set the limit to the best price now")
        self.bar = SendBar(context, form, "Send", self._draft, best, self.reach)
        self.stack(self.heading.bar, form, self.bar)

    @property
    def listing(self) -> Listing | None:
        return self.context.listing_for(Action.ORDER)

    def follow(self) -> None:
        listing = self.listing
        if (listing.key if listing else "") != self._loaded:
            self.load(self.side.value, self._best(self.side.value), None)

    def load(self, side: Side, price: Decimal | None, size: int | None) -> None:
        listing = self.listing
        self._loaded = listing.key if listing else ""
        self.side.choose(side)
        self.limit.load(listing, price)
        if listing:
            self.amount.step = listing.sizes.increment
            self.amount.show_value(size or usual_size(listing, listing.sizes.min_trade))
        self.bar.forget()

    def take_best(self) -> None:
        if best := self._best(self.side.value):
            self.limit.load(self.listing, best)
        else:
            self.limit.follow()

    def take_focus(self) -> None:
        self.amount.take_focus()

    def refresh(self) -> None:
        side = self.side.value
        self.heading.show(self.listing)
        self.bar.button.say(side.upper(), side_tone(side))
        self.bar.refresh()
        self.reach.say(*self._reach(side))

    def _levels(self, side: Side) -> tuple[tuple[Decimal, int], ...]:
        depth = self.view.get(Depth, listing.key) if (listing := self.listing) else None
        return depth.against(side) if depth else ()

    def _best(self, side: Side) -> Decimal | None:
        return levels[0][0] if (levels := self._levels(side)) else None

    def _reach(self, side: Side) -> tuple[str, str]:
        try:
            limit, levels = self.limit.value(), self._levels(side)
        except Refused:
            return "", "muted"
        if size := sum(size for price, size in levels if (limit - price) * side.sign >= 0):
            return f"{size_words(size)} shows at your limit", "muted"
        name = "offer" if side is Side.BUY else "bid"
        return (f"The {name} is now {levels[0][0]}", "warning") if levels else ("", "muted")

    def _draft(self) -> Draft:
        context, side = self.context, self.side.value
        listing = check_may_order(context, self.listing)
        size, price = self.amount.value(), self.limit.value()
        order = SendOrder(listing.market, listing.isin, side, price, size, self.kind.value)
        check_order(self.view, context.firm, order)
        return Draft(
            order,
            order_words(context, listing, order),
            cash_words(context, listing, price, size),
            size_doubts(listing, size) + price_doubts(self.view, listing, price),
            side_tone(side),
        )


def check_may_order(context: Context, listing: Listing | None) -> Listing:
    context.session.require_live()
    listing = book_listing(context, listing)
    return permit(context.view, context.firm, Action.ORDER, listing.market, listing.isin)


def open_order_ticket(
    context: Context,
    listing: Listing,
    side: Side,
    price: Decimal | None = None,
    size: int | None = None,
) -> OrderTicket:
    context.select(listing.market, listing.isin)
    ticket = context.shell.show_page("order-ticket")
    assert isinstance(ticket, OrderTicket)
    ticket.load(side, price, size)
    if price is None:
        ticket.take_best()
    ticket.tick()
    ticket.take_focus()
    return ticket


def _verb(side: Side, title: str, shortcut: str, key: str) -> Verb:
    return Verb(
        title,
        partial(open_order_ticket, side=side),
        Listing,
        check_may_order,
        shortcut,
        key,
        shown_to=trades_on_books,
        menu="Trade",
    )


ORDER_VERBS = (
    _verb(Side.BUY, "Buy: lift the offer…", "F5", "B"),
    _verb(Side.SELL, "Sell: hit the bid…", "F6", "S"),
)
