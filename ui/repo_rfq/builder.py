"""The ticket that asks providers for one repo, or for a list."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QTimer

from terminal.protocol.base import Side
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo_rfq.rfq import RepoLeg, RepoRfq, RequestRepoQuotes
from terminal.protocol.rulebook import Action
from terminal.protocol.words import MILLION
from terminal.rules.bondvision.market import rfq_rules
from terminal.rules.repo_rfq.parties import others_who
from terminal.rules.repo_rfq.requests import check_legs, check_repo_request
from ui.bondvision.parts import FirmToggles, KeyGrid
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Button, Choice, GuardedButton
from ui.kit.context import Context
from ui.kit.fields import SizeField
from ui.kit.gate import allow
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, column, row, scrolling
from ui.repo.parts import SIDE_WORDS, ContractPicker, contract_column, side_column
from ui.repo_rfq.parts import dates_words, list_words, want_words

_USUAL_SIZE, _USUAL_PROVIDERS = 25 * MILLION, 4


class RepoRfqBuilder(Page):
    """With lines in its list it sends the list, and otherwise the one repo in its form."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._list_market = ""
        self._list: dict[RepoLeg, str] = {}
        """With each contract's name."""
        self._market = ""
        self.contract = ContractPicker(context)
        self.side = Choice("Side", SIDE_WORDS, {side: side_tone(side) for side in Side})
        self.amount = SizeField()
        self.amount.show_value(_USUAL_SIZE)
        self.add = GuardedButton(context, "Add to list", self._add, self._with_new_line)
        self.providers = FirmToggles("Providers", across=7)
        self._caption = Label(look="caption")
        columns: list[Column[RepoLeg]] = [
            side_column(lambda leg: leg.side),
            col.size("Size", lambda leg: leg.size, width=5),
            contract_column(lambda leg: self._list.get(leg), grows=True),
        ]
        rows = ComputedRows(lambda: {str(n): leg for n, leg in enumerate(self._list, 1)})
        self.lines = KeyGrid(context, "repo-list", columns, rows)
        self.lines.shows_prices = False
        self.remove, self.clear = Button("Remove", self._remove), Button("Clear", self._list.clear)
        self.lines.keys = {"Del": self._remove}
        terms = row(self.side, None, Label("Size, millions", "caption"), self.amount, self.add)
        form = scrolling(
            column(self.contract, terms, self._caption, self.providers, self.lines, None, margin=8)
        )
        self.bar = SendBar(context, form, "ASK", self._draft, self.remove, self.clear)
        self.bar.done.connect(self._sent)
        self.contract.changed.connect(self.bar.forget)
        self.stack(form, self.bar)

    def load(self, market: str, leg: RepoLeg, providers: Sequence[str] = ()) -> None:
        """A list that is being built keeps its lines and its providers."""
        self.contract.load(market, leg.contract)
        self.side.choose(leg.side)
        self.amount.show_value(leg.size)
        self._offer_providers()
        if providers and not self._list:
            self.providers.choose(providers[: rfq_rules(self.view, market).max_dealers])
        self.bar.forget()

    def repeat(self, rfq: RepoRfq) -> None:
        self._list.clear()
        self.load(rfq.market, rfq.legs[0], rfq.dealers)
        if len(rfq.legs) > 1:
            self._list_market = rfq.market
            self._list.update(zip(rfq.legs, rfq.names, strict=True))

    def take_focus(self) -> None:
        self.amount.take_focus()

    def refresh(self) -> None:
        self.contract.refresh()
        self._offer_providers()
        self._caption.say(f"Providers: {len(self.providers.value)} chosen")
        self.lines.refresh()
        self.lines.fit_rows(len(self._list))
        for widget in (self.lines, self.remove, self.clear):
            widget.setVisible(bool(self._list))
        allow(self.remove, self.lines.current is not None, "Select a line first")
        self.bar.button.say("ASK FOR THE LIST" if self._list else "ASK", "accent")
        self.bar.refresh()

    def _asked_market(self) -> str:
        """A list stays on its market, whatever the form moves on to."""
        return self._list_market if self._list else self.contract.market

    def _offer_providers(self) -> None:
        if (market := self._asked_market()) and market != self._market:
            self._market = market
            firms = others_who(self.view, market, Action.ANSWER_REQUEST, self.context.firm)
            self.providers.offer(firms)
            self.providers.choose(self.providers.value or firms[:_USUAL_PROVIDERS])

    def _leg(self) -> RepoLeg:
        return RepoLeg(self.contract.contract(), self.side.value, self.amount.value())

    def _with_new_line(self) -> dict[RepoLeg, str]:
        if (market := self._asked_market()) != self.contract.market:
            cause = f"This list is on {self.context.market_name(market)}: send or clear it first"
            raise Refused(Reason.STATE, cause, field="market")
        legs = (*self._list, self._leg())
        listings = check_legs(self.view, self.context.firm, market, legs)
        return {leg: listing.name for leg, listing in zip(legs, listings, strict=True)}

    def _add(self) -> None:
        self._list.update(self._with_new_line())
        self._list_market = self.contract.market
        self.bar.forget()

    def _remove(self) -> None:
        for leg in self.lines.selected():
            self._list.pop(leg, None)

    def _draft(self) -> Draft:
        market, legs = self._asked_market(), tuple(self._list) or (self._leg(),)
        request = RequestRepoQuotes(market, legs, self.providers.value)
        listings = check_repo_request(self.view, self.context.firm, request)
        whom = f"{', '.join(request.dealers)} on {self.context.market_name(market)}"
        if len(legs) > 1:
            words = list_words([leg.size for leg in legs])
            return Draft(request, f"Ask: {words}", f"Of {whom}. Each line is decided alone")
        (leg,), (listing,) = legs, listings
        words = want_words(leg.side, leg.size, listing.name)
        return Draft(
            request, f"Ask: {words}", f"{dates_words(listing)}\nOf {whom}", tone=side_tone(leg.side)
        )

    def _sent(self) -> None:
        self._list.clear()
        for rfq in self.bar.sent.records(RepoRfq) if self.bar.sent else ():
            QTimer.singleShot(0, self, partial(_follow, self.context, rfq))


def _follow(context: Context, rfq: RepoRfq) -> None:
    context.shell.show_page("repo-rfqs").reveal(rfq.key)


def open_builder(context: Context) -> RepoRfqBuilder:
    page = context.shell.show_page("repo-new-rfq")
    assert isinstance(page, RepoRfqBuilder)
    return page
