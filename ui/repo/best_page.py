"""The best rates in every contract: terms across, collateral down."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from terminal.client.repo.rates import general_contract, specialness
from terminal.protocol.base import Side
from terminal.protocol.book import QuoteStatus
from terminal.protocol.day import MarketStatus, TradingDay
from terminal.protocol.directory import Instrument
from terminal.protocol.repo.book import DepthLine, RepoDepth, RepoQuote, repo_quote_key
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo.terms import Term
from terminal.protocol.rulebook import Phase
from terminal.protocol.supervision.stoppages import Stoppage, scope_key
from terminal.rules.repo.contracts import collateral_bonds, repo_rules
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.kit.buttons import Choice
from ui.kit.context import Context
from ui.kit.fields import Picker
from ui.kit.theme import side_tone
from ui.repo.desk import RepoDesk
from ui.repo.order_ticket import open_order_ticket
from ui.repo.parts import BOOK_MARKET, FORMS, deals_on_the_book, rate_column

_SIDES = {Side.BUY: "Bid", Side.SELL: "Offer"}
_GIVES_WAY = (
    Term.TWO_MONTHS,
    Term.TWELVE_MONTHS,
    Term.TWO_WEEKS,
    Term.SIX_MONTHS,
    Term.THREE_MONTHS,
)
_VERY_SPECIAL_BP, _MOST_SPECIAL_BP = 15, 60
_LEGEND = "Bids give cash: lowest is best. Offers take cash: highest is best."


class Collateral(NamedTuple):
    """`depths` holds each term's book as it was when the row was made."""

    code: str
    name: str
    basket: bool
    depths: dict[Term, RepoDepth]
    special: Decimal | None

    def best(self, term: Term, side: Side) -> tuple[DepthLine, ...]:
        lines = depth.against(side.opposite) if (depth := self.depths.get(term)) else ()
        return tuple(line for line in lines if line.rate == lines[0].rate)

    def rate(self, term: Term, side: Side) -> Decimal | None:
        return lines[0].rate if (lines := self.best(term, side)) else None


class CollateralRows:
    def __init__(self, context: Context) -> None:
        self._view, self._desk = context.view, context.service(RepoDesk)
        self._rules = repo_rules(context.view, BOOK_MARKET)
        self._depths = context.view.watch(RepoDepth)
        self._reference = context.view.watch(Instrument, TradingDay)
        self._names: dict[str, str] = {}

    def keys(self) -> Iterable[str]:
        return self._names

    def row(self, key: str) -> Collateral | None:
        if (name := self._names.get(key)) is None:
            return None
        chosen, books = self._desk.contract, self._view.table(RepoDepth)
        keys = ((t, Contract(key, t, chosen.form).key_on(BOOK_MARKET)) for t in self._rules.terms)
        depths = {term: books[at] for term, at in keys if at in books}
        special = specialness(self._view, BOOK_MARKET, Contract(key, chosen.term, chosen.form))
        return Collateral(key, name, key in self._rules.baskets, depths, special)

    def changes(self) -> set[str] | None:
        changed = self._depths.take()
        if self._reference.any() or changed is None:
            self._names = {code: basket.name for code, basket in self._rules.baskets.items()}
            self._names |= {e.key: e.name for e in collateral_bonds(self._view, BOOK_MARKET)}
            return None
        general = general_contract(self._view, BOOK_MARKET, self._desk.contract)
        if general.key_on(BOOK_MARKET) in changed:
            return set(self._names)
        return {key.split("/")[1] for key in changed}


class RepoBestPage(GridPage[Collateral]):
    """A click on a rate selects its contract, and fills in the ticket that would take it."""

    def __init__(self, context: Context) -> None:
        self._desk = context.service(RepoDesk)
        self._terms = repo_rules(context.view, BOOK_MARKET).terms
        self._shown: Contract | None = None
        self._marks = context.view.watch(RepoQuote, Stoppage)
        self.form = Choice("Form", FORMS)
        self.term = Picker("Term", {term: term.value for term in self._terms})
        self.term.setToolTip("The term that specialness is for (Left and Right)")
        self._cells = {
            f"{term} {name}": (term, side) for term in self._terms for side, name in _SIDES.items()
        }
        grid = Grid(context, "repo-best", self._columns(), CollateralRows(context))
        super().__init__(context, grid, before=(self.form, self.term))
        grid.subjects = lambda _: tuple(filter(None, [self._desk.found]))
        grid.picked.connect(lambda row: self._desk.select(collateral=row.code))
        grid.pressed_cell.connect(self._click)
        self.form.chosen.connect(lambda: self._desk.select(form=self.form.value))
        self.term.activated.connect(lambda: self._desk.select(term=self.term.value))
        for keys, by in (("Left", -1), ("Right", 1)):
            shortcut = QShortcut(QKeySequence(keys), grid)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(partial(self._step_term, by))

    def refresh(self) -> None:
        super().refresh()
        contract = self._desk.contract
        if self._marks.any() or contract != self._shown:
            self.grid.repaint_rows()
        if contract != self._shown:
            if self._shown and contract.form is not self._shown.form:
                self.grid.rebuild()
            self._shown = contract
            self.form.choose(contract.form)
            self.term.choose(contract.term)
            self.grid.select(contract.collateral)
        phase = self.view.table(MarketStatus)[BOOK_MARKET].phase
        hidden = {Phase.PRE_MARKET: "The book is hidden until the open.", Phase.CLOSED: "Closed."}
        self.summary.say(hidden.get(phase, _LEGEND))

    def _step_term(self, by: int) -> None:
        at = self.term.currentIndex() + by
        self._desk.select(term=self._terms[max(0, min(at, len(self._terms) - 1))])

    def _click(self, row: Collateral, title: str) -> None:
        if cell := self._cells.get(title):
            self._desk.select(collateral=row.code, term=cell[0])
            if (lines := row.best(*cell)) and deals_on_the_book(self.context.me):
                size = sum(line.size for line in lines)
                open_order_ticket(self.context, cell[1].opposite, lines[0].rate, size)

    def _mine(self, term: Term, side: Side, row: Collateral) -> bool:
        contract = Contract(row.code, term, self._desk.contract.form)
        quote = self.view.get(RepoQuote, repo_quote_key(self.context.firm, BOOK_MARKET, contract))
        own = quote.on(side) if quote and quote.status is QuoteStatus.LIVE else None
        return own is not None and own.rate == row.rate(term, side)

    def _selected(self, term: Term, row: Collateral) -> float:
        return float((row.code, term) == (self._desk.contract.collateral, self._desk.contract.term))

    def _flag(self, row: Collateral) -> str:
        instrument = self.view.get(Instrument, row.code)
        for key in (
            scope_key(BOOK_MARKET, instrument.bond.type if instrument else None),
            scope_key(BOOK_MARKET, isin=row.code),
            scope_key(BOOK_MARKET),
        ):
            if (stop := self.view.get(Stoppage, key)) and stop.active:
                return stop.label
        return ""

    def _columns(self) -> list[Column[Collateral]]:
        def special_tone(row: Collateral) -> str:
            return "warning" if (row.special or 0) >= _VERY_SPECIAL_BP else "muted"

        rates = [
            rate_column(
                title,
                partial(Collateral.rate, term=term, side=side),
                width=6.2,
                tone=side_tone(side),
                live=True,
                flash=True,
                mark=partial(self._mine, term, side),
                bar=partial(self._selected, term),
                spare=_GIVES_WAY.index(term) + 1 if term in _GIVES_WAY else 0,
                help=f"They {'give' if side is Side.BUY else 'take'} cash. Click to trade with it",
            )
            for title, (term, side) in self._cells.items()
        ]
        return [
            Column(
                "Collateral",
                14.5,
                lambda row: row.name,
                tone=lambda row: "accent" if row.basket else "text",
                flag=self._flag,
                grows=True,
            ),
            Column("Code", 13.5, lambda row: row.code, tone="muted", hidden=True),
            col.number(
                "Special",
                lambda row: row.special,
                1,
                tone=special_tone,
                live=True,
                bar=lambda row: -max(0, float(row.special or 0)) / _MOST_SPECIAL_BP,
                help="Basis points under GC, mid to mid, in the selected term",
            ),
            *rates,
        ]
