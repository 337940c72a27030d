"""The yield spread between two bonds, through the day."""

from contextlib import suppress

from PySide6.QtCore import Qt

from terminal.client.risk.curves import curves
from terminal.client.risk.portfolio import years_left
from terminal.client.risk.spread import Spread
from terminal.protocol.bonds import BondType
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.words import MILLION
from ui.kit import theme
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.page import Page
from ui.kit.plot import dress, keep_rome_time, new_plot, pen, pyqtgraph, time_axis
from ui.kit.widgets import Label, Line, row, toolbar
from ui.risk.bond_field import BondField
from ui.risk.desk import RiskDesk
from ui.risk.figures import Tile, signed

_REDRAW_SECONDS = 1.0
_GAP_SECONDS = 60
"""After this long unseen, or a jump of the clock, the venue has mids that the page lacks."""
_FIRST_PAIR = ("Italy", "Germany")
_BENCHMARK_YEARS = 10
_HEDGED = 10 * MILLION


class SpreadPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = desk = context.service(RiskDesk)
        self._key = f"spread/{context.firm}"
        self.spread: Spread | None = None
        self._drawn: tuple[object, ...] = ()
        self._due = self._last_seen = 0.0
        self.legs = (BondField(desk.marks, "First bond"), BondField(desk.marks, "Second bond"))
        saved = context.settings.get(self._key, tuple[str, str], ("", ""))
        for field, isin, curve in zip(self.legs, saved, _FIRST_PAIR, strict=True):
            field.show_bond(isin if desk.marks.listing(isin) else self._benchmark(curve))
        self.note = Line(tone="warning")
        self.tiles = {
            "Spread, bp": Tile("Spread, bp", "The first bond's mid yield less the second's"),
            **{name: Tile(name) for name in ("Today", "Low", "High", "Yields")},
            "Hedge": Tile("Hedge for 10m", "The nominal of the second bond with the same BPV"),
        }
        self._clock = time_axis()
        self.plot = new_plot("Spread chart", bottom=self._clock)
        self.plot.setLimits(minXRange=600, minYRange=1)
        pg = pyqtgraph()
        self.line, self._close = pg.PlotCurveItem(antialias=True), pg.InfiniteLine(angle=0)
        self.plot.addItem(self._close, ignoreBounds=True)
        self.plot.addItem(self.line)
        self._empty = Label("The chart starts once both bonds have a mid.", tone="muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._empty.setSizePolicy(self.plot.sizePolicy())
        less, self.swap = Label("less", tone="muted"), Button("Swap", self._swap)
        self.stack(
            toolbar(self.legs[0], less, self.legs[1], self.swap, None, self.note),
            row(*self.tiles.values(), gap=12, margin=8),
            self.plot,
            self._empty,
        )

    def refresh(self) -> None:
        context, now = self.context, self.context.monotonic()
        venue_time, last = context.session.now().timestamp(), self._last_seen
        self._last_seen = venue_time
        drawn = (
            *(leg.isin or leg.text() for leg in self.legs),
            self.view.snapshots,
            theme.current(),
        )
        if drawn != self._drawn or venue_time - last > _GAP_SECONDS:
            self._drawn, self._due = drawn, 0.0
            self._start()
        if now >= self._due:
            self._due = now + _REDRAW_SECONDS
            self._draw()

    def _start(self) -> None:
        dress(self.plot)
        self._close.setPen(pen("faint", dashed=True))
        self.plot.enableAutoRange()
        try:
            first, second = (leg.value() for leg in self.legs)
            if first.isin == second.isin:
                raise PlainError("Choose two different bonds")
        except PlainError as error:
            self.spread = None
            self.note.say(str(error))
            return
        self.context.settings.put(self._key, (first.isin, second.isin))
        self.spread = Spread(self._desk.marks, first, second)
        self.context.session.spawn(self._fetch(self.spread))

    async def _fetch(self, spread: Spread) -> None:
        with suppress(PlainError):
            spread.add_earlier(*[await self.context.session.mids(leg) for leg in spread.legs])
            self._due = 0.0

    def _draw(self) -> None:
        spread, at, live = self.spread, self.context.session.now(), self.context.live
        if spread and live:
            spread.sample(at)
        keep_rome_time(self._clock, at)
        times, values = (spread.times, spread.values) if spread else ([], [])
        self.line.setData(times, values, pen=pen("accent" if live else "faint"))
        self.plot.setVisible(bool(times))
        self._empty.setVisible(not times)
        closing = spread.closing if spread else None
        self._close.setVisible(closing is not None)
        self._close.setValue(closing or 0)
        figures = self._figures(spread) if spread else {}
        for name, tile in self.tiles.items():
            tile.say(figures.get(name, "–"), "" if live else "faint")

    def _figures(self, spread: Spread) -> dict[str, str]:
        now, closing, (first, second) = spread.now, spread.closing, spread.legs
        self.note.say("A bond has no price yet" if now is None else _caution(first, second))
        if now is None:
            return {}
        yields = (self._desk.marks.yield_now(leg.isin) for leg in spread.legs)
        figures = {
            "Spread, bp": _level(now),
            "Today": signed(None if closing is None else now - closing, 1),
            "Yields": " / ".join(f"{percent:.3f}" for percent in yields),
        }
        if spread.values:
            figures |= {"Low": _level(min(spread.values)), "High": _level(max(spread.values))}
        risk, hedge = (self._desk.portfolio.bpv(leg.isin, _HEDGED) for leg in spread.legs)
        if hedge and first.currency == second.currency:
            figures["Hedge"] = f"{risk / hedge * _HEDGED / MILLION:,.1f}m"
        return figures

    def _swap(self) -> None:
        for field, isin in zip(self.legs, [leg.isin for leg in self.legs][::-1], strict=True):
            field.show_bond(isin)

    def _benchmark(self, curve: str) -> str:
        day = self.view.table(TradingDay)[""].day
        gaps = {
            each.key: abs(years_left(each.bond.maturity, day) - _BENCHMARK_YEARS)
            for each in curves(self._desk.marks).get(curve, ())
        }
        return min(gaps, key=gaps.__getitem__, default="")


def _level(basis_points: float) -> str:
    return signed(basis_points, 1).removeprefix("+")


def _caution(first: Listing, second: Listing) -> str:
    for kind, words in ((BondType.BTPEI, "a real yield"), (BondType.CCTEU, "a discount margin")):
        if (first.bond_type is kind) != (second.bond_type is kind):
            return f"One is {words}"
    return "" if first.currency == second.currency else "The currencies differ"


def show_spread(context: Context, listing: Listing, leg: int) -> None:
    page = context.shell.show_page("spread")
    assert isinstance(page, SpreadPage)
    page.legs[leg].show_bond(listing.isin)
