"""The ticket that shows a price: one side or two, with hidden size."""

from decimal import Decimal

from PySide6.QtWidgets import QCheckBox, QGridLayout

from terminal.client.prices import going_price, size_doubts, usual_size
from terminal.protocol.base import Side
from terminal.protocol.book import Depth, EnterQuote, QuoteSide, WorkingSide
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.words import money_words, size_words, weekday_words
from terminal.rules.permissions import permit, refusal_of
from terminal.rules.terms import check_quote, on_tick
from ui.cash.books import BondHeading, book_listing, my_quote, quote_doubts
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import PriceOrYield, SizeField
from ui.kit.gate import allow
from ui.kit.page import Page
from ui.kit.roles import trades_on_books
from ui.kit.send_bar import Draft, SendBar, yield_words
from ui.kit.widgets import Label, column, scrolling


class SideFields:
    def __init__(self, context: Context, side: Side) -> None:
        self.side, self.name = side, "Bid" if side is Side.BUY else "Ask"
        self.on = QCheckBox(self.name)
        self.on.setAccessibleName(f"Quote the {self.name.lower()}")
        self.on.setProperty("tone", self.name.lower())
        self.terms = PriceOrYield(context.view, lambda: side, self.name)
        self.amount = SizeField(f"{self.name} size")
        self.visible = SizeField(f"{self.name} visible", "all")
        self.fields = (self.terms.price, self.terms.percent, self.amount, self.visible)
        self.on.setChecked(True)
        self.on.toggled.connect(self._switch)

    def _switch(self, on: bool) -> None:
        for field in self.fields:
            allow(field, on, f"Tick {self.name} to quote this side")

    def load(self, listing: Listing, mine: WorkingSide | None, price: Decimal | None) -> None:
        self.terms.load(listing, mine.price if mine else price)
        self.amount.step = self.visible.step = listing.sizes.increment
        self.amount.show_value(mine.size if mine else usual_size(listing, listing.sizes.min_quote))
        self.visible.show_value(mine.visible if mine and mine.visible < mine.size else None)

    def value(self) -> QuoteSide | None:
        if not self.on.isChecked():
            return None
        visible = None if self.visible.blank else self.visible.value()
        return QuoteSide(self.terms.value(), self.amount.value(), visible)


class QuoteTicket(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._loaded = ""
        self.heading = BondHeading(context)
        self.bid, self.ask = SideFields(context, Side.BUY), SideFields(context, Side.SELL)
        table = QGridLayout()
        table.setHorizontalSpacing(5)
        table.setVerticalSpacing(3)
        for at, caption in enumerate(("Price", "or yield %", "Size, m", "Visible, m"), 1):
            table.addWidget(Label(caption, "caption"), 0, at)
        for line, side in enumerate((self.bid, self.ask), 1):
            for at, widget in enumerate((side.on, *side.fields)):
                table.addWidget(widget, line, at)
        form = scrolling(column(table, None, margin=8))
        tools = (
            Button("Join best", self.join_best),
            Button("− tick", lambda: self.shift(-1)),
            Button("+ tick", lambda: self.shift(1)),
        )
        self.bar = SendBar(context, form, "QUOTE", self._draft, *tools)
        self.stack(self.heading.bar, form, self.bar)

    @property
    def listing(self) -> Listing | None:
        return self.context.listing_for(Action.ORDER)

    def follow(self) -> None:
        if (listing := self.listing) and listing.key != self._loaded:
            self.load(listing)

    def load(self, listing: Listing) -> None:
        """From my quote if I have one, and else from the best prices."""
        self._loaded, quote = listing.key, my_quote(self.context, listing)
        role = self.context.me.role(listing.market, listing.bond_type)
        actions = self.view.table(Rulebook)[listing.market].roles.get(role, ()) if role else ()
        self.bid.load(listing, quote.bid if quote else None, self._best(listing, Side.BUY))
        self.ask.load(listing, quote.ask if quote else None, self._best(listing, Side.SELL))
        both = Action.TWO_SIDED_QUOTE in actions
        self.bid.on.setChecked(both or quote is None or quote.bid is not None)
        self.ask.on.setChecked(both or (quote is not None and quote.ask is not None))
        self.bar.forget()

    def join_best(self) -> None:
        if listing := self.listing:
            for fields in (self.bid, self.ask):
                fields.terms.load(listing, self._best(listing, fields.side))

    def shift(self, ticks: int) -> None:
        for fields in (self.bid, self.ask):
            fields.terms.price.nudge(ticks)

    def take_focus(self) -> None:
        (self.bid if self.bid.on.isChecked() else self.ask).terms.price.take_focus()

    def refresh(self) -> None:
        listing = self.listing
        self.heading.show(listing)
        self.bar.button.say("REPLACE" if listing and my_quote(self.context, listing) else "QUOTE")
        self.bar.refresh()

    def _best(self, listing: Listing, side: Side) -> Decimal | None:
        depth = self.view.get(Depth, listing.key)
        if levels := depth.against(side.opposite) if depth else ():
            return levels[0][0]
        going = going_price(self.view, listing)
        return going and on_tick(going, listing.tick) - side.sign * 2 * listing.tick

    def _draft(self) -> Draft:
        context = self.context
        listing = check_may_quote(context, self.listing)
        bid, ask = self.bid.value(), self.ask.value()
        if not (bid or ask):
            raise Refused(Reason.MALFORMED, "Tick the bid, the ask or both")
        quote = EnterQuote(listing.market, listing.isin, bid, ask)
        check_quote(self.view, context.firm, quote)
        valuation, currency = self.view.valuations.of(listing), listing.currency
        words, details, doubts = [], [], []
        for fields, terms in ((self.bid, bid), (self.ask, ask)):
            if terms:
                shown = f" showing {size_words(terms.visible)}" if terms.visible else ""
                price = f"{terms.price:.{listing.decimals}f}"
                words.append(f"{fields.name.upper()} {size_words(terms.size)}{shown} at {price}")
                details.append(
                    f"{fields.name} {yield_words(context, listing, terms.price)}"
                    f" · you {'pay' if fields.side is Side.BUY else 'get'}"
                    f" {money_words(valuation.cash(terms.price, terms.size), currency)}"
                )
                doubts += size_doubts(listing, terms.size)
                doubts += quote_doubts(context, listing, fields.side, terms.price)
        settles = weekday_words(listing.settlement_date)
        details.append(f"Settles {settles} · accrued {valuation.accrued:.5f} per 100")
        summary = f"{listing.name}: {', '.join(words)}"
        return Draft(quote, summary, "\n".join(details), list(dict.fromkeys(doubts)))


def check_may_quote(context: Context, listing: Listing | None) -> Listing:
    """Either kind of quote will do."""
    context.session.require_live()
    book = book_listing(context, listing)

    def check(action: Action) -> Listing:
        return permit(context.view, context.firm, action, book.market, book.isin)

    refusal = refusal_of(lambda: check(Action.TWO_SIDED_QUOTE))
    one_sided = refusal is not None and refusal.code is Reason.ROLE
    return check(Action.ONE_SIDED_QUOTE if one_sided else Action.TWO_SIDED_QUOTE)


def open_quote_ticket(context: Context, listing: Listing) -> None:
    context.select(listing.market, listing.isin)
    ticket = context.shell.show_page("quote-ticket")
    assert isinstance(ticket, QuoteTicket)
    ticket.load(book_listing(context, listing))
    ticket.tick()
    ticket.take_focus()


QUOTE_TICKET_VERBS = (
    Verb(
        "Quote…",
        open_quote_ticket,
        Listing,
        check_may_quote,
        "F7",
        "Q",
        shown_to=trades_on_books,
        menu="Trade",
    ),
)
