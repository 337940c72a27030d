"""The seller of a GC trade picks bonds against its cash, before the cut-off (IT 42)."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from terminal.client.repo.rates import specialness
from terminal.protocol.directory import Instrument
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo.trades import AllocateCollateral, Delivery, Piece, RepoTrade
from terminal.protocol.words import countdown_words, counted, money_words, size_words
from terminal.rules.repo.allocation import (
    check_allocation,
    deliverable_bonds,
    find_unallocated,
    piece_to_cover,
)
from terminal.rules.repo.cash import RepoPricer
from terminal.rules.repo.contracts import repo_rules
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import FilterField
from ui.grid.rows import ComputedRows
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import Picker, SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.widgets import Label, Line, toolbar
from ui.repo.parts import BOOK_MARKET, rate_words, trades_repo

_NOTHING_DUE = "No GC trade is waiting for your bonds."


def _trade_words(trade: RepoTrade) -> str:
    return f"{size_words(trade.size)} {trade.name} at {rate_words(trade.rate)} · {trade.key}"


class Candidate(NamedTuple):
    isin: str
    name: str
    maturity: date
    picked: Delivery | None


class AllocationPage(Page):
    """Picks are kept for each trade, so that moving between trades loses none."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._pricer = RepoPricer(self.view, self.view.valuations)
        self._changes = self.view.watch(RepoTrade)
        self._picks: dict[str, dict[str, int]] = {}
        self._bonds: tuple[str, list[Instrument]] = ("", [])
        self.trades: Picker[str] = Picker("GC trade")
        self.left, self.cover = Label(look="strong", tone="warning"), Line(tone="muted")
        self.grid = Grid(
            context, "repo-allocate", self._columns(), ComputedRows(self._rows), _NOTHING_DUE
        )
        self.nominal = SizeField("Nominal", "the rest")
        self.nominal.setFixedWidth(self.nominal.sizeHint().width() + 30)
        self.add = GuardedButton(context, "Pick", self._pick, self._piece)
        self.add.hint = "Pick this nominal of the selected bond; blank covers what is left"
        self.remove = GuardedButton(context, "Remove", self._unpick, self._check_picked)
        self.nominal.submitted.connect(self.add.act)
        self.grid.opened.connect(self.add.act)
        self.bar = SendBar(context, self.grid, "ALLOCATE", self._draft)
        self.trades.activated.connect(self.bar.forget)
        tools = (FilterField(self.grid), Label("Nominal, millions", "caption"), self.nominal)
        self.stack(
            toolbar(self.trades, self.left, None, self.cover),
            toolbar(*tools, self.add, self.remove, None),
            self.grid,
            self.bar,
        )

    @property
    def trade(self) -> RepoTrade | None:
        return self.view.get(RepoTrade, self.trades.value or "")

    def reveal(self, key: str) -> None:
        self.tick()
        self.trades.choose(key)
        self.bar.forget()

    def take_focus(self) -> None:
        self.grid.setFocus()

    def refresh(self) -> None:
        if self._changes.any():
            due = {
                each.key: _trade_words(each)
                for each in self.view.all(RepoTrade)
                if each.awaits_bonds and each.seller == self.context.firm
            }
            self.trades.offer(due)
            self.trades.setVisible(bool(due))
            self._picks = {key: self._picks.get(key, {}) for key in due}
        self.grid.refresh()
        self.bar.refresh()
        trade, left, cover = self.trade, "", ""
        if trade and trade.allocate_by:
            seconds = (trade.allocate_by - self.context.session.now()).total_seconds()
            left = f"Cut-off in {countdown_words(seconds)}"
            given, cash = self._given(trade), trade.cash.start_cash
            cover = f"{money_words(given, trade.currency)} of {money_words(cash, trade.currency)}"
        self.left.say(left)
        self.cover.say(cover)

    def _deliveries(self, trade: RepoTrade) -> dict[str, Delivery]:
        return {
            isin: self._pricer.deliver(trade.market, isin, nominal, trade.start)
            for isin, nominal in self._picks[trade.key].items()
        }

    def _given(self, trade: RepoTrade, but: str = "") -> Decimal:
        others = (each.value for each in self._deliveries(trade).values() if each.isin != but)
        return sum(others, Decimal())

    def _rows(self) -> dict[str, Candidate]:
        """Picked bonds come first."""
        if (trade := self.trade) is None:
            return {}
        if self._bonds[0] != trade.key:
            self._bonds = trade.key, deliverable_bonds(self.view, trade)
        picked = self._deliveries(trade)
        return {
            each.key: Candidate(each.key, each.name, each.bond.maturity, picked.get(each.key))
            for each in sorted(self._bonds[1], key=lambda each: each.key not in picked)
        }

    def _due(self) -> RepoTrade:
        if (trade := self.trade) is None:
            raise Refused(Reason.STATE, _NOTHING_DUE)
        return find_unallocated(self.view, self.context.firm, trade.key)

    def _piece(self) -> Piece:
        trade = self._due()
        if (isin := self.grid.current_key) is None:
            raise Refused(Reason.STATE, "Select a bond first")
        if not self.nominal.blank:
            return Piece(isin, self.nominal.value())
        piece = piece_to_cover(self.view, self._pricer, trade, isin, self._given(trade, but=isin))
        if self._given(trade, but=isin) >= trade.cash.start_cash or not piece.nominal:
            raise Refused(Reason.SIZE, "The other bonds already cover the cash")
        return piece

    def _pick(self) -> None:
        piece = self._piece()
        self._picks[self._due().key][piece.isin] = piece.nominal
        self.nominal.clear()
        self.bar.forget()

    def _check_picked(self) -> None:
        if self.grid.current_key not in self._picks[self._due().key]:
            raise Refused(Reason.STATE, "Select a bond that you have picked")

    def _unpick(self) -> None:
        del self._picks[self._due().key][self.grid.current_key or ""]

    def _draft(self) -> Draft:
        trade = self._due()
        if not (picks := self._picks[trade.key]):
            most = repo_rules(self.view, trade.market).allocation.max_bonds
            cause = f"Pick up to {most} bonds. Enter on a bond covers what is left"
            raise Refused(Reason.SIZE, cause)
        command = AllocateCollateral(trade.key, tuple(Piece(*each) for each in picks.items()))
        check_allocation(self.view, self._pricer, self.context.firm, command)
        words = f"Deliver {counted(len(picks), 'bond')} for {size_words(trade.size)} {trade.name}"
        named = (f"{size_words(n)} {self.context.bond_name(isin)}" for isin, n in picks.items())
        return Draft(command, words, ", ".join(named))

    def _columns(self) -> list[Column[Candidate]]:
        def special(row: Candidate) -> Decimal | None:
            return specialness(self.view, BOOK_MARKET, Contract(row.isin, Term.SPOT_NEXT))

        return [
            Column("Bond", 17, lambda row: row.name),
            Column("ISIN", 13.5, lambda row: row.isin, tone="muted", spare=1),
            col.day("Matures", lambda row: row.maturity, spare=2),
            col.number(
                "Special",
                special,
                1,
                tone="muted",
                live=True,
                help="Basis points under GC in SN. A special is worth more lent by itself",
            ),
            col.number(
                "Nominal",
                lambda row: row.picked and row.picked.nominal,
                width=13,
                bold=True,
                live=True,
            ),
            col.price("Price", lambda row: row.picked and row.picked.price, live=True),
            col.money("Value", lambda row: row.picked and row.picked.value, width=15, live=True),
        ]


def _check(context: Context, trade: RepoTrade) -> None:
    context.session.require_live()
    find_unallocated(context.view, context.firm, trade.key)


ALLOCATE_VERB = Verb(
    "Name bonds…",
    lambda context, trade: context.shell.show_page("repo-allocate").reveal(trade.key),
    RepoTrade,
    _check,
    button_on=("repo-trades",),
    shown_to=trades_repo,
)
