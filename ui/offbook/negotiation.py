"""One registration: its terms so far, the time to answer, and the answers."""

from functools import partial

from PySide6.QtCore import QTimer

from terminal.client.sent import Sent
from terminal.protocol.base import Side, listing_key
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.offbook.registration import CounterRegistration, Proposal, Registration
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import clock_words, countdown_words, size_words
from terminal.rules.offbook.answers import check_counter
from terminal.rules.permissions import find_listing
from ui.cash.books import BondHeading
from ui.kit.buttons import Button, Choice, GuardedButton
from ui.kit.context import Context
from ui.kit.fields import PriceOrYield, SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar, cash_words
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, captioned, column, framed, row, scrolling
from ui.offbook import answers
from ui.offbook.ticket import doubts_about
from ui.offbook.words import ending_words, state_of, terms_words

_EMPTY = "Open a registration from the Inbox or the Registrations page to answer it here."
_URGENT_SECONDS = 15


class NegotiationPage(Page):
    """It stays on its registration until the trader opens another, whatever else arrives."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.shown: Registration | None = None
        """As it is on screen, which is what an answer answers."""
        self.heading = BondHeading(context)
        self.state, self.left = Label(look="strong", wrap=True), Label(look="strong")
        self.left.setAccessibleName("Time left to answer")
        self.origin, self.history = Label(tone="muted", wrap=True), Label()
        self.history.setAccessibleName("Terms so far")
        self.countering = Choice("Answer", {False: "Their terms", True: "Counter"})
        self.countering.chosen.connect(self.take_focus)
        self.amount = SizeField()
        self.level = PriceOrYield(self.view, self._side)
        fields = row(
            captioned("Size, millions", self.amount),
            captioned("Price", self.level.price),
            captioned("or yield %", self.level.percent),
        )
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
        self.stack(self.heading.bar, form, self.bar)

    def reveal(self, key: str) -> None:
        if self.shown is None or self.shown.key != key:
            self._load(self.view.with_earlier(Registration, key))
        if self.shown:
            self.context.select(self.shown.market, self.shown.isin)
        self.tick()

    def take_focus(self) -> None:
        """Never on the button, where a stray Enter would trade."""
        self.refresh()
        if self.countering.value:
            self.level.price.take_focus()
        else:
            self.setFocus()

    def start_counter(self) -> None:
        self.countering.choose(True)
        self.take_focus()

    def refresh(self) -> None:
        latest = self.shown and self.view.with_earlier(Registration, self.shown.key)
        if latest != self.shown:
            self._load(latest)
        shown, firm = self.shown, self.context.firm
        is_open = shown is not None and shown.open
        self.heading.show(self._listing())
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

    def _next_waiting(self) -> Registration | None:
        firm = self.context.firm
        others = (each for each in self.view.all(Registration) if each != self.shown)
        return next((each for each in others if each.open and each.awaited == firm), None)

    def _open_next(self) -> None:
        if registration := self._next_waiting():
            self.reveal(registration.key)

    def _load(self, registration: Registration | None) -> None:
        """New terms can only come while it is not my turn, so nothing being typed is replaced."""
        self.shown = registration
        if self._fields.isAncestorOf(self.focusWidget() or self):
            self.setFocus()
        self.countering.choose(False)
        self.bar.forget()
        proposals = reversed(registration.proposals) if registration else ()
        self.history.say("\n".join(map(self._proposal_words, proposals)))
        self.origin.say(self._origin_words(registration) if registration else "")
        if registration and (listing := self._listing()):
            self.amount.step = listing.sizes.increment
            self.amount.show_value(registration.terms.size)
            self.level.load(listing, registration.terms.price)

    def _proposal_words(self, terms: Proposal) -> str:
        who = "You" if terms.by is self._side() else "They"
        return (
            f"{clock_words(terms.at)}   {who} {terms.by} {size_words(terms.size)} at {terms.price}"
        )

    def _origin_words(self, registration: Registration) -> str:
        if registration.agreed_at is None:
            return f"From best, anonymous · {registration.key}"
        other = self.view.table(Participant)[registration.firm_on(self._side().opposite)]
        late = ", reported late" if registration.late else ""
        agreed = f"agreed at {clock_words(registration.agreed_at)}{late}"
        return f"{other.code} {other.name}, {agreed}\nFrom scratch · {registration.key}"

    def _side(self) -> Side:
        return self.shown.side_of(self.context.firm) if self.shown else Side.BUY

    def _listing(self) -> Listing | None:
        shown = self.shown
        return self.view.get(Listing, listing_key(shown.market, shown.isin)) if shown else None

    def _current(self) -> Registration:
        if self.shown is None:
            raise Refused(Reason.STATE, _EMPTY)
        return self.shown

    def _draft(self) -> Draft:
        context, shown, side = self.context, self._current(), self._side()
        if not self.countering.value:
            return answers.acceptance(context, shown)
        answers.check_counter(context, shown)
        size, price = self.amount.value(), self.level.value()
        counter = CounterRegistration(shown.key, shown.version, price, size)
        check_counter(self.view, context.firm, counter)
        listing = find_listing(self.view, shown.market, shown.isin)
        return Draft(
            counter,
            f"Counter: {terms_words(context, listing, side, price, size)}",
            cash_words(context, listing, price, size),
            doubts_about(context, listing, price, size),
            side_tone(side),
        )


def open_negotiation(context: Context, registration: Registration) -> NegotiationPage:
    page = context.shell.show_page("negotiation")
    assert isinstance(page, NegotiationPage)
    page.reveal(registration.key)
    return page


def follow_sent(ticket: Page, sent: Sent | None) -> None:
    """Shows the registration that a ticket has just opened, once the window's tick is over."""
    for registration in sent.records(Registration) if sent else ():
        QTimer.singleShot(0, ticket, partial(open_negotiation, ticket.context, registration))
