"""My mid-price orders, each beside the mid that it waits for."""

from dataclasses import replace
from decimal import Decimal

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.mid_price import (
    CancelMidOrder,
    MidOrder,
    MidOrderStatus,
    ResumeMidOrder,
)
from terminal.protocol.words import size_words
from terminal.rules.offbook.mid_price import check_mid_cancellation, check_mid_resumption, mid_of
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.dialogs import send_vetted
from ui.kit.feature import Service, Verb
from ui.kit.roles import trades_on_books

_TONES = {
    MidOrderStatus.STORED: "text",
    MidOrderStatus.SUSPENDED: "warning",
    MidOrderStatus.FILLED: "good",
}


class MidOrdersPage(GridPage[MidOrder]):
    def __init__(self, context: Context) -> None:
        columns: list[Column[MidOrder]] = [
            replace(col.moment("Time", lambda order: order.at, context.session.now), spare=7),
            Column("Firm", 4.5, lambda order: order.firm, hidden=not context.me.operator),
            Column(
                "Status",
                9.5,
                lambda o: o.status,
                str.capitalize,
                lambda o: _TONES.get(o.status, "muted"),
            ),
            col.side(lambda order: order.side),
            col.size("Size", lambda order: order.size, width=5),
            Column("Bond", 15, lambda order: context.bond_name(order.isin)),
            col.price("Limit", lambda order: order.price, bold=True),
            col.price("Mid", self._mid, width=8, live=True, flash=True),
            col.size("Filled", lambda order: order.filled, width=5, spare=9),
            col.number("Average", lambda order: order.average_price, 4, width=8, spare=5),
            col.size("Min.", lambda order: order.min_execution, width=5, tone="muted", spare=6),
            Column("Type", 4, lambda order: order.kind, str.upper, "muted", spare=3),
            Column("Market", 8, lambda o: context.market_name(o.market), tone="muted", spare=4),
            Column("Note", 13, self._note, tone="muted", live=True, grows=True, spare=8),
            Column("Order", 18, lambda order: order.order_id, tone="muted", hidden=True),
        ]
        rows = RecordRows(context.view, MidOrder, earlier=True)
        empty = "No mid-price orders yet."
        if trades_on_books(context.me):
            empty += " Select a bond and press Ctrl+M to send one."
        grid = Grid(context, "mid-orders", columns, rows, empty, ("Time", True))
        super().__init__(context, grid, EarlierButton(context, MidOrder))
        self._waits: list[tuple[Decimal | None, str | None]] = []

    def refresh(self) -> None:
        super().refresh()
        working = [order for order in self.view.all(MidOrder) if order.working]
        waits = [(self._mid(order), self._note(order)) for order in working]
        if waits != self._waits:
            self._waits = waits
            self.grid.repaint_rows()
        self.summary.say(f"{len(working)} working" if working else "")

    def _listing(self, order: MidOrder) -> Listing | None:
        key = listing_key(order.market, order.isin)
        return self.view.get(Listing, key) if order.working else None

    def _mid(self, order: MidOrder) -> Decimal | None:
        return mid_of(self.view, listing).price if (listing := self._listing(order)) else None

    def _note(self, order: MidOrder) -> str | None:
        """For a stored order, what it is waiting for."""
        if order.status is not MidOrderStatus.STORED or not (listing := self._listing(order)):
            return order.note or None
        mid, _, why = mid_of(self.view, listing)
        if mid is None:
            return f"No mid. {why}"
        return "No match yet" if order.allows(mid) else "Mid past limit"


class MidOrderNews(Service):
    """Tells me when the venue takes out a stored order of mine."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._changes = context.view.watch(MidOrder)
        self._stored: set[str] = set()

    def tick(self) -> None:
        if self._changes.any():
            context, before = self.context, self._stored
            mine = [order for order in context.view.all(MidOrder) if order.firm == context.firm]
            self._stored = {order.key for order in mine if order.status is MidOrderStatus.STORED}
            for order in mine:
                if order.note and order.key in before:
                    context.shell.announce(f"{_words(context, order)} › {order.outcome}", "warning")


def _words(context: Context, order: MidOrder) -> str:
    bond = context.bond_name(order.isin)
    return f"{order.side.upper()} {size_words(order.size)} {bond} at mid, limit {order.price}"


def _check_cancel(context: Context, order: MidOrder) -> None:
    context.session.require_live()
    check_mid_cancellation(context.view, context.firm, order.key)


def _check_resume(context: Context, order: MidOrder) -> None:
    context.session.require_live()
    check_mid_resumption(context.view, context.firm, order.key)
    context.vet(ResumeMidOrder(order.key))


def _cancel(context: Context, order: MidOrder) -> None:
    context.send_once(CancelMidOrder(order.key), f"Cancel: {_words(context, order)}")


def _resume(context: Context, order: MidOrder) -> None:
    send_vetted(context, ResumeMidOrder(order.key), f"Resume: {_words(context, order)}")


MID_ORDER_VERBS = tuple(
    Verb(title, run, MidOrder, check, key=key, button_on=("mid-orders",), shown_to=trades_on_books)
    for title, run, check, key in (
        ("Cancel", _cancel, _check_cancel, "Del"),
        ("Resume", _resume, _check_resume, "R"),
    )
)
