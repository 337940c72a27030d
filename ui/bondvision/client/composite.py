"""Every bond's best dealer prices and mid, and the page of one dealer's prices (BV 4.6.2)."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

from terminal.client.bondvision.composite import Composite, Composites
from terminal.client.bondvision.words import firm_name
from terminal.client.finding import bond_words
from terminal.client.prices import yield_of
from terminal.protocol.base import Side
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Role, Rulebook
from terminal.protocol.words import counted
from terminal.rules.bondvision.market import BV_CASH
from terminal.rules.supervision.stoppages import stoppage
from ui.bondvision.client.dealer_prices import CLICKED_SIDES, DealerPrices
from ui.bondvision.parts import firms
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.kit.context import Context
from ui.kit.fields import Picker
from ui.kit.widgets import Item

_BENCHMARK_DAYS = 3650


class CompositePage(GridPage[Composite]):
    def __init__(self, context: Context, name: str = "composite", *before: Item) -> None:
        self.rows = Composites(context.view, context.firm)
        empty = "No prices here yet. Dealers show them from 08:00."
        grid = Grid(context, name, _columns(context, one_dealer=bool(before)), self.rows, empty)
        grid.table.words = lambda row: bond_words(row.listing)
        listed = {each.bond_type for each in context.view.all(Listing) if each.market == BV_CASH}
        classes = [each for each in context.view.table(Rulebook)[BV_CASH].classes if each in listed]
        self.bond_class = Picker(
            "Class", {"": "All classes"} | {each: each.value for each in classes}
        )
        super().__init__(context, grid, before=(*before, self.bond_class))
        self.filter.setPlaceholderText("Find: btp 35")
        self.bond_class.activated.connect(self.relist)
        grid.pressed_cell.connect(self._click)
        self.relist()
        if context.listing is None and (rows := grid.all_rows()):
            curve = [
                row.listing for row in rows if row.listing.bond_type is rows[0].listing.bond_type
            ]
            context.select(BV_CASH, min(curve, key=_days_from_benchmark).isin, sought=True)

    def listing_of(self, row: Composite) -> Listing:
        return row.listing

    def relist(self) -> None:
        self.rows.bond_class = self.bond_class.value or ""
        self.grid.rebuild()

    def follow(self) -> None:
        listing, sought = self.context.listing, self.context.sought
        if listing is None or self.grid.select(listing.isin, sought):
            return
        if sought:
            self.filter.clear()
            self.bond_class.choose("")
            self.relist()
        if not self.grid.select(listing.isin, centre=True):
            self.grid.clearSelection()

    def refresh(self) -> None:
        super().refresh()
        self.summary.say(counted(len(self.grid.table.members), "bond"))

    def _click(self, row: Composite, title: str) -> None:
        """The best dealer changes unseen, so only a dealer's own page trades on one click."""
        if (side := CLICKED_SIDES.get(title)) and (quote := row.best(side)):
            page = self.context.shell.show_page("dealer-prices")
            assert isinstance(page, DealerPrices)
            page.hit(quote, side, may_send=bool(self.rows.dealer))


class DealerPage(CompositePage):
    def __init__(self, context: Context) -> None:
        dealers = firms(context, Role.DEALER)
        self.dealer = Picker("Dealer", {d: f"{d}  {firm_name(context.view, d)}" for d in dealers})
        super().__init__(context, "dealer-page", self.dealer)
        self.dealer.activated.connect(self.relist)

    def relist(self) -> None:
        self.rows.dealer = self.dealer.value or "nobody"
        self.grid.empty = f"{self.rows.dealer} is showing you no prices."
        super().relist()


def _days_from_benchmark(listing: Listing) -> int:
    return abs((listing.maturity - listing.settlement_date).days - _BENCHMARK_DAYS)


def _columns(context: Context, one_dealer: bool) -> list[Column[Composite]]:
    view = context.view

    def rate(price: Callable[[Composite], Decimal | None], row: Composite) -> float | None:
        return yield_of(view, row.listing, price(row))

    def who(side: Side, row: Composite) -> str | None:
        return best.dealer if (best := row.best(side)) else None

    def largest(side: Side, row: Composite) -> int | None:
        return (
            shown.max_size if (best := row.best(side)) and (shown := best.against(side)) else None
        )

    def half(side: Side, title: str) -> list[Column[Composite]]:
        """From the outside in."""
        price, letter = partial(Composite.price, side=side), title[0]
        look: dict[str, Any] = {"tone": "muted", "live": True}
        by = Column(
            f"{letter}.Dealer", 5, partial(who, side), right=side is Side.SELL, spare=3, **look
        )
        return [
            *([] if one_dealer else [by]),
            col.percent(
                f"{letter}.Yld", partial(rate, price), live=True, spare=0 if one_dealer else 4
            ),
            col.size(
                f"{letter}.Size",
                partial(largest, side),
                width=4,
                spare=0 if one_dealer else 2,
                **look,
            ),
            col.price(title, price, tone=title.lower(), bold=True, live=True, flash=True),
        ]

    def flag(row: Composite) -> str:
        return found.label if (found := stoppage(view, row.listing)) else ""

    return [
        Column("Bond", 15, lambda row: row.listing.name, grows=True, flag=flag),
        Column("ISIN", 13.5, lambda row: row.isin, tone="muted", spare=1),
        *half(Side.SELL, "Bid"),
        *reversed(half(Side.BUY, "Ask")),
        col.number(
            "Mid",
            lambda row: row.mid,
            3,
            width=7,
            live=True,
            spare=2 if one_dealer else 5,
            help="The BondVision mid",
        ),
        col.percent(
            "Yield",
            partial(rate, lambda row: row.mid),
            live=True,
            spare=2 * one_dealer,
            help="At the mid",
        ),
        col.size(
            "Pos", lambda row: context.positions.net(row.isin) or None, width=4, live=True, spare=2
        ),
    ]
