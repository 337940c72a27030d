"""The ticket that shows a rate on the repo book."""

from decimal import Decimal

from PySide6.QtWidgets import QCheckBox, QGridLayout

from terminal.client.repo.rates import crossing_doubts, repo_doubts, usual_repo_size
from terminal.protocol.base import Side
from terminal.protocol.book import QuoteStatus
from terminal.protocol.repo.book import (
    EnterRepoQuote,
    RateSide,
    RepoDepth,
    RepoQuote,
    repo_quote_key,
)
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.rulebook import Action
from terminal.protocol.words import money_words, size_words, weekday_words
from terminal.rules.repo.book import check_repo_quote, permit_on_book
from terminal.rules.repo.cash import RepoPricer
from terminal.rules.repo.contracts import RepoListing
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import NumberField, SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, column, scrolling
from ui.repo.desk import RepoDesk
from ui.repo.parts import SIDE_WORDS, coupon_words, deals_on_the_book, rate_words


class SideFields:
    """A side with a blank rate is left out."""

    def __init__(self, name: str) -> None:
        self.rate = NumberField(f"{name} rate", Decimal("0.001"), "none")
        self.size = SizeField(f"{name} size")
        self.visible = SizeField(f"{name} visible", "all")

    def value(self) -> RateSide | None:
        if self.rate.blank:
            return None
        visible = None if self.visible.blank else self.visible.value()
        return RateSide(self.rate.value(), self.size.value(), visible)


class RepoQuoteTicket(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = context.service(RepoDesk)
        self._loaded: Contract | None = None
        self.sides = {Side.BUY: SideFields("Bid"), Side.SELL: SideFields("Ask")}
        self.named, self.ccp_only = QCheckBox("Named"), QCheckBox("CCP only")
        self.named.setToolTip("Show who the quote is from")
        self.ccp_only.setToolTip("Firm, and matches only other CCP users")
        for box in (self.named, self.ccp_only):
            box.setAccessibleName(box.text())
        grid = QGridLayout()
        grid.setSpacing(4)
        for at, caption in enumerate(("Rate %", "Size, m", "Visible, m"), 1):
            grid.addWidget(Label(caption, "caption"), 0, at)
        for line, (side, fields) in enumerate(self.sides.items(), 1):
            name = "Bid" if side is Side.BUY else "Offer"
            grid.addWidget(
                Label(f"{name}: {SIDE_WORDS[side].lower()}", tone=side_tone(side)), line, 0
            )
            for at, field in enumerate((fields.rate, fields.size, fields.visible), 1):
                grid.addWidget(field, line, at)
        form = scrolling(column(grid, None, margin=8))
        join = Button("Join best", self.join_best)
        self.bar = SendBar(context, form, "QUOTE", self._draft, join, self.named, self.ccp_only)
        self.stack(form, self.bar)

    def load(self) -> None:
        """My quote in the selected contract, or else blank rates."""
        self._loaded, listing = self._desk.contract, self._desk.found
        key = listing and repo_quote_key(self.context.firm, listing.market, listing.contract)
        quote = self.view.get(RepoQuote, key or "")
        quote = quote if quote and quote.status is not QuoteStatus.ENDED else None
        for side, fields in self.sides.items():
            own = quote.on(side) if quote else None
            fields.rate.show_value(own.rate if own else None)
            fields.size.show_value(
                own.size if own else usual_repo_size(listing) if listing else None
            )
            fields.visible.show_value(own.visible if own and own.visible < own.size else None)
        if quote:
            self.named.setChecked(quote.named)
            self.ccp_only.setChecked(quote.ccp_only)
        self.bar.forget()

    def join_best(self) -> None:
        listing = self._desk.found
        if depth := listing and self.view.get(RepoDepth, listing.key):
            for side, fields in self.sides.items():
                if lines := depth.against(side.opposite):
                    fields.rate.show_value(lines[0].rate)

    def take_focus(self) -> None:
        self.sides[Side.BUY].rate.take_focus()

    def refresh(self) -> None:
        if self._loaded != self._desk.contract:
            self.load()
        self.bar.refresh()

    def _draft(self) -> Draft:
        view, listing = self.view, _check_may_quote(self.context, self._desk.listing)
        sides = {side: wanted for side, each in self.sides.items() if (wanted := each.value())}
        flags = (self.named.isChecked(), self.ccp_only.isChecked())
        bid, ask = sides.get(Side.BUY), sides.get(Side.SELL)
        quote = EnterRepoQuote(listing.market, listing.contract, bid, ask, *flags)
        check_repo_quote(view, self.context.firm, quote)
        words, doubts = [], []
        details = [
            f"{weekday_words(listing.start)} to {weekday_words(listing.end)}, if it all trades:"
        ]
        for side, wanted in sides.items():
            rate, size = wanted.rate, wanted.size
            cash, _ = RepoPricer(view, view.valuations).price(listing, rate, size)
            start, end, interest = (
                money_words(amount, listing.currency)
                for amount in (cash.start_cash, cash.end_cash, cash.interest)
            )
            pay, get = ("Pay", "receive") if side is Side.BUY else ("Receive", "pay")
            words.append(f"{SIDE_WORDS[side].lower()} {size_words(size)} at {rate_words(rate)}")
            details.append(f"{pay} {start}, {get} {end} · interest {interest}")
            details.append(coupon_words(cash, listing.contract.form, listing.currency))
            doubts += repo_doubts(view, listing, rate, size)
            doubts += crossing_doubts(view, self.context.firm, listing, side, rate)
        lines = "\n".join(dict.fromkeys(filter(None, details)))
        return Draft(
            quote, f"{listing.name}: {', '.join(words)}", lines, list(dict.fromkeys(doubts))
        )


def _check_may_quote(context: Context, listing: RepoListing) -> RepoListing:
    context.session.require_live()
    asked = (context.firm, Action.REPO_QUOTE, listing.market, listing.contract)
    return permit_on_book(context.view, *asked)


def open_quote_ticket(context: Context, _: object = None) -> None:
    """On the selected contract."""
    ticket = context.shell.show_page("repo-quote")
    assert isinstance(ticket, RepoQuoteTicket)
    ticket.load()
    ticket.take_focus()


QUOTE_VERB = Verb(
    "Quote a rate…",
    open_quote_ticket,
    RepoListing,
    _check_may_quote,
    key="Q",
    shown_to=deals_on_the_book,
)
