"""Five levels a side of the selected bond (EBM 6.1)."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, zip_longest
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView

from terminal.client.prices import yield_of
from terminal.protocol.base import Side
from terminal.protocol.book import DEPTH_LEVELS, Depth, Level, QuoteStatus, WorkingSide
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Action, Phase
from terminal.protocol.trades import Statistics
from terminal.protocol.words import clock_words, size_words
from terminal.rules.supervision.stoppages import stoppage
from ui.cash.best_rows import AGGRESSES
from ui.cash.books import BondHeading, my_quote
from ui.cash.one_click import OneClick
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.buttons import verb_buttons
from ui.kit.context import Context
from ui.kit.page import Page
from ui.kit.widgets import Line, toolbar

_EMPTY = {
    Phase.PRE_MARKET: "The book is hidden until the offer phase.",
    Phase.CLOSED: "The market is closed.",
}


@dataclass(frozen=True)
class Step:
    """A level. `total` includes the better ones, and `size` is zero if it has gone while held."""

    price: Decimal
    size: int
    total: int
    share: float
    mine: bool


@dataclass(frozen=True)
class Rung:
    listing: Listing
    bid: Step | None
    ask: Step | None

    def step(self, side: Side) -> Step | None:
        return self.bid if side is Side.BUY else self.ask


class DepthPage(Page):
    """Under the pointer each price keeps its place, and only its size changes."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._shown: Depth | None = None
        self._held = False
        self.heading = BondHeading(context)
        columns = [
            *self._columns(Side.BUY, "B", "Bid"),
            *self._columns(Side.SELL, "A", "Ask")[::-1],
        ]
        self.grid = grid = Grid(context, "depth", columns, ComputedRows(self._rungs), pixels=13)
        grid.header.sortable, grid.header.fills = False, True
        grid.subjects = lambda rung: (rung.listing,)
        grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        grid.pressed_cell.connect(self._click)
        self.note = Line(tone="muted")
        buttons = verb_buttons(context, "depth", lambda: self.listing)
        self.stack(self.heading.bar, grid, toolbar(self.note, None, *buttons))

    @property
    def listing(self) -> Listing | None:
        return self.context.listing_for(Action.ORDER)

    def follow(self) -> None:
        self._shown = None
        if self.grid.table.held:
            self.context.covered_at = self.context.monotonic()
        self.grid.clearSelection()
        self.grid.rebuild()

    def refresh(self) -> None:
        listing = self.listing
        self.heading.show(listing)
        empty = "This bond has no order book." if self.context.listing else "Select a bond."
        if listing:
            phase = self.view.table(MarketStatus)[listing.market].phase
            stopped = stoppage(self.view, listing)
            empty = stopped.words if stopped else _EMPTY.get(phase, "Nobody is quoting this bond.")
        if empty != self.grid.empty:
            self.grid.empty = empty
            self.grid.repaint_rows()
        rows, room = self.grid.verticalHeader(), self.grid.viewport().height() // DEPTH_LEVELS
        if rows.defaultSectionSize() != (height := max(16, min(26, room))):
            rows.setDefaultSectionSize(height)
        self.grid.refresh()
        self.note.say(self._note(listing), "warning" if self._held else "muted")

    def take_focus(self) -> None:
        self.grid.setFocus()

    def _note(self, listing: Listing | None) -> str:
        if listing is None:
            return ""
        if self._held and (depth := self.view.get(Depth, listing.key)):
            bid, ask = (levels[0][0] if levels else "–" for levels in (depth.bids, depth.asks))
            return f"Held · best is {bid} / {ask}"
        statistics = self.view.get(Statistics, listing.key)
        if not (today := statistics and statistics.today):
            return "No trade today"
        return f"Last {size_words(today.last_size)} at {today.last} · {clock_words(today.last_at)}"

    def _rungs(self) -> dict[str, Rung]:
        listing = self.listing
        depth = self.view.get(Depth, listing.key) if listing else None
        if listing is None or depth is None:
            self._held = False
            return {}
        if not (self.grid.table.held and self._shown and self._shown.bids + self._shown.asks):
            self._shown = depth
        bids, asks = _resized(self._shown.bids, depth.bids), _resized(self._shown.asks, depth.asks)
        self._held = (bids, asks) != (depth.bids, depth.asks)
        quote = my_quote(self.context, listing)
        live = quote if quote and quote.status is QuoteStatus.LIVE else None
        most = max((size for _, size in bids + asks), default=0) or 1
        sides = (
            _steps(bids, most, live.bid if live else None),
            _steps(asks, most, live.ask if live else None),
        )
        return {str(at): Rung(listing, *pair) for at, pair in enumerate(zip_longest(*sides))}

    def _columns(self, side: Side, letter: str, name: str) -> list[Column[Rung]]:
        def tone(rung: Rung) -> str:
            return name.lower() if (step := rung.step(side)) and step.size else "faint"

        def part(rung: Rung, field: str) -> Any:
            return getattr(rung.step(side), field, None)

        return [
            col.percent(
                f"{letter}.Yld",
                lambda rung: yield_of(self.view, rung.listing, part(rung, "price")),
                spare=2,
            ),
            col.size(
                f"{letter}.Cum", lambda rung: part(rung, "total"), tone="muted", width=4.5, spare=1
            ),
            col.size(
                f"{letter}.Size",
                lambda rung: part(rung, "size"),
                tone=tone,
                bar=lambda rung: -side.sign * part(rung, "share"),
            ),
            col.price(
                name,
                lambda rung: part(rung, "price"),
                tone=tone,
                bold=True,
                flash=True,
                mark=lambda rung: part(rung, "mine"),
            ),
        ]

    def _click(self, rung: Rung, title: str) -> None:
        if (side := AGGRESSES.get(title)) and (step := rung.step(side.opposite)) and step.size:
            self.context.service(OneClick).click(rung.listing, side, step.price, step.total)


def _resized(shown: tuple[Level, ...], live: tuple[Level, ...]) -> tuple[Level, ...]:
    sizes = dict(live)
    return tuple((price, sizes.get(price, 0)) for price, _ in shown)


def _steps(levels: tuple[Level, ...], most: int, mine: WorkingSide | None) -> list[Step]:
    totals = accumulate(size for _, size in levels)
    return [
        Step(price, size, total, size / most, mine is not None and mine.price == price)
        for (price, size), total in zip(levels, totals, strict=True)
    ]
