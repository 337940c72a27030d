"""A provider's own axes, and the ticket that shows one."""

from decimal import Decimal

from terminal.client.repo.rates import repo_doubts
from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import InventoryStatus
from terminal.protocol.repo_rfq.axes import Axe, AxeSide, ShowAxe, WithdrawAxe
from terminal.protocol.rulebook import Action
from terminal.protocol.words import MILLION, counted, size_words
from terminal.rules.repo_rfq.axes import check_axe, check_axe_withdrawal
from terminal.rules.repo_rfq.parties import others_who
from ui.bondvision.parts import FirmToggles
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import NumberField, SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.widgets import Label, column, scrolling
from ui.repo.parts import (
    SIDE_WORDS,
    ContractPicker,
    contract_column,
    field_pair,
    rate_column,
    rate_words,
)
from ui.repo_rfq.parts import dates_words, provides_repo

_NAMES = {Side.BUY: "Bid", Side.SELL: "Ask"}
_USUAL_SIZE = 25 * MILLION
_TONES = {InventoryStatus.LIVE: "good", InventoryStatus.HELD: "warning"}


class AxeTicket(Page):
    """A side with a blank rate is left out."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._market = ""
        self.contract = ContractPicker(context, broken_dates=False)
        self.rates = {
            s: NumberField(f"{n} rate", Decimal("0.001"), "none") for s, n in _NAMES.items()
        }
        self.sizes = {side: SizeField(f"{name} size") for side, name in _NAMES.items()}
        terms = column()
        for side in Side:
            self.sizes[side].show_value(_USUAL_SIZE)
            rate = (f"{SIDE_WORDS[side]} at %", self.rates[side])
            terms.addLayout(field_pair(rate, ("Size, millions", self.sizes[side])))
        self.clients = FirmToggles("Requesters", across=7)
        form = scrolling(
            column(self.contract, terms, Label("Shown to", "caption"), self.clients, None, margin=8)
        )
        everyone = Button("Everyone", lambda: self.clients.choose(self.clients.buttons))
        nobody = Button("Nobody", lambda: self.clients.choose(()))
        self.bar = SendBar(context, form, "SHOW AXE", self._draft, everyone, nobody)
        self.contract.changed.connect(self.bar.forget)
        self.stack(form, self.bar)

    def load(self, axe: Axe) -> None:
        self.contract.load(axe.market, axe.contract)
        self._offer_clients()
        self.clients.choose(axe.clients)
        for side in Side:
            shown = axe.against(side.opposite)
            self.rates[side].show_value(shown.rate if shown else None)
            self.sizes[side].show_value(shown.size if shown else _USUAL_SIZE)
        self.bar.forget()

    def take_focus(self) -> None:
        self.rates[Side.BUY].take_focus()

    def refresh(self) -> None:
        self.contract.refresh()
        self._offer_clients()
        self.bar.refresh()

    def _offer_clients(self) -> None:
        """Only the first time is everyone chosen, so that another market widens no audience."""
        if (market := self.contract.market) and market != self._market:
            firms = others_who(self.view, market, Action.REQUEST_QUOTE, self.context.firm)
            self.clients.offer(firms)
            if not self._market:
                self.clients.choose(firms)
            self._market = market

    def _draft(self) -> Draft:
        sides = {
            side: AxeSide(rate.value(), self.sizes[side].value())
            for side, rate in self.rates.items()
            if not rate.blank
        }
        picker, clients = self.contract, self.clients.value
        axe = ShowAxe(picker.market, picker.contract(), clients, *map(sides.get, Side))
        listing = check_axe(self.view, self.context.firm, axe)
        terms = ", ".join(
            f"{SIDE_WORDS[side].lower()} {size_words(each.size)} at {rate_words(each.rate)}"
            for side, each in sides.items()
        )
        details = f"{dates_words(listing)}\nIndicative, for {counted(len(clients), 'requester')}"
        doubts = [
            d for s in sides.values() for d in repo_doubts(self.view, listing, s.rate, s.size)
        ]
        return Draft(axe, f"Axe in {listing.name}: {terms}", details, doubts)


class MyAxes(GridPage[Axe]):
    def __init__(self, context: Context) -> None:
        columns: list[Column[Axe]] = [
            Column(
                "State",
                9,
                lambda a: a.status,
                str.capitalize,
                lambda a: _TONES.get(a.status, "muted"),
            ),
            contract_column(lambda axe: axe.name, grows=True),
            Column("Market", 9, lambda axe: context.market_name(axe.market), tone="muted", spare=4),
            col.size("Bid size", lambda a: a.bid.size if a.bid else None, width=7.5, spare=5),
            rate_column("Bid", lambda a: a.bid.rate if a.bid else None, tone="bid", bold=True),
            rate_column("Offer", lambda a: a.ask.rate if a.ask else None, tone="ask", bold=True),
            col.size("Offer size", lambda a: a.ask.size if a.ask else None, width=7.5, spare=5),
            col.number("Seen by", lambda axe: len(axe.clients), width=7, tone="muted", spare=2),
            Column("Note", 16, lambda axe: axe.note, tone="muted", spare=1),
        ]
        rows = RecordRows(context.view, Axe, lambda axe: axe.dealer == context.firm)
        empty = (
            "You are showing no axe. Use the Axe ticket to tell requesters where you would deal."
        )
        grid = Grid(context, "repo-my-axes", columns, rows, empty)
        grid.dimmed = lambda axe: axe.status is InventoryStatus.WITHDRAWN
        grid.opened.connect(lambda axe: _change(context, axe))
        super().__init__(context, grid)


def _change(context: Context, axe: Axe) -> None:
    ticket = context.shell.show_page("repo-axe")
    assert isinstance(ticket, AxeTicket)
    ticket.load(axe)
    ticket.tick()
    ticket.take_focus()


def _withdraw(context: Context, axe: Axe) -> None:
    context.send_once(WithdrawAxe(axe.market, axe.contract), f"Withdraw the axe in {axe.name}")


def _check_withdrawal(context: Context, axe: Axe) -> None:
    context.session.require_live()
    check_axe_withdrawal(context.view, context.firm, WithdrawAxe(axe.market, axe.contract))


AXE_VERBS = tuple(
    Verb(title, run, Axe, check, key=key, button_on=("repo-my-axes",), shown_to=provides_repo)
    for title, run, check, key in (
        ("Change…", _change, None, "Q"),
        ("Withdraw", _withdraw, _check_withdrawal, "Del"),
    )
)
