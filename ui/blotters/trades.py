"""The trade blotter: my trades, or for the operator everyone's."""

from terminal.client.prices import yield_at
from terminal.protocol.directory import Instrument
from terminal.protocol.errors import PlainError
from terminal.protocol.trades import Trade, TradeKind, TradeStatus
from terminal.protocol.words import counted
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context


def kind_words(kind: TradeKind) -> str:
    return "RFQ" if kind is TradeKind.RFQ else kind.capitalize()


def status_flag(status: TradeStatus) -> str:
    return "" if status is TradeStatus.DONE else status.upper()


class TradesPage(GridPage[Trade]):
    def __init__(self, context: Context) -> None:
        rows = RecordRows(context.view, Trade, earlier=True)
        empty = "No trades yet. Each one appears here as it is done."
        grid = Grid(context, "trades", _columns(context), rows, empty, ("Time", True))
        grid.shows_prices = False
        grid.dimmed = lambda trade: trade.status is TradeStatus.CANCELLED
        self.earlier = EarlierButton(context, Trade)
        super().__init__(context, grid, self.earlier)

    def refresh(self) -> None:
        super().refresh()
        self.summary.say(counted(len(self.grid.table.members), "trade"))


def _columns(context: Context) -> list[Column[Trade]]:
    firm, view = context.firm, context.view

    def rate(trade: Trade) -> float | None:
        if view.get(Instrument, trade.isin) is None:
            return None
        try:
            return yield_at(view.valuations.on(trade.isin, trade.settlement_date), trade.price)
        except PlainError:
            return None

    def note(trade: Trade) -> str:
        return "; ".join(filter(None, ("Registered late" * trade.late, trade.note)))

    sides: list[Column[Trade]] = [col.side(lambda trade: trade.side_of(firm))]
    parties: list[Column[Trade]] = [
        Column(
            "With",
            4.5,
            lambda trade: trade.counterparty_of(firm),
            spare=10,
            help="The counterparty",
        )
    ]
    if context.me.operator:
        sides = [
            Column("Buyer", 4.5, lambda trade: trade.buyer, tone="bid"),
            Column("Seller", 4.5, lambda trade: trade.seller, tone="ask"),
        ]
        parties = [Column("CCP", 3, lambda trade: "Yes" if trade.cleared else "No", spare=2)]
    return [
        col.moment("Time", lambda trade: trade.at, context.session.now),
        *sides,
        col.size("Size", lambda trade: trade.size, width=5),
        Column(
            "Bond",
            15,
            lambda trade: context.bond_name(trade.isin),
            grows=True,
            flag=lambda trade: status_flag(trade.status),
        ),
        col.price("Price", lambda trade: trade.price, bold=True),
        col.percent("Yield", rate, live=True, spare=8),
        *parties,
        col.money("Cash", lambda trade: trade.cash, spare=7),
        Column("Ccy", 3.5, lambda trade: trade.currency, tone="muted", spare=7),
        col.money("Accrued", lambda trade: trade.accrued, width=10, tone="muted", spare=1),
        col.day("Settles", lambda trade: trade.settlement_date, spare=4),
        Column("Market", 9, lambda trade: context.market_name(trade.market), tone="muted", spare=5),
        Column("Way", 11, lambda trade: trade.kind, kind_words, "muted", spare=3),
        Column("State", 8, lambda trade: trade.status, str.capitalize, "muted", spare=1),
        Column("ISIN", 13.5, lambda trade: trade.isin, tone="muted", spare=1),
        Column("Trade", 15, lambda trade: trade.trade_id, tone="muted", spare=2),
        Column("Note", 16, note, tone="warning", spare=1),
    ]
