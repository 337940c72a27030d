"""What the whole market has traded, without names (EBM 6.1)."""

from collections.abc import Callable
from typing import Any

from terminal.client.prices import yield_of
from terminal.protocol.base import Side, listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.trades import DayFigures, Print, Statistics, TradeKind, TradeStatus
from terminal.protocol.words import counted
from ui.blotters.trades import kind_words, status_flag
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.fields import Picker


def cash_markets(context: Context) -> dict[str, str]:
    return {each.market: each.name for each in context.view.all(Rulebook) if not each.repo}


def market_picker(context: Context) -> Picker[str]:
    return Picker("Market", {"": "All markets"} | cash_markets(context))


class MarketTradesPage(GridPage[Print]):
    def __init__(self, context: Context) -> None:
        view = context.view

        def rate(trade: Print) -> float | None:
            listing = view.get(Listing, listing_key(trade.market, trade.isin))
            return yield_of(view, listing, trade.price) if listing else None

        def how(trade: Print) -> str:
            if trade.kind is not TradeKind.BOOK:
                return kind_words(trade.kind)
            return "Lifted" if trade.aggressor is Side.BUY else "Hit"

        def tone(trade: Print) -> str:
            return {"Lifted": "ask", "Hit": "bid"}.get(how(trade), "text")

        columns: list[Column[Print]] = [
            col.moment("Time", lambda trade: trade.at, context.session.now),
            Column(
                "Bond",
                15,
                lambda trade: context.bond_name(trade.isin),
                grows=True,
                flag=lambda trade: status_flag(trade.status) or "DEFERRED" * bool(trade.deferral),
            ),
            col.size("Size", lambda trade: trade.size, width=5),
            col.price("Price", lambda trade: trade.price, tone=tone, bold=True),
            col.percent("Yield", rate, live=True, spare=3),
            Column("How", 8, how, tone="muted", help="The bid was hit, or the offer lifted"),
            Column("Market", 9, lambda t: context.market_name(t.market), tone="muted", spare=2),
            Column("ISIN", 13.5, lambda trade: trade.isin, tone="muted", spare=1),
        ]
        self.market = market_picker(context)
        rows = RecordRows(
            view, Print, lambda trade: self.market.value in ("", trade.market), earlier=True
        )
        empty = "No trade has been published today."
        grid = Grid(context, "market-trades", columns, rows, empty, ("Time", True))
        grid.dimmed = lambda trade: trade.status is TradeStatus.CANCELLED
        super().__init__(context, grid, EarlierButton(context, Print), before=(self.market,))
        self.market.activated.connect(grid.rebuild)

    def refresh(self) -> None:
        super().refresh()
        self.summary.say(counted(len(self.grid.table.members), "trade"))


class StatisticsPage(GridPage[Statistics]):
    def __init__(self, context: Context) -> None:
        def figures(
            day: Callable[[Statistics], DayFigures | None], prefix: str, tone: str
        ) -> list[Column[Statistics]]:
            def part(name: str) -> Callable[[Statistics], Any]:
                return lambda row: getattr(day(row), name, None)

            look: dict[str, Any] = {"tone": tone, "live": True}
            return [
                col.size(f"{prefix}Volume", part("volume"), **look),
                col.number(f"{prefix}Trades", part("trades"), width=4, spare=1, **look),
                col.price(f"{prefix}Low", part("low"), **look),
                col.price(f"{prefix}High", part("high"), **look),
                col.number(f"{prefix}Avg", part("average"), 3, width=7, **look),
            ]

        columns: list[Column[Statistics]] = [
            Column("Bond", 15, lambda row: context.bond_name(row.isin), grows=True),
            Column("Market", 9, lambda row: context.market_name(row.market), tone="muted"),
            Column("ISIN", 13.5, lambda row: row.isin, tone="muted", hidden=True),
            col.price("Last", lambda row: getattr(row.today, "last", None), bold=True, live=True),
            *figures(lambda row: row.today, "", "text"),
            *figures(lambda row: row.yesterday, "Y.", "muted"),
        ]
        self.market = market_picker(context)

        def listed(row: Statistics) -> bool:
            return bool(row.today or row.yesterday) and self.market.value in ("", row.market)

        rows = RecordRows(context.view, Statistics, listed)
        empty = "Figures appear with the first trade."
        grid = Grid(context, "statistics", columns, rows, empty, ("Volume", True))
        super().__init__(context, grid, before=(self.market,))
        self.market.activated.connect(grid.rebuild)
        self.summary.say("Y. is yesterday. Averages are weighted by size")
