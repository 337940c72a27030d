"""Splitting today's trades across the client's accounts (BV 4.3)."""

from PySide6.QtWidgets import QGridLayout

from terminal.protocol.bondvision.allocation import Allocate, Allocation
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.trades import Trade, TradeStatus
from terminal.protocol.words import counted, size_words
from terminal.rules.bondvision.allocation import allocatable_trade, check_allocation
from terminal.rules.bondvision.market import BV_CASH, rfq_rules
from ui.bondvision.parts import is_end_user
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.buttons import Button, perform
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import Field, SizeField
from ui.kit.page import Dialog
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, column, scrolling

_FIRST_ROWS = 3
_ROUND_PART = 1000


class AllocationForm(Dialog):
    """It opens with the accounts last used. An account left without a size gets nothing."""

    def __init__(self, context: Context, trade: Trade) -> None:
        super().__init__(context, f"Allocate {trade.trade_id}")
        self._trade, self._accounts_key = trade, f"accounts/{context.firm}"
        self.rows: list[tuple[Field, SizeField]] = []
        side = trade.side_of(context.firm)
        words = (
            f"{side.upper()} {size_words(trade.size)} {context.bond_name(trade.isin)}"
            f" at {trade.price} with {trade.counterparty_of(context.firm)}"
        )
        self._grid = QGridLayout()
        for place, title in enumerate(("Account", "Size, millions")):
            self._grid.addWidget(Label(title, "caption"), 0, place)
        self._grid.setColumnStretch(0, 1)
        self.evenly = Button("Split evenly", self._split_evenly)
        self.bar = SendBar(context, self, "ALLOCATE", self._draft, self.evenly)
        self.bar.done.connect(self._allocated)
        accounts = scrolling(column(self._grid, None))
        accounts.setMinimumSize(400, 170)
        self.fill(column(Label(words, "heading", side_tone(side)), accounts, self.bar, gap=8))
        self._load()

    def refresh(self) -> None:
        most = rfq_rules(self.context.view, self._trade.market).max_accounts
        if not self.rows[-1][0].blank and len(self.rows) < most:
            self._add_row()
        self.bar.refresh()

    def _load(self) -> None:
        earlier = self.context.view.get(Allocation, self._trade.key)
        parts = earlier.parts if earlier else {}
        usual = self.context.settings.get(self._accounts_key, list[str], [])
        for account in list(parts) or usual:
            self._add_row(account, parts.get(account))
        while len(self.rows) < _FIRST_ROWS:
            self._add_row()
        self.rows[0][0 if self.rows[0][0].blank else 1].setFocus()

    def _add_row(self, account: str = "", size: int | None = None) -> None:
        number = len(self.rows) + 1
        name, amount = Field(f"Account {number}", "Account", 24), SizeField(f"Part {number}")
        name.setMaxLength(64)
        name.setText(account)
        amount.show_value(size)
        self._grid.addWidget(name, number, 0)
        self._grid.addWidget(amount, number, 1)
        if self.rows:
            self.setTabOrder(self.rows[-1][1], name)
        self.setTabOrder(name, amount)
        self.rows.append((name, amount))
        self.bar.adopt(name, amount)

    def _split_evenly(self) -> None:
        """In round thousands, with what is left over going to the first account."""
        amounts = [amount for name, amount in self.rows if not name.blank]
        if not amounts:
            self.context.shell.announce("Name the accounts first", "bad")
            return
        each = self._trade.size // len(amounts) // _ROUND_PART * _ROUND_PART
        for amount in amounts:
            amount.show_value(each)
        amounts[0].show_value(self._trade.size - each * (len(amounts) - 1))

    def _draft(self) -> Draft:
        parts: dict[str, int] = {}
        for number, (name, amount) in enumerate(self.rows, 1):
            if amount.blank:
                continue
            if not (account := name.text().strip()) or account in parts:
                cause = f"{account} is named twice" if account else f"Part {number} has no account"
                raise Refused(Reason.MALFORMED, cause, field=f"account.{number}")
            parts[account] = amount.value()
        if not parts:
            raise Refused(
                Reason.SIZE, f"Share out {size_words(self._trade.size)} among your accounts"
            )
        command = Allocate(self._trade.key, parts)
        check_allocation(self.context.view, self.context.firm, command)
        words = f"Allocate {size_words(self._trade.size)} to {counted(len(parts), 'account')}"
        return Draft(command, words, parts_words(parts))

    def _allocated(self) -> None:
        names = [name.text().strip() for name, _ in self.rows if not name.blank]
        self.context.settings.put(self._accounts_key, list(dict.fromkeys(names)))
        self.close()


def parts_words(parts: dict[str, int]) -> str:
    return ", ".join(f"{account} {size_words(size)}" for account, size in parts.items())


class AllocationsPage(GridPage[Trade]):
    def __init__(self, context: Context) -> None:
        view, firm = context.view, context.firm

        def accounts(trade: Trade) -> str:
            if trade.status is TradeStatus.CANCELLED:
                return "Cancelled"
            allocation = view.get(Allocation, trade.key)
            return parts_words(allocation.parts) if allocation else "Not allocated"

        def tone(trade: Trade) -> str:
            return "text" if view.get(Allocation, trade.key) else "warning"

        columns: list[Column[Trade]] = [
            col.clock("Time", lambda trade: trade.at),
            col.side(lambda trade: trade.side_of(firm)),
            col.size("Size", lambda trade: trade.size, width=5),
            Column("Bond", 14, lambda trade: context.bond_name(trade.isin), grows=True),
            col.price("Price", lambda trade: trade.price, bold=True, spare=3),
            Column("With", 5, lambda trade: trade.counterparty_of(firm), spare=2),
            Column("Accounts", 13, accounts, tone=tone, grows=True),
            Column("Trade", 15, lambda trade: trade.trade_id, tone="muted", spare=1),
        ]
        rows = RecordRows(view, Trade, lambda trade: trade.market == BV_CASH)
        empty = "Today's BondVision trades appear here, with the accounts that each one goes to."
        grid = Grid(context, "allocations", columns, rows, empty, ("Time", True))
        grid.shows_prices = False
        grid.dimmed = lambda trade: trade.status is TradeStatus.CANCELLED
        grid.opened.connect(lambda trade: perform(context, ALLOCATE_VERB, trade))
        super().__init__(context, grid)
        self._changes = view.watch(Allocation)

    def refresh(self) -> None:
        if self._changes.any():
            self.grid.repaint_rows()
        super().refresh()


def _may_allocate(context: Context, trade: Trade) -> None:
    context.session.require_live()
    allocatable_trade(context.view, context.firm, trade.key)


ALLOCATE_VERB = Verb(
    "Allocate…",
    lambda context, trade: AllocationForm(context, trade).show(),
    Trade,
    _may_allocate,
    key="L",
    button_on=("allocations",),
    shown_to=is_end_user,
)
