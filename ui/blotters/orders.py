"""The order blotter: each order, and how much of it filled."""

from dataclasses import replace

from terminal.protocol.book import Order, OrderStatus
from terminal.protocol.words import counted
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context


class OrdersPage(GridPage[Order]):
    def __init__(self, context: Context) -> None:
        def tone(order: Order) -> str:
            return "good" if order.status is OrderStatus.FILLED else "warning"

        columns: list[Column[Order]] = [
            replace(col.moment("Time", lambda order: order.at, context.session.now), spare=6),
            Column("Firm", 4.5, lambda order: order.firm, hidden=not context.me.operator),
            col.side(lambda order: order.side),
            col.size("Size", lambda order: order.size, width=5),
            Column("Bond", 15, lambda order: context.bond_name(order.isin), grows=True),
            col.price("Limit", lambda order: order.price, bold=True),
            Column("Type", 4, lambda order: order.kind, str.upper, "muted", spare=3),
            Column("Outcome", 9.5, lambda order: order.status, str.capitalize, tone),
            col.size("Filled", lambda order: order.filled, width=5, spare=5),
            col.number("Average", lambda order: order.average_price, 4, width=8, spare=4),
            Column("Market", 8, lambda o: context.market_name(o.market), tone="muted", spare=2),
            Column("Order", 15, lambda order: order.order_id, tone="muted", spare=1),
        ]
        rows = RecordRows(context.view, Order, earlier=True)
        empty = "No orders yet. Click a bid or an offer to fill in a ticket."
        grid = Grid(context, "orders", columns, rows, empty, ("Time", True))
        grid.shows_prices = False
        super().__init__(context, grid, EarlierButton(context, Order))

    def refresh(self) -> None:
        super().refresh()
        self.summary.say(counted(len(self.grid.table.members), "order"))
