"""The ticket that takes a rate from the repo book."""

from decimal import Decimal

from terminal.client.repo.rates import open_lines, repo_doubts, usual_repo_size
from terminal.protocol.base import Side
from terminal.protocol.repo.book import RepoOrderKind, SendRepoOrder
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.rulebook import Action
from terminal.rules.repo.book import check_repo_order, permit_on_book
from terminal.rules.repo.contracts import RepoListing, clears
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import NumberField, Picker, SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Line, captioned, column, row, scrolling
from ui.repo.desk import RepoDesk
from ui.repo.parts import SIDE_WORDS, cash_words, deal_words, deals_on_the_book

_KINDS = {
    RepoOrderKind.FILL_AND_KILL: "Fill and kill",
    RepoOrderKind.ALL_OR_NOTHING: "All or nothing",
}


class RepoOrderTicket(Page):
    """Only the trader changes its terms. The market is shown beside them, never put in them."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = context.service(RepoDesk)
        self._loaded: Contract | None = None
        self.side = Choice("Side", SIDE_WORDS, {side: side_tone(side) for side in Side})
        self.kind = Picker("Order type", _KINDS)
        self.amount, self.rate = SizeField(), NumberField("Rate", Decimal("0.001"))
        self.route = Line(tone="muted")
        self.side.chosen.connect(self.take_best)
        fields = row(captioned("Size, millions", self.amount), captioned("Limit rate %", self.rate))
        form = scrolling(column(row(self.side, None, self.kind), fields, None, margin=8))
        best = Button("Best rate", self.take_best)
        best.setToolTip("Set the limit to the best rate that is open to you now")
        self.bar = SendBar(context, form, "Send", self._draft, best, self.route)
        self.stack(form, self.bar)

    def load(self, side: Side, rate: Decimal | None = None, size: int | None = None) -> None:
        self._loaded = self._desk.contract
        self.side.choose(side)
        self.rate.show_value(rate)
        if listing := self._desk.found:
            self.rate.step, self.amount.step = listing.tick, listing.sizes.increment
            self.amount.show_value(size or usual_repo_size(listing))
        if rate is None:
            self.take_best()
        self.bar.forget()

    def take_best(self) -> None:
        listing = self._desk.found
        if listing and (
            lines := open_lines(self.view, self.context.firm, listing, self.side.value)
        ):
            self.rate.show_value(lines[0].rate)

    def take_focus(self) -> None:
        self.amount.take_focus()

    def refresh(self) -> None:
        side = self.side.value
        if self._loaded != self._desk.contract:
            self.load(side)
        self.bar.button.say(SIDE_WORDS[side].upper(), side_tone(side))
        self.bar.refresh()
        listing = self._desk.found
        cleared = listing and clears(self.view, listing, self.context.firm)
        self.route.say("CCP, if they use it" if cleared else "Bilateral: credit check")

    def _draft(self) -> Draft:
        context, side = self.context, self.side.value
        listing = _check_may_order(context, self._desk.listing)
        size, rate = self.amount.value(), self.rate.value()
        kind = self.kind.value or RepoOrderKind.FILL_AND_KILL
        order = SendRepoOrder(listing.market, listing.contract, side, rate, size, kind)
        check_repo_order(self.view, context.firm, order)
        return Draft(
            order,
            deal_words(listing, side, rate, size),
            cash_words(context, listing, side, rate, size),
            repo_doubts(self.view, listing, rate, size),
            side_tone(side),
        )


def _check_may_order(context: Context, listing: RepoListing) -> RepoListing:
    context.session.require_live()
    asked = (context.firm, Action.REPO_ORDER, listing.market, listing.contract)
    return permit_on_book(context.view, *asked)


def open_order_ticket(
    context: Context, side: Side, rate: Decimal | None = None, size: int | None = None
) -> None:
    """On the selected contract."""
    ticket = context.shell.show_page("repo-order")
    assert isinstance(ticket, RepoOrderTicket)
    ticket.load(side, rate, size)
    ticket.tick()
    ticket.take_focus()


def _verb(side: Side, title: str, key: str) -> Verb:
    return Verb(
        title,
        lambda context, _: open_order_ticket(context, side),
        RepoListing,
        _check_may_order,
        key=key,
        shown_to=deals_on_the_book,
    )


ORDER_VERBS = (
    _verb(Side.BUY, "Give cash: lift the offer…", "B"),
    _verb(Side.SELL, "Take cash: hit the bid…", "S"),
)
