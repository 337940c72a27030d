"""What the tickets for a block have in common: a side, a large size and a price."""

from decimal import Decimal
from typing import ClassVar

from terminal.client.prices import price_doubts, size_doubts
from terminal.protocol.base import Command, Side
from terminal.protocol.directory import Listing
from terminal.rules.offbook.large_in_scale import Facility, least_size
from ui.cash.books import BondHeading
from ui.kit.buttons import Choice
from ui.kit.context import Context
from ui.kit.fields import PriceOrYield, SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Item, captioned, column, row, scrolling


class BlockPrice(PriceOrYield):
    def relist(self, listing: Listing) -> None:
        """For another market or settlement date. The field typed in last stays as it is."""
        self._listing, self.price.step = listing, listing.tick
        self.follow()


class BlockTicket(Page):
    """Only the trader changes its terms. The market is shown beside them, never put in them."""

    facility: ClassVar[Facility]

    def __init__(self, context: Context, price_caption: str = "Price") -> None:
        super().__init__(context)
        self._loaded = ""
        self.heading = BondHeading(context)
        self.side = Choice("Side", {s: s.title() for s in Side}, {s: side_tone(s) for s in Side})
        self.amount = SizeField()
        self.level = BlockPrice(self.view, lambda: self.side.value)
        self.terms = row(
            captioned("Size, m", self.amount),
            captioned(price_caption, self.level.price),
            captioned("or yield %", self.level.percent),
        )
        self.side.chosen.connect(self.side_chosen)

    def lay_out(self, *form: Item, extras: tuple[Item, ...] = ()) -> None:
        sheet = scrolling(column(*form, None, margin=8))
        self.bar = SendBar(self.context, sheet, "Send", self.draft, *extras)
        self.stack(self.heading.bar, sheet, self.bar)

    @property
    def listing(self) -> Listing | None:
        raise NotImplementedError

    def starting_price(self, listing: Listing) -> Decimal | None:
        raise NotImplementedError

    def draft(self) -> Draft:
        raise NotImplementedError

    def follow(self) -> None:
        if (listing.key if (listing := self.listing) else "") != self._loaded:
            self.load()

    def load(self) -> None:
        """Starts afresh on the selected bond."""
        listing = self.listing
        self._loaded = listing.key if listing else ""
        self.level.load(listing, self.starting_price(listing) if listing else None)
        if listing:
            self.amount.step = listing.sizes.increment
            self.amount.show_value(least_size(self.view, listing, self.facility))
        self.bar.forget()

    def move_to(self, listing: Listing) -> None:
        """The same bond on another market, keeping what has been typed."""
        self._loaded = listing.key
        self.context.select(listing.market, listing.isin)

    def side_chosen(self) -> None:
        if (listing := self.listing) and (price := self.starting_price(listing)):
            self.level.load(listing, price)
        else:
            self.level.follow()

    def take_focus(self) -> None:
        self.amount.take_focus()

    def refresh(self) -> None:
        self.heading.show(self.listing)
        self.bar.refresh()

    def drafted(self, listing: Listing, command: Command, words: str, details: str) -> Draft:
        doubts = doubts_about(self.context, listing, self.level.value(), self.amount.value())
        return Draft(command, words, details, doubts, side_tone(self.side.value))


def doubts_about(context: Context, listing: Listing, price: Decimal, size: int) -> list[str]:
    return size_doubts(listing, size) + price_doubts(context.view, listing, price)


def open_ticket(context: Context, listing: Listing, page: str) -> BlockTicket:
    context.select(listing.market, listing.isin)
    ticket = context.shell.show_page(page)
    assert isinstance(ticket, BlockTicket)
    ticket.load()
    ticket.tick()
    ticket.take_focus()
    return ticket
