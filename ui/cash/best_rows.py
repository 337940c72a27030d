"""The rows and columns of the Best Page."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal

from terminal.client.prices import yield_of
from terminal.client.risk.marks import Marks
from terminal.protocol.base import Side, listing_key
from terminal.protocol.book import Depth, Level, Quote, QuoteStatus, WorkingSide
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Role, Rulebook
from terminal.protocol.trades import DayFigures, Statistics
from terminal.rules.supervision.flags import FLAG_TYPES, flag
from ui.cash.books import my_quote
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.kit.context import Context
from ui.kit.roles import has_role

AGGRESSES = {"B.Size": Side.SELL, "Bid": Side.SELL, "Ask": Side.BUY, "A.Size": Side.BUY}
"""The side that a click on a column takes."""


@dataclass(slots=True)
class BestRow:
    listing: Listing
    depth: Depth | None
    statistics: Statistics | None
    quote: Quote | None

    def level(self, side: Side) -> Level | None:
        """The best bid for `BUY`, and the best offer for `SELL`."""
        levels = self.depth.against(side.opposite) if self.depth else ()
        return levels[0] if levels else None

    def price(self, side: Side) -> Decimal | None:
        return level[0] if (level := self.level(side)) else None

    def size(self, side: Side) -> int | None:
        return level[1] if (level := self.level(side)) else None

    def mine(self, side: Side) -> WorkingSide | None:
        if self.quote is None:
            return None
        return self.quote.bid if side is Side.BUY else self.quote.ask

    def best_is_mine(self, side: Side) -> bool:
        mine = self.mine(side)
        return self.quoting and mine is not None and mine.price == self.price(side)

    @property
    def quoting(self) -> bool:
        return self.quote is not None and self.quote.status is QuoteStatus.LIVE

    @property
    def today(self) -> DayFigures | None:
        return self.statistics.today if self.statistics else None


class BestRows:
    """By class in the rulebook's order, then along the curve."""

    def __init__(self, context: Context) -> None:
        self._context, self._view = context, context.view
        self.wanted: Callable[[Listing], bool] = lambda _: True
        self._prices = context.view.watch(Depth, Statistics)
        self._quotes = context.view.watch(Quote)
        self._positions = context.positions.watch()
        self._rest = context.view.watch(Listing, *FLAG_TYPES)

    def keys(self) -> Iterable[str]:
        rulebooks = self._view.table(Rulebook)

        def place(listing: Listing) -> tuple[object, ...]:
            rulebook = rulebooks[listing.market]
            return rulebook.position, rulebook.classes.index(listing.bond_type), listing.maturity

        listings = filter(self.wanted, self._view.all(Listing))
        return [listing.key for listing in sorted(listings, key=place)]

    def row(self, key: str) -> BestRow | None:
        view = self._view
        if (listing := view.get(Listing, key)) is None or not self.wanted(listing):
            return None
        quote = my_quote(self._context, listing)
        return BestRow(listing, view.get(Depth, key), view.get(Statistics, key), quote)

    def changes(self) -> set[str] | None:
        self._context.positions.catch_up()
        prices, quotes, traded = self._prices.take(), self._quotes.take(), self._positions.take()
        if self._rest.any() or prices is None or quotes is None or traded is None:
            return None
        prices.update(key.partition("/")[2] for key in quotes)
        prices.update(listing_key(at, isin) for isin in traded for at in self._view.table(Rulebook))
        return prices


def best_columns(context: Context) -> list[Column[BestRow]]:
    view, marks = context.view, Marks(context.view)

    def rate(row: BestRow, price: Decimal | None) -> float | None:
        return yield_of(view, row.listing, price)

    def spread(row: BestRow) -> float | None:
        bid, ask = rate(row, row.price(Side.BUY)), rate(row, row.price(Side.SELL))
        return None if bid is None or ask is None else (bid - ask) * 100

    def move(row: BestRow) -> float | None:
        now = rate(row, row.depth.mid if row.depth else None)
        before = marks.closing_yield(row.listing.isin)
        return None if now is None or before is None else (now - before) * 100

    def bpv(row: BestRow) -> float | None:
        mid = row.depth.mid if row.depth else None
        return view.valuations.of(row.listing).bpv(float(mid)) if mid and rate(row, mid) else None

    def name(row: BestRow) -> str:
        return f"{row.listing.name} (grey)" if row.listing.grey else row.listing.name

    def state(row: BestRow) -> str:
        return found.label if (found := flag(view, row.listing)) else ""

    def side_columns(side: Side, letter: str, title: str) -> list[Column[BestRow]]:
        tone = title.lower()
        return [
            col.price(
                f"My {tone}",
                lambda row: mine.price if (mine := row.mine(side)) else None,
                tone=lambda row: "mine" if row.quoting else "faint",
                live=True,
                hidden=not quotes,
                spare=6,
            ),
            col.percent(f"{letter}.Yld", lambda row: rate(row, row.price(side)), live=True),
            col.size(f"{letter}.Size", lambda row: row.size(side), live=True),
            col.price(
                title,
                lambda row: row.price(side),
                tone=tone,
                bold=True,
                live=True,
                flash=True,
                mark=lambda row: row.best_is_mine(side),
            ),
        ]

    quotes = has_role(Role.MARKET_MAKER, Role.LIQUIDITY_PROVIDER)(context.me)
    live = {"live": True, "tone": "muted"}
    return [
        Column("Bond", 16, name, grows=True, flag=state),
        Column("ISIN", 13.5, lambda row: row.listing.isin, tone="muted", spare=1),
        Column("Market", 8, lambda row: context.market_name(row.listing.market), hidden=True),
        col.day("Maturity", lambda row: row.listing.maturity, hidden=True),
        *side_columns(Side.BUY, "B", "Bid"),
        *reversed(side_columns(Side.SELL, "A", "Ask")),
        col.number("Sprd", spread, 1, width=4, help="Bid less ask yield, in bp", spare=3, **live),
        col.number(
            "Chg bp", move, 1, signed=True, width=5, help="Mid yield since the last close", **live
        ),
        col.price("Last", lambda row: row.today.last if row.today else None, live=True, flash=True),
        col.clock("Time", lambda row: row.today.last_at if row.today else None, live=True, spare=2),
        col.size("Volume", lambda row: row.today.volume if row.today else None, spare=4, **live),
        col.number("BPV", bpv, 2, width=5, help="Cents per 100 for 1 bp", spare=2, **live),
        col.size(
            "Pos",
            lambda row: context.positions.net(row.listing.isin) or None,
            tone="mine",
            live=True,
            help="Bought less sold today, in millions",
            spare=5,
        ),
    ]
