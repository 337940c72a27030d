"""The live mid, and the ticket for an order that trades at it."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import partial

from terminal.client.prices import going_price
from terminal.protocol.base import Side
from terminal.protocol.book import Depth
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.mid_price import MidOrderKind, SendMidOrder
from terminal.protocol.refusals import Refused
from terminal.protocol.rulebook import Action
from terminal.protocol.words import millions, size_words
from terminal.rules.offbook.large_in_scale import least_size
from terminal.rules.offbook.mid_price import MidSource, check_mid_order, mid_of, permit_mid_order
from terminal.rules.permissions import refusal_of
from terminal.rules.terms import on_tick
from ui.cash.books import book_listing
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import SizeField
from ui.kit.roles import trades_on_books
from ui.kit.send_bar import Draft, cash_words, yield_words
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, captioned, row
from ui.offbook.ticket import BlockTicket, open_ticket

KINDS = {MidOrderKind.FILL_AND_STORE: "Fill and store", MidOrderKind.FILL_OR_KILL: "Fill or kill"}

_SOURCES = {MidSource.BOOK: "from the book", MidSource.BONDVISION: "from BondVision"}


class MidTicket(BlockTicket):
    facility = "mid_price"

    def __init__(self, context: Context) -> None:
        super().__init__(context, "Limit price")
        self.kind = Choice("Order type", KINDS)
        self.minimum = SizeField("Min execution")
        self.minimum.setToolTip("No fill is smaller. Leave it blank for the market's minimum")
        self.terms.addLayout(captioned("Min. execution", self.minimum))
        self.mid, self.source = Label(look="strong"), Label(tone="muted")
        self.mid.setAccessibleName("Mid")
        self.source.setAccessibleName("Source of the mid")
        self.why = Label(tone="warning", wrap=True)
        orders = Button("My orders", lambda: context.shell.show_page("mid-orders"))
        self.lay_out(row(self.side, None, self.kind), self.terms, extras=(orders, self.why))
        if heading := self.heading.bar.layout():
            heading.addWidget(self.mid)
            heading.addWidget(self.source)

    @property
    def listing(self) -> Listing | None:
        return self.context.listing_for(Action.ORDER)

    def starting_price(self, listing: Listing) -> Decimal | None:
        """The far side of the book: the mid can move a little, and never costs more than that."""
        side, depth = self.side.value, self.view.get(Depth, listing.key)
        mid = mid_of(self.view, listing)
        if depth and not mid.why:
            return depth.against(side)[0][0]
        price = mid.price or going_price(self.view, listing)
        rounding = ROUND_CEILING if side is Side.BUY else ROUND_FLOOR
        return price and on_tick(price, listing.tick, rounding)

    def load(self) -> None:
        super().load()
        self.minimum.clear()
        if listing := self.listing:
            self.minimum.step = listing.sizes.increment
            self.minimum.setPlaceholderText(millions(least_size(self.view, listing, "mid_price")))

    def refresh(self) -> None:
        side, listing = self.side.value, self.listing
        self.bar.button.say(f"{side.upper()} AT MID", side_tone(side))
        super().refresh()
        price, source, why = mid_of(self.view, listing) if listing else (None, None, "")
        tone = "text" if price else "warning"
        self.mid.say(f"Mid {price}" if price else "No mid", tone if self.context.live else "faint")
        self.source.say(_SOURCES[source] if source else "")
        self.why.say(why or ("The mid is beyond your limit" if self._beyond_limit(price) else ""))

    def draft(self) -> Draft:
        context, side, kind = self.context, self.side.value, self.kind.value
        listing = book_listing(context, self.listing)
        permit_mid_order(self.view, context.firm, kind, listing.market, listing.isin)
        size, limit = self.amount.value(), self.level.value()
        minimum = None if self.minimum.blank else self.minimum.value()
        order = SendMidOrder(listing.market, listing.isin, side, limit, size, kind, minimum)
        check_mid_order(self.view, context.firm, order)
        words = (
            f"{side.upper()} {size_words(size)} {listing.name} at mid,"
            f" limit {limit:.{listing.decimals}f} · {yield_words(context, listing, limit)}"
        )
        least = size_words(minimum or least_size(self.view, listing, "mid_price"))
        cash = cash_words(context, listing, limit, size).replace("\n", f" · fills from {least}\n")
        return self.drafted(listing, order, words, f"{cash} at the limit")

    def _beyond_limit(self, mid: Decimal | None) -> bool:
        try:
            return mid is not None and (mid - self.level.value()) * self.side.value.sign > 0
        except Refused:
            return False


def _check(context: Context, listing: Listing) -> None:
    """Either kind of order will do."""
    context.session.require_live()
    listing = book_listing(context, listing)
    asked = partial(permit_mid_order, context.view, context.firm)
    if refusal_of(partial(asked, MidOrderKind.FILL_OR_KILL, listing.market, listing.isin)):
        asked(MidOrderKind.FILL_AND_STORE, listing.market, listing.isin)


MID_VERB = Verb(
    "Trade at mid…",
    partial(open_ticket, page="mid-ticket"),
    Listing,
    _check,
    shortcut="Ctrl+M",
    key="M",
    button_on=("depth",),
    shown_to=trades_on_books,
    menu="Trade",
)
