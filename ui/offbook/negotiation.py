"""One registration: its terms so far, the time to answer, and the answers."""

from decimal import Decimal
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from terminal.client.sent import Sent
from terminal.protocol.base import Side, listing_key
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.offbook.registration import Proposal, Registration
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo_rfq.registration import AnyRegistration, RepoRegistration
from terminal.protocol.words import clock_words, countdown_words, size_words
from ui.cash.books import BondHeading
from ui.kit.buttons import Button, Choice, GuardedButton
from ui.kit.context import Context
from ui.kit.fields import NumberField, PriceOrYield, SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Item, Label, captioned, column, framed, row, scrolling
from ui.offbook import answers
from ui.offbook.words import ending_words, state_of
from ui.supervision.case_words import side_words

_EMPTY = "Open a registration from the Inbox or the Registrations page to answer it here."
_URGENT_SECONDS = 15


N = TypeVar("N", bound=AnyRegistration)


class Negotiator(Page, Generic[N]):
    """It stays on its registration until the trader opens another, whatever else arrives.

    `level` is the field of a counter's price or rate, and `levels` lays it out with any other.
    """

    def __init__(
        self, context: Context, kind: type[N], heading: QWidget, level: NumberField, *levels: Item
    ) -> None:
        super().__init__(context)
        self._kind, self._level = kind, level
        self.shown: N | None = None
        """As it is on screen, which is what an answer answers."""
        self.state, self.left = Label(look="strong", wrap=True), Label(look="strong")
        self.left.setAccessibleName("Time left to answer")
        self.origin, self.history = Label(tone="muted", wrap=True), Label()
        self.history.setAccessibleName("Terms so far")
        self.countering = Choice("Answer", {False: "Their terms", True: "Counter"})
        self.countering.chosen.connect(self.take_focus)
        self.amount = SizeField()
        fields = row(captioned("Size, millions", self.amount), *levels)
        self._fields = framed(fields, "sheet")
        self.reject = GuardedButton(
            context,
            "Reject",
            lambda: answers.reject(context, self._current()),
            lambda: answers.check_rejection(context, self._current()),
        )
        self.withdraw = GuardedButton(
            context,
            "Withdraw",
            lambda: answers.withdraw(context, self._current()),
            lambda: answers.check_withdrawal(context, self._current()),
        )
        self.next = Button("Next waiting", self._open_next, "warning")
        top = row(self.left, self.countering, self.next)
        top.insertWidget(0, self.state, 1)
        form = scrolling(column(top, self._fields, self.history, self.origin, None, margin=8))
        self.bar = SendBar(context, form, "Accept", self._draft, self.withdraw, self.reject)
        self.stack(heading, form, self.bar)

    def load_terms(self, registration: N) -> None:
        """Puts the terms that stand in the fields of a counter."""
        raise NotImplementedError

    def countered_level(self) -> Decimal:
        return self._level.value()

    def reveal(self, key: str) -> None:
        if self.shown is None or self.shown.key != key:
            self._load(self.view.with_earlier(self._kind, key))
        self.tick()

    def take_focus(self) -> None:
        """Never on the button, where a stray Enter would trade."""
        self.refresh()
        if self.countering.value:
            self._level.take_focus()
        else:
            self.setFocus()

    def start_counter(self) -> None:
        self.countering.choose(True)
        self.take_focus()

    def refresh(self) -> None:
        latest = self.shown and self.view.with_earlier(self._kind, self.shown.key)
        if latest != self.shown:
            self._load(latest)
        shown, firm = self.shown, self.context.firm
        is_open = shown is not None and shown.open
        self.countering.setVisible(
            bool(shown and is_open and shown.from_best and shown.awaited == firm)
        )
        self._fields.setVisible(self.countering.value)
        self.origin.setVisible(not self.countering.value)
        self.left.setVisible(is_open)
        self.next.setVisible(self._next_waiting() is not None)
        self.bar.setVisible(is_open)
        self.bar.button.say(
            "COUNTER" if self.countering.value else "ACCEPT", side_tone(self._side())
        )
        self.bar.refresh()
        if shown is None:
            self.state.say(_EMPTY, "muted")
            return
        words, tone = state_of(shown, firm)
        self.state.say(words if is_open else ending_words(shown, firm), tone)
        left = (shown.expires - self.context.session.now()).total_seconds()
        self.left.say(countdown_words(left), "bad" if left < _URGENT_SECONDS else tone)

    def _next_waiting(self) -> N | None:
        firm = self.context.firm
        others = (each for each in self.view.all(self._kind) if each != self.shown)
        return next((each for each in others if each.open and each.awaited == firm), None)

    def _open_next(self) -> None:
        if registration := self._next_waiting():
            self.reveal(registration.key)

    def _load(self, registration: N | None) -> None:
        """New terms can only come while it is not my turn, so nothing being typed is replaced."""
        self.shown = registration
        if self._fields.isAncestorOf(self.focusWidget() or self):
            self.setFocus()
        self.countering.choose(False)
        self.bar.forget()
        proposals = reversed(registration.proposals) if registration else ()
        self.history.say("\n".join(map(self._proposal_words, proposals)))
        self.origin.say(self._origin_words(registration) if registration else "")
        if registration:
            self.amount.show_value(registration.terms.size)
            self.load_terms(registration)

    def _proposal_words(self, terms: Proposal) -> str:
        who = "You" if terms.by is self._side() else "They"
        does = side_words(terms.by, self._kind is RepoRegistration).lower()
        return f"{clock_words(terms.at)}   {who} {does} {size_words(terms.size)} at {terms.price}"

    def _origin_words(self, registration: N) -> str:
        if registration.agreed_at is None:
            return f"From best, anonymous · {registration.key}"
        other = self.view.table(Participant)[registration.firm_on(self._side().opposite)]
        late = ", reported late" if registration.late else ""
        agreed = f"agreed at {clock_words(registration.agreed_at)}{late}"
        return f"{other.code} {other.name}, {agreed}\nFrom scratch · {registration.key}"

    def _side(self) -> Side:
        return self.shown.side_of(self.context.firm) if self.shown else Side.BUY

    def _current(self) -> N:
        if self.shown is None:
            raise Refused(Reason.STATE, _EMPTY)
        return self.shown

    def _draft(self) -> Draft:
        context, shown = self.context, self._current()
        if not self.countering.value:
            return answers.acceptance(context, shown)
        answers.check_counter(context, shown)
        size = self.amount.value()
        return answers.counter(context, shown, self.countered_level(), size)


class NegotiationPage(Negotiator[Registration]):
    def __init__(self, context: Context) -> None:
        heading, level = BondHeading(context), PriceOrYield(context.view, self._side)
        fields = captioned("Price", level.price), captioned("or yield %", level.percent)
        super().__init__(context, Registration, heading.bar, level.price, *fields)
        self.heading, self.level = heading, level

    def load_terms(self, registration: Registration) -> None:
        if listing := self._listing():
            self.amount.step = listing.sizes.increment
            self.level.load(listing, registration.terms.price)

    def countered_level(self) -> Decimal:
        return self.level.value()

    def reveal(self, key: str) -> None:
        super().reveal(key)
        if self.shown:
            self.context.select(self.shown.market, self.shown.isin)

    def refresh(self) -> None:
        super().refresh()
        self.heading.show(self._listing())

    def _listing(self) -> Listing | None:
        shown = self.shown
        return self.view.get(Listing, listing_key(shown.market, shown.isin)) if shown else None


def page_of(registration: AnyRegistration) -> str:
    return "negotiation" if isinstance(registration, Registration) else "repo-negotiation"


def open_negotiation(context: Context, registration: AnyRegistration) -> Negotiator[Any]:
    page = context.shell.show_page(page_of(registration))
    assert isinstance(page, Negotiator)
    page.reveal(registration.key)
    return page


def follow_sent(ticket: Page, sent: Sent | None) -> None:
    """Shows the registration that a ticket has just opened, once the window's tick is over."""
    opened: list[AnyRegistration] = (
        [*sent.records(Registration), *sent.records(RepoRegistration)] if sent else []
    )
    for registration in opened:
        QTimer.singleShot(0, ticket, partial(open_negotiation, ticket.context, registration))
