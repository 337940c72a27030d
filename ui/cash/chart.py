"""The selected bond's day: its mid, the market's trades, and my fills."""

from bisect import bisect_left
from contextlib import suppress
from typing import Any

from terminal.protocol.base import Side
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.rulebook import Action
from terminal.protocol.trades import Print, Statistics, Trade, TradeStatus
from ui.kit import theme
from ui.kit.context import Context
from ui.kit.page import Page
from ui.kit.plot import dress, keep_rome_time, new_plot, pen, pyqtgraph, time_axis
from ui.kit.widgets import Label, Line, toolbar

_POINT_SECONDS = 10
_REDRAW_SECONDS = 2.0
_GAP_SECONDS = 60
"""After this long unseen, or a jump of the clock, the venue has mids that the page lacks."""
_LEAST_SPAN_SECONDS = 600


class ChartPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.times: list[float] = []
        self.mids: list[float] = []
        self._drawn: tuple[object, ...] = ()
        self._due = self._last_seen = 0.0
        self._theme = ""
        self._trades = self.view.watch(Trade, Print)
        self.name = Label(look="strong")
        self.note = Line(tone="muted")
        self._time_axis = time_axis()
        self.plot = new_plot("Intraday chart", bottom=self._time_axis)
        for side in ("right", "bottom"):
            self.plot.getAxis(side).enableAutoSIPrefix(False)
        pg = pyqtgraph()
        self.close_line = pg.InfiniteLine(angle=0)
        self.line = pg.PlotCurveItem(antialias=True)
        self.prints = pg.ScatterPlotItem(size=5, pen=None)
        self.fills = {
            Side.BUY: pg.ScatterPlotItem(symbol="t1", size=12),
            Side.SELL: pg.ScatterPlotItem(symbol="t", size=12),
        }
        self.plot.addItem(self.close_line, ignoreBounds=True)
        for item in (self.line, self.prints, *self.fills.values()):
            self.plot.addItem(item)
        legend = (Label("▲ bought", "caption", "bid"), Label("▼ sold", "caption", "ask"))
        self.stack(toolbar(self.name, self.note, None, *legend), self.plot)

    @property
    def listing(self) -> Listing | None:
        """Mids come from the order book, where the bond has one."""
        return self.context.listing_for(Action.ORDER) or self.context.listing

    def refresh(self) -> None:
        listing, now = self.listing, self.context.monotonic()
        if self._theme != theme.current():
            self._dress()
        drawn = (listing and listing.key, self.view.snapshots)
        venue_time, last = self.context.session.now().timestamp(), self._last_seen
        self._last_seen = venue_time
        if drawn != self._drawn or venue_time - last > _GAP_SECONDS:
            self._drawn, self._due = drawn, 0.0
            self.times, self.mids = [], []
            self._trades.note(None)
            self.plot.enableAutoRange()
            if listing:
                self.context.session.spawn(self._fetch(listing, self.times))
        self.name.say(listing.name if listing else "Select a bond to see its day")
        if listing and now >= self._due:
            self._due = now + _REDRAW_SECONDS
            self._draw_mids(listing)
        if self._has_traded(isin := listing.isin if listing else ""):
            self._draw_trades(isin)
        # Left until the paint, a change of range would have the chart painted twice.
        self.plot.scene().prepareForPaint()

    def _has_traded(self, isin: str) -> bool:
        if (keys := self._trades.take()) is None:
            return True
        trades = (self.view.get(Trade, key) or self.view.get(Print, key) for key in keys)
        return any(trade and trade.isin == isin for trade in trades)

    async def _fetch(self, listing: Listing, times: list[float]) -> None:
        """`times` is the series that asked, which another bond's may have replaced by now."""
        with suppress(PlainError):
            history = await self.context.session.mids(listing)
            if times is self.times:
                earlier = bisect_left(history.times, self.times[0]) if self.times else None
                self.times[:0], self.mids[:0] = history.times[:earlier], history.mids[:earlier]
                self._due = 0.0

    def _draw_mids(self, listing: Listing) -> None:
        now, depth = self.context.session.now(), self.view.get(Depth, listing.key)
        source = depth or self.view.get(BondVisionMid, listing.isin)
        mid = source.mid if source else None
        if mid and self.context.live:
            if len(self.times) > 1 and self.times[-1] - self.times[-2] < _POINT_SECONDS:
                del self.times[-1], self.mids[-1]
            self.times.append(now.timestamp())
            self.mids.append(float(mid))
        keep_rome_time(self._time_axis, now)
        self.plot.setLimits(minXRange=_LEAST_SPAN_SECONDS, minYRange=float(listing.tick) * 8)
        self.line.setData(self.times, self.mids)
        self.plot.getPlotItem().setVisible(bool(self.mids or len(self.prints.data)))
        statistics = self.view.get(Statistics, listing.key)
        close = statistics.reference if statistics else None
        self.close_line.setVisible(close is not None)
        self.close_line.setValue(float(close or 0))
        words = " Mid" if self.mids else " No mid yet today"
        self.note.say(words + (f" · last close {close:.{listing.decimals}f}" if close else ""))

    def _draw_trades(self, isin: str) -> None:
        def spots(trades: list[Any]) -> dict[str, list[float]]:
            standing = [t for t in trades if t.status is not TradeStatus.CANCELLED]
            return {
                "x": [t.at.timestamp() for t in standing],
                "y": [float(t.price) for t in standing],
            }

        firm = self.context.firm
        prints = [each for each in self.view.all(Print) if each.isin == isin and not each.deferral]
        self.prints.setData(**spots(prints))
        mine = self.context.positions.todays_trades(isin)
        for side, item in self.fills.items():
            item.setData(**spots([trade for trade in mine if trade.side_of(firm) is side]))

    def _dress(self) -> None:
        self._theme = theme.current()
        dress(self.plot)
        self.line.setPen(pen("text"))
        self.close_line.setPen(pen("faint", dashed=True))
        self.prints.setBrush(theme.colour("muted"))
        for side, item in self.fills.items():
            item.setBrush(theme.colour(theme.side_tone(side)))
            item.setPen(theme.colour("panel"))
