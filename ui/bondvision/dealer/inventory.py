"""The dealer's inventory sheet: what is shown to which clients."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from math import inf
from typing import NamedTuple

from terminal.client.bondvision.sheet import SheetLine
from terminal.client.prices import price_doubts
from terminal.protocol.bondvision.inventory import (
    InventoryLine,
    InventoryQuote,
    InventorySide,
    InventoryStatus,
    ShowInventory,
    WithdrawInventory,
)
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Role
from terminal.protocol.words import counted
from terminal.rules.bondvision.click_to_trade import range_words
from terminal.rules.bondvision.market import BV_CASH
from terminal.rules.permissions import find_listing, permit, refusal_of
from ui.bondvision.dealer.desk import DealerDesk
from ui.bondvision.dealer.inventory_form import InventoryForm
from ui.bondvision.parts import firms, is_dealer
from ui.bondvision.second_look import send_checked
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.send_bar import Draft


class SheetRow(NamedTuple):
    """`quote` is there only while it is shown."""

    market: str
    isin: str
    line: SheetLine
    quote: InventoryQuote | None
    following: bool
    mid: Decimal | None
    position: int
    note: str

    @property
    def state(self) -> str:
        if self.quote is None:
            return "Off"
        if self.quote.status is InventoryStatus.HELD:
            return "At open"
        return "Following" if self.following else "Fixed"


class InventoryPage(GridPage[SheetRow]):
    def __init__(self, context: Context) -> None:
        self._desk = context.service(DealerDesk)
        empty = "The sheet is empty. Add a bond to show its price to the clients that you choose."
        grid = Grid(context, "inventory", _columns(context), ComputedRows(self._rows), empty)
        super().__init__(context, grid)
        grid.opened.connect(lambda row: InventoryForm(context, row.isin).show())

    def _rows(self) -> dict[str, SheetRow]:
        sheet, rows = self._desk.sheet, {}
        following = sheet.following()
        for isin, line in sheet.lines.items():
            quote, mid = sheet.quote(isin), self._desk.mids.of(isin)
            rows[isin] = SheetRow(
                BV_CASH,
                isin,
                line,
                quote if sheet.is_shown(isin) else None,
                isin in following,
                mid.price if mid else None,
                self.context.positions.net(isin),
                sheet.notes.get(isin) or (quote.note if quote else ""),
            )
        return rows


def _columns(context: Context) -> list[Column[SheetRow]]:
    everyone = set(firms(context, Role.END_USER))

    def price(side: InventorySide | None) -> Decimal | None:
        return side.price if side else None

    def clients(row: SheetRow) -> str:
        return "All" if set(row.line.clients) == everyone else " ".join(row.line.clients)

    def sizes(row: SheetRow) -> col.Worded:
        side = InventorySide(Decimal(), row.line.min_size, row.line.max_size)
        return col.Worded(side.max_size or inf, range_words(side))

    live = {"bold": True, "live": True, "flash": True}
    return [
        Column("Bond", 14, lambda row: context.bond_name(row.isin), grows=True),
        Column("State", 8, lambda row: row.state, tone=lambda r: "mine" if r.quote else "muted"),
        col.price("Bid", lambda row: row.quote and price(row.quote.bid), tone="bid", **live),
        col.price("Ask", lambda row: row.quote and price(row.quote.ask), tone="ask", **live),
        col.number("Mid", lambda row: row.mid, 3, width=7, tone="muted", live=True),
        col.number("± bp", lambda row: row.line.spread_bp, 2, width=4, spare=3),
        col.size("Pos", lambda row: row.position or None, width=4, spare=2),
        Column("Sizes", 9, sizes, tone="muted", spare=2),
        Column("Clients", 7, clients),
        Column("Note", 10, lambda row: row.note, tone="warning", grows=True),
    ]


def _showable(context: Context, line: SheetLine) -> InventoryLine:
    """A fixed price kept from another day must not go out without a second look."""
    priced = context.service(DealerDesk).sheet.priced(line)
    listing = find_listing(context.view, BV_CASH, line.isin)
    for side in filter(None, (priced.bid, priced.ask)):
        if doubts := price_doubts(context.view, listing, side.price):
            raise Refused(Reason.PRICE, f"{doubts[0]}: open the line to confirm it")
    return priced


def _show(context: Context, lines: Iterable[SheetLine]) -> None:
    sheet, ready = context.service(DealerDesk).sheet, []
    for line in list(lines):
        try:
            ready.append(_showable(context, line))
            sheet.keep(line)
        except Refused as refused:
            sheet.notes[line.isin] = str(refused)
    if ready:
        words = f"Show {counted(len(ready), 'inventory quote')}"
        send_checked(context, Draft(ShowInventory(BV_CASH, tuple(ready)), words))
    else:
        context.shell.announce("Nothing could be shown: each line's note says why", "bad")


def _hidden(context: Context) -> list[SheetLine]:
    context.session.require_live()
    sheet = context.service(DealerDesk).sheet
    if not (lines := [line for isin, line in sheet.lines.items() if not sheet.is_shown(isin)]):
        raise Refused(Reason.STATE, "Every line of the sheet is shown")
    refusals = [refusal_of(partial(_permit, context, line.isin)) for line in lines]
    if all(refusals):
        _permit(context, lines[0].isin)
    return lines


def _permit(context: Context, isin: str) -> None:
    permit(context.view, context.firm, Action.INVENTORY_QUOTE, BV_CASH, isin)


def _shown(context: Context, row: SheetRow | None) -> list[str]:
    context.session.require_live()
    sheet = context.service(DealerDesk).sheet
    if isins := list(filter(sheet.is_shown, [row.isin] if row else sheet.lines)):
        return isins
    raise Refused(Reason.STATE, "It is not shown" if row else "You are showing no inventory")


def _withdraw(context: Context, row: SheetRow | None) -> None:
    isins = _shown(context, row)
    context.service(DealerDesk).sheet.stop(isins)
    words = f"Withdraw {counted(len(isins), 'inventory quote')}"
    context.send_once(WithdrawInventory(BV_CASH, tuple(isins)), words)


def _may_remove(context: Context, row: SheetRow) -> None:
    if context.service(DealerDesk).sheet.is_shown(row.isin):
        raise Refused(Reason.STATE, "Withdraw it first")


def _remove(context: Context, row: SheetRow) -> None:
    desk = context.service(DealerDesk)
    desk.sheet.lines.pop(row.isin, None)
    desk.save_sheet()


def _may_show(context: Context, row: SheetRow) -> None:
    context.session.require_live()
    _showable(context, row.line)


def _add(context: Context, _: None) -> None:
    InventoryForm(context, context.listing.isin if context.listing else "").show()


def _show_all(context: Context, _: object) -> None:
    _show(context, _hidden(context))


_verb = partial(Verb, shown_to=is_dealer)
_button = partial(_verb, button_on=("inventory",))

INVENTORY_VERBS = (
    _button("Add inventory…", _add, menu="Trade"),
    _button("Show", lambda c, row: _show(c, [row.line]), SheetRow, _may_show, key="Space"),
    _button("Withdraw", _withdraw, SheetRow, _shown, key="Del"),
    _button("Show all", _show_all, None, lambda c, _: _hidden(c), tone="text"),
    _button("Withdraw all", lambda c, _: _withdraw(c, None), None, lambda c, _: _shown(c, None)),
    _verb("Edit…", lambda c, row: InventoryForm(c, row.isin).show(), SheetRow),
    _verb("Remove from the sheet", _remove, SheetRow, _may_remove),
)
