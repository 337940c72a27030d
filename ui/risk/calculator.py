"""The bond calculator: price, yield, risk, settlement cash and the payments to come."""

from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from terminal.client.entry import parse_day
from terminal.client.risk.calculator import Calculation, Payment, calculate
from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.words import MILLION, date_words, money_words
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.fields import Field, NumberField, SizeField
from ui.kit.page import Page
from ui.kit.widgets import Label, Line, captioned, column, row, scrolling, toolbar
from ui.risk.bond_field import BondField
from ui.risk.desk import RiskDesk

_PER_HUNDRED = ("Dirty price", "Accrued", "Mod. duration", "Convexity", "BPV, cents")
_FOR_NOMINAL = ("Principal", "Interest", "Cash", "BPV", "Index ratio")
_NOTES = {
    BondType.BTPEI: "Price and yield are real. Amounts use settlement's simulated index ratio.",
    BondType.CCTEU: "The yield is the discount margin. Coupons use today's simulated Euribor.",
}


class CalculatorPage(Page):
    """Of price and yield, the one typed in last rules. No tick changes a field."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._marks = context.service(RiskDesk).marks
        self._by_yield = False
        self._payments: dict[str, Payment] = {}
        self.bond, self.terms = BondField(self._marks), Line(tone="muted")
        self.bond.chosen.connect(self._load)
        self.bond.textEdited.connect(self._calculate)
        self.price = NumberField("Price", Decimal("0.001"))
        self.percent = NumberField("Yield", Decimal("0.001"))
        self.price.textEdited.connect(lambda: self._typed(by_yield=False))
        self.percent.textEdited.connect(lambda: self._typed(by_yield=True))
        self.nominal, self.settlement = SizeField("Nominal"), Field("Settlement", characters=10)
        self.settlement.setMinimumWidth(self.settlement.sizeHint().width())
        self.nominal.show_value(10 * MILLION)
        for field in (self.nominal, self.settlement):
            field.textEdited.connect(self._calculate)
        self.market = Button("Market", self._load)
        self.market.setToolTip("Take the mid, and standard settlement")
        self.results = {name: Label(look="strong") for name in (*_PER_HUNDRED, *_FOR_NOMINAL)}
        self.note = Label(wrap=True)
        rows = ComputedRows(lambda: self._payments)
        self.grid = Grid(context, "cash-flows", _columns(), rows, "The payments appear here.")
        self.grid.shows_prices = False
        self.grid.header.fills = True
        inputs = row(
            captioned("Clean price", self.price),
            captioned("or yield %", self.percent),
            captioned("Nominal, m", self.nominal),
            captioned("Settlement", self.settlement),
        )
        body = row(gap=0)
        body.addWidget(
            scrolling(column(inputs, self._table(), self.note, None, gap=8, margin=8)), 9
        )
        body.addWidget(self.grid, 5)
        self.stack(toolbar(self.bond, self.market, self.terms, None), body)
        self._calculate()

    def follow(self) -> None:
        if (listing := self.context.listing) and listing.isin != self.bond.isin:
            self.show_bond(listing)

    def show_bond(self, listing: Listing) -> None:
        self.bond.show_bond(listing.isin)
        self._load()

    def refresh(self) -> None:
        self.grid.refresh()

    def take_focus(self) -> None:
        (self.price if self.bond.isin else self.bond).take_focus()

    def _table(self) -> QGridLayout:
        table = QGridLayout()
        table.setVerticalSpacing(5)
        table.setColumnMinimumWidth(2, 8)
        for place, names in ((0, _PER_HUNDRED), (3, _FOR_NOMINAL)):
            table.setColumnStretch(place + 1, 1)
            for at, name in enumerate(names):
                self.results[name].setAccessibleName(name)
                self.results[name].setTextInteractionFlags(
                    Qt.TextInteractionFlag.TextSelectableByMouse
                )
                table.addWidget(Label(name, tone="muted"), at, place)
                table.addWidget(self.results[name], at, place + 1, Qt.AlignmentFlag.AlignRight)
        return table

    def _load(self) -> None:
        if listing := self.bond.listing:
            mark = self._marks.of(listing.isin)
            self.price.show_value(mark.price if mark else None)
            self.settlement.setText(listing.settlement_date.isoformat())
        self._typed(by_yield=False)

    def _typed(self, by_yield: bool) -> None:
        self._by_yield = by_yield
        self._calculate()

    def _calculate(self) -> None:
        listing, figures = self.bond.listing, {}
        self.terms.say(f" {listing.isin} · due {date_words(listing.maturity)}" if listing else "")
        follower = self.price if self._by_yield else self.percent
        try:
            listing = self.bond.value()
            result = self._read(listing)
        except PlainError as error:
            self._payments = {}
            follower.clear()
            self.note.say(str(error), "warning")
        else:
            figures = _figures(result, listing)
            self._payments = {str(payment.day): payment for payment in result.payments}
            follower.setText(f"{result.price if self._by_yield else result.percent:.4f}")
            self.note.say(_NOTES.get(listing.bond_type, ""), "muted")
        for name, label in self.results.items():
            label.say(figures.get(name, "–"))

    def _read(self, listing: Listing) -> Calculation:
        settlement = parse_day(self.settlement.text(), "Settlement")
        valuation = self.view.valuations.on(listing.isin, settlement)
        if self._by_yield:
            # Rounded as shown, so that the cash can be checked from the screen.
            price = Decimal(f"{valuation.price_at(float(self.percent.value())):.4f}")
        else:
            price = self.price.value()
        return calculate(valuation, price, self.nominal.value())


def _figures(result: Calculation, listing: Listing) -> dict[str, str]:
    amounts = (result.cash - result.accrued_cash, result.accrued_cash, result.cash, result.bpv_cash)
    texts = (
        f"{result.price + result.accrued:.5f}",
        f"{result.accrued:.5f}",
        f"{result.duration:.3f}",
        f"{result.convexity:.2f}",
        f"{result.bpv:.3f}",
        *(money_words(amount, listing.currency) for amount in amounts),
        f"{result.index_ratio}" if listing.bond_type is BondType.BTPEI else "–",
    )
    return dict(zip((*_PER_HUNDRED, *_FOR_NOMINAL), texts, strict=True))


def _columns() -> list[Column[Payment]]:
    return [
        col.day("Paid", lambda payment: payment.day, tone="text"),
        col.number("Days", lambda payment: payment.days, width=5, tone="muted", spare=1),
        col.number("Per 100", lambda payment: payment.per_hundred, 5, width=8.5, spare=2),
        col.money("Amount", lambda payment: payment.amount, width=12),
    ]


def show_calculator(context: Context, listing: Listing) -> None:
    page = context.shell.show_page("calculator")
    assert isinstance(page, CalculatorPage)
    page.show_bond(listing)
    page.take_focus()
