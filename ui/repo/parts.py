"""What the repo pages share: who sees them, their words, and the choice of a contract."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from terminal.client.entry import parse_day
from terminal.protocol.base import Side
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument, Participant
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.contracts import CollateralKind, Contract, Form, RepoCash
from terminal.protocol.repo.terms import Term
from terminal.protocol.rulebook import Role
from terminal.protocol.words import counted, day_words, money_words, size_words, weekday_words
from terminal.rules.repo.cash import RepoPricer
from terminal.rules.repo.contracts import (
    RepoListing,
    collateral_bonds,
    find_contract,
    repo_markets,
    today,
)
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.kit.context import Context
from ui.kit.fields import Field, Picker
from ui.kit.widgets import captioned, column, row

T = TypeVar("T")

BOOK_MARKET = "italy-repo"
SIDE_WORDS = {Side.BUY: "Give cash", Side.SELL: "Take cash"}
FORMS = {form: form.label for form in Form}


def deals_on_the_book(me: Participant) -> bool:
    return me.role(BOOK_MARKET) is Role.DEALER


def trades_repo(me: Participant) -> bool:
    asks_or_answers = {Role.QUOTE_REQUESTER, Role.QUOTE_PROVIDER} & set(me.roles.values())
    return deals_on_the_book(me) or bool(asks_or_answers)


def rate_column(title: str, value: Callable[[T], Decimal | None], **more: Any) -> Column[T]:
    return col.number(title, value, 3, **{"width": 6, "help": "Percent a year", **more})


def contract_column(name: Callable[[T], str | None], width: float = 22, **more: Any) -> Column[T]:
    """Exports spell the form out."""

    def show(whole: str) -> str:
        return whole.replace("buy/sell-back", "BSB")

    return Column("Contract", width, name, show, help="BSB is a buy/sell-back", **more)


def side_column(value: Callable[[T], Side], title: str = "Side") -> Column[T]:
    def tone(each: T) -> str:
        return "bid" if value(each) is Side.BUY else "ask"

    return Column(title, 8.5, value, SIDE_WORDS.__getitem__, tone, bold=True)


def rate_words(rate: Decimal) -> str:
    return f"{rate:z.3f}%".replace("-", "−")


def deal_words(listing: RepoListing, side: Side, rate: Decimal, size: int) -> str:
    return f"{SIDE_WORDS[side].upper()} {size_words(size)} {listing.name} at {rate_words(rate)}"


def cash_words(
    context: Context, listing: RepoListing, side: Side, rate: Decimal, size: int, other: str = ""
) -> str:
    """Who gives what, both dates and amounts, the interest and any coupon."""
    view, currency = context.view, listing.currency
    cash, bonds = RepoPricer(view, view.valuations).price(listing, rate, size)
    what = f"{size:,} nominal at {bonds[0].price}" if bonds else "bonds that the seller names"
    if listing.kind is CollateralKind.TRI_PARTY:
        what = "bonds that the tri-party agent picks"
    elif side is Side.SELL and not bonds:
        what = "bonds that you name after the trade"
    buying = side is Side.BUY
    pay, get = ("pay", "receive") if buying else ("receive", "pay")
    you = (
        f"You give cash{other and f' to {other}'} and take {what}"
        if buying
        else f"You take cash{other and f' from {other}'} and give {what}"
    )
    year = "" if listing.end.year == today(view).year else f" {listing.end.year}"
    lines = [
        you,
        f"{weekday_words(listing.start)}: you {pay} {money_words(cash.start_cash, currency)}",
        f"{weekday_words(listing.end)}{year}: you {get} {money_words(cash.end_cash, currency)}"
        f" · interest {money_words(cash.interest, currency)}, {counted(listing.days, 'day')}",
        coupon_words(cash, listing.contract.form, currency),
    ]
    return "\n".join(filter(None, lines))


def coupon_words(cash: RepoCash, form: Form, currency: str) -> str:
    if not cash.coupons:
        return ""
    paid = ", ".join(
        f"{money_words(each.amount, currency)} on {day_words(each.paid)}" for each in cash.coupons
    )
    if form is Form.CLASSIC:
        return f"Coupon {paid}, passed to the seller"
    earned = money_words(sum((each.interest for each in cash.coupons), Decimal()), currency)
    return f"Coupon {paid}, off the end cash with interest of {earned}"


def field_pair(*fields: tuple[str, QWidget]) -> QHBoxLayout:
    """Captioned, and of equal width, so that a ticket's rows line up."""
    pair = row()
    for caption, field in fields:
        pair.addLayout(captioned(caption, field), 1)
    return pair


class ContractPicker(QWidget):
    """Its owner calls `refresh`. `changed` fires only for the trader's own act."""

    changed = Signal()

    def __init__(self, context: Context, broken_dates: bool = True) -> None:
        super().__init__()
        self.setAccessibleName("Contract")
        self._context, self._broken_dates = context, broken_dates
        self._reference = context.view.watch(Instrument, TradingDay, Participant)
        self.markets: Picker[str] = Picker("Market")
        self.collateral: Picker[str] = Picker("Collateral")
        self.term: Picker[Term] = Picker("Term")
        self.form = Picker("Form", FORMS)
        self.start, self.end = (Field(f"Contract {n}", "YYYY-MM-DD") for n in ("start", "end"))
        self._dates = QWidget()
        self._dates.setLayout(field_pair(("Start", self.start), ("End", self.end)))
        pickers = (self.markets, self.collateral, self.term, self.form)
        named = [(each.accessibleName(), each) for each in pickers]
        self.setLayout(column(field_pair(*named[:2]), field_pair(*named[2:]), self._dates))
        self.markets.activated.connect(self._offer)
        self.term.activated.connect(self._show_dates)
        for picker in pickers:
            picker.activated.connect(self.changed)
        for field in (self.start, self.end):
            field.textEdited.connect(self.changed)
        self.refresh()

    @property
    def market(self) -> str:
        return self.markets.value or ""

    def contract(self) -> Contract:
        collateral, term, form = self.collateral.value, self.term.value, self.form.value
        if not (collateral and term and form):
            raise Refused(Reason.ROLE, f"{self._context.firm} has no role on a repo market")
        if term is not Term.BROKEN:
            return Contract(collateral, term, form)
        start, end = (parse_day(field.text(), field.name) for field in (self.start, self.end))
        return Contract(collateral, term, form, start, end)

    def listing(self) -> RepoListing:
        contract = self.contract()
        return find_contract(self._context.view, self.market, contract)

    def load(self, market: str, contract: Contract) -> None:
        self.markets.choose(market)
        self._offer()
        self.collateral.choose(contract.collateral)
        self.term.choose(contract.term)
        self.form.choose(contract.form)
        if contract.start and contract.end:
            self.start.setText(contract.start.isoformat())
            self.end.setText(contract.end.isoformat())
        self._show_dates()

    def refresh(self) -> None:
        if self._reference.any():
            context = self._context
            mine = filter(context.me.role, repo_markets(context.view))
            self.markets.offer({market: context.market_name(market) for market in mine})
            self._offer()

    def _offer(self) -> None:
        view = self._context.view
        if rules := repo_markets(view).get(self.market):
            baskets = {code: basket.name for code, basket in rules.baskets.items()}
            bonds = {each.key: each.name for each in collateral_bonds(view, self.market)}
            self.collateral.offer(baskets | bonds)
            broken = {Term.BROKEN: "Dates"} if self._broken_dates else {}
            first = self.term.value is None
            self.term.offer({term: term.value for term in rules.terms} | broken)
            if first:
                self.term.choose(Term.SPOT_NEXT)
        self._show_dates()

    def _show_dates(self) -> None:
        """Broken dates start as those of the last standard term, until the trader types some."""
        broken = self.term.value is Term.BROKEN
        self._dates.setVisible(broken)
        if not (broken or self.start.isModified() or self.end.isModified()):
            with suppress(Refused):
                listing = self.listing()
                self.start.setText(listing.start.isoformat())
                self.end.setText(listing.end.isoformat())
