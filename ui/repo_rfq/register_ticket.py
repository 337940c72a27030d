"""The ticket that registers a repo, from scratch or from best."""

from contextlib import suppress
from decimal import Decimal

from PySide6.QtCore import QTimer

from terminal.client.repo.rates import repo_doubts, usual_repo_size
from terminal.protocol.base import Side
from terminal.protocol.offbook.registration import RegistrationMethod
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo_rfq.registration import RegisterRepo, RegisterRepoFromBest
from terminal.rules.repo.contracts import RepoListing
from terminal.rules.repo_rfq import registration as rules
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import NumberField, Picker, SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Line, column, framed, row, scrolling
from ui.offbook.agreed_at import AgreedAt
from ui.offbook.negotiation import follow_sent
from ui.repo.parts import (
    SIDE_WORDS,
    ContractPicker,
    cash_words,
    deal_words,
    deals_on_the_book,
    field_pair,
)


class RepoRegisterTicket(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.contract = ContractPicker(context)
        self.from_best = Choice("Method", {False: "From scratch", True: "From best"})
        self.side = Choice("Side", SIDE_WORDS, {side: side_tone(side) for side in Side})
        self.amount, self.rate = SizeField(), NumberField("Rate", Decimal("0.001"))
        self.counterparty: Picker[str] = Picker("Counterparty")
        self.counterparty.setMinimumWidth(110)
        self.agreed, self.clock = AgreedAt(context), Line()
        self.agreed.show_now()
        self._now = Button("Agreed now", self.agreed.show_now)
        self._scratch = framed(
            field_pair(("Counterparty", self.counterparty), ("Agreed at", self.agreed)),
            "sheet",
        )
        terms = field_pair(("Size, millions", self.amount), ("Rate %", self.rate))
        choices = row(self.side, None, self.from_best)
        form = scrolling(column(self.contract, choices, terms, self._scratch, None, margin=8))
        self.bar = SendBar(context, form, "REGISTER", self._draft, self._now, self.clock)
        self.bar.done.connect(self._sent)
        self.from_best.chosen.connect(self._take_best)
        self.side.chosen.connect(self._take_best)
        self.contract.changed.connect(self.bar.forget)
        self.stack(form, self.bar)

    def load_from_best(self, listing: RepoListing) -> None:
        self.contract.load(listing.market, listing.contract)
        self.from_best.choose(True)
        self.amount.show_value(usual_repo_size(listing))
        self.rate.clear()
        self._take_best()
        self.bar.forget()

    def take_focus(self) -> None:
        self.amount.take_focus()

    def refresh(self) -> None:
        self.contract.refresh()
        market, scratch = self.contract.market, not self.from_best.value
        others = rules.repo_counterparties(self.view, self.context.firm, market) if market else []
        self.counterparty.offer({"": "Choose…"} | {o.code: f"{o.code} · {o.name}" for o in others})
        self.from_best.setVisible(deals_on_the_book(self.context.me))
        for widget in (self._scratch, self._now, self.clock):
            widget.setVisible(scratch)
        self.clock.say(*self.agreed.time_left(market))
        self.bar.button.say("REGISTER" if scratch else "ASK THE BEST", side_tone(self.side.value))
        self.bar.refresh()

    def _take_best(self) -> None:
        """A rate agreed elsewhere is left alone."""
        if self.from_best.value:
            with suppress(Refused):
                asked = (self.context.firm, self.contract.listing(), self.side.value)
                self.rate.show_value(rules.best_rate_of_others(self.view, *asked))

    def _draft(self) -> Draft:
        context, market, contract = self.context, self.contract.market, self.contract.contract()
        side, size, rate = self.side.value, self.amount.value(), self.rate.value()
        command: RegisterRepo | RegisterRepoFromBest
        if self.from_best.value:
            other, command = "", RegisterRepoFromBest(market, contract, side, rate, size)
            listing = rules.check_repo_from_best(self.view, context.firm, command)
            words = f"Ask the best quote's owner: {deal_words(listing, side, rate, size)}"
        else:
            if not (other := self.counterparty.value or ""):
                raise Refused(Reason.MALFORMED, "Choose the counterparty", field="counterparty")
            command = RegisterRepo(market, contract, other, side, rate, size, self.agreed.value())
            listing = rules.check_repo_report(
                self.view, context.firm, command, context.session.now()
            )
            words = f"Report: {deal_words(listing, side, rate, size)} with {other}"
        details = cash_words(context, listing, side, rate, size, other)
        doubts = repo_doubts(self.view, listing, rate, size)
        return Draft(command, words, details, doubts, side_tone(side))

    def _sent(self) -> None:
        # A second press must not report the same deal twice.
        self.counterparty.choose("")
        if self.from_best.value:
            self.amount.clear()
        follow_sent(self, self.bar.sent)
        QTimer.singleShot(0, self, self.bar.forget)


def _open_from_best(context: Context, listing: RepoListing) -> None:
    ticket = context.shell.show_page("repo-register")
    assert isinstance(ticket, RepoRegisterTicket)
    ticket.load_from_best(listing)
    ticket.tick()
    ticket.take_focus()


def _check_from_best(context: Context, listing: RepoListing) -> None:
    context.session.require_live()
    asked = (RegistrationMethod.FROM_BEST, listing.market, listing.contract)
    rules.permit_repo_registration(context.view, context.firm, *asked)


FROM_BEST_VERB = Verb(
    "Register repo from best…",
    _open_from_best,
    RepoListing,
    _check_from_best,
    shown_to=deals_on_the_book,
)
