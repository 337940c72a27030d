"""What I did against what the market did: the mid, my trades, and a mark for each event."""

from datetime import datetime

from PySide6.QtWidgets import QWidget

from terminal.protocol.base import Side
from terminal.protocol.training.debrief import Debrief
from ui.kit import theme
from ui.kit.fields import Picker
from ui.kit.plot import dress, keep_rome_time, new_plot, pen, pyqtgraph, time_axis
from ui.kit.widgets import Label, column, toolbar

_LEAST_SPAN = 0.04
_LEAST_SECONDS = 10


class DebriefChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._debrief: Debrief | None = None
        self._theme = ""
        self.series: Picker[str] = Picker("Charted")
        self.series.activated.connect(self._draw)
        self._time_axis = time_axis()
        self.plot = new_plot("Debrief chart", bottom=self._time_axis)
        pg = pyqtgraph()
        self.line = pg.PlotCurveItem(antialias=True)
        self.fills = {
            Side.BUY: pg.ScatterPlotItem(symbol="t1", size=13),
            Side.SELL: pg.ScatterPlotItem(symbol="t", size=13),
        }
        self.moments = {
            True: pg.VTickGroup(yrange=(0, 0.06)),
            False: pg.VTickGroup(yrange=(0.94, 1)),
        }
        self.marker = pg.InfiniteLine(angle=90)
        for item in (self.marker, *self.moments.values()):
            self.plot.addItem(item, ignoreBounds=True)
        for item in (self.line, *self.fills.values()):
            self.plot.addItem(item)
        legend = (
            Label("— mid", "caption"),
            Label("▲ bought", "caption", "bid"),
            Label("▼ sold", "caption", "ask"),
            Label("| me", "caption", "mine"),
            Label("| market", "caption", "warning"),
        )
        self.setLayout(column(toolbar(self.series, None, *legend), self.plot, gap=0))

    def show_debrief(self, debrief: Debrief) -> None:
        self._debrief = debrief
        self.series.offer({each.name: each.name for each in debrief.series})
        if debrief.fills:
            self.series.choose(debrief.fills[0].name)
        self.series.setVisible(bool(debrief.series))
        keep_rome_time(self._time_axis, debrief.started)
        self.marker.hide()
        self._draw()

    def mark(self, at: datetime, series: str = "") -> None:
        self.series.choose(series)
        self._draw()
        self.marker.setValue(at.timestamp())
        self.marker.show()

    def refresh(self) -> None:
        if self._theme != theme.current():
            self._theme = theme.current()
            dress(self.plot)
            self.line.setPen(pen("text"))
            self.marker.setPen(pen("accent", dashed=True))
            for mine, ticks in self.moments.items():
                ticks.setPen(pen("mine" if mine else "warning", 2))
            for side, item in self.fills.items():
                item.setBrush(theme.colour(theme.side_tone(side)))
                item.setPen(theme.colour("panel"))

    def _draw(self) -> None:
        if (debrief := self._debrief) is None:
            return
        series = next((each for each in debrief.series if each.name == self.series.value), None)
        times, mids = (list(series.times), list(series.mids)) if series else ([], [])
        # A mid holds until the next one: a slope between them would show prices that never were.
        self.line.setData(times, mids, stepMode="right" if times else None)
        fills = [fill for fill in debrief.fills if fill.name == self.series.value]
        for side, item in self.fills.items():
            mine = [fill for fill in fills if fill.side is side]
            item.setData([f.at.timestamp() for f in mine], [float(f.price) for f in mine])
        for by_me, ticks in self.moments.items():
            ticks.setXVals([m.at.timestamp() for m in debrief.timeline if m.mine is by_me])
        levels = [*mids, *(float(fill.price) for fill in fills)] or [0]
        spare = max(0, _LEAST_SPAN - (max(levels) - min(levels))) / 2
        start = debrief.started.timestamp()
        end = max(debrief.ended.timestamp(), start + _LEAST_SECONDS, *times)
        self.plot.setXRange(start, end, padding=0.03)
        self.plot.setYRange(min(levels) - spare, max(levels) + spare, padding=0.15)
