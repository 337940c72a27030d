"""The ticket that asks the owner of the best quote for another size or price."""

from decimal import Decimal
from functools import partial

from terminal.protocol.base import Side
from terminal.protocol.book import Level
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import RegisterFromBest
from terminal.protocol.refusals import Refused
from terminal.protocol.rulebook import Action
from terminal.protocol.words import size_words
from terminal.rules.offbook.large_in_scale import least_size_words
from terminal.rules.offbook.registration import best_of_others, check_request
from terminal.rules.permissions import refusal_of
from ui.cash.books import book_listing
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.roles import trades_on_books
from ui.kit.send_bar import Draft, cash_words
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, Line, row
from ui.offbook.negotiation import follow_sent
from ui.offbook.ticket import BlockTicket, open_ticket
from ui.offbook.words import terms_words


class FromBestTicket(BlockTicket):
    facility = "registration"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.best, self.note = Line(), Label(tone="muted", wrap=True)
        take_best = Button("Best price", self.side_chosen)
        take_best.setToolTip("Set the price to the best price now")
        self.lay_out(row(self.side, None, self.best), self.terms, self.note, extras=(take_best,))
        self.bar.done.connect(lambda: follow_sent(self, self.bar.sent))

    @property
    def listing(self) -> Listing | None:
        return self.context.listing_for(Action.ORDER)

    def starting_price(self, listing: Listing) -> Decimal | None:
        best = self._best(listing)
        return best[0] if best else None

    def refresh(self) -> None:
        side, listing = self.side.value, self.listing
        self.bar.button.say(f"ASK TO {side.upper()}", side_tone(side))
        super().refresh()
        words = note = ""
        if listing and (best := self._best(listing)):
            name = "offer" if side is Side.BUY else "bid"
            words = f"Best {name} {size_words(best[1])} at {best[0]}"
            least = least_size_words(self.view, listing, "registration")
            note = f"At least {least}. Binding if the {name}'s owner accepts. Anonymous."
        self.best.say(words, side_tone(side.opposite) if self.context.live else "faint")
        self.note.say(note)

    def draft(self) -> Draft:
        context, side = self.context, self.side.value
        listing = book_listing(context, self.listing)
        _ask(context, listing, side)
        size, price = self.amount.value(), self.level.value()
        request = RegisterFromBest(listing.market, listing.isin, side, price, size)
        check_request(self.view, context.firm, request)
        words = f"Ask to {terms_words(context, listing, side, price, size)}"
        return self.drafted(listing, request, words, cash_words(context, listing, price, size))

    def _best(self, listing: Listing) -> Level | None:
        try:
            return _ask(self.context, listing, self.side.value)
        except Refused:
            return None


def _ask(context: Context, listing: Listing, side: Side) -> Level:
    return best_of_others(context.view, context.firm, listing.market, listing.isin, side)


def _check(context: Context, listing: Listing) -> None:
    """Either side will do."""
    context.session.require_live()
    listing = book_listing(context, listing)
    if refusal_of(partial(_ask, context, listing, Side.SELL)):
        _ask(context, listing, Side.BUY)


FROM_BEST_VERB = Verb(
    "From best…",
    partial(open_ticket, page="from-best-ticket"),
    Listing,
    _check,
    shortcut="Ctrl+Shift+G",
    key="N",
    button_on=("depth",),
    shown_to=trades_on_books,
    menu="Trade",
)
