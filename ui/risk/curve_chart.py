"""Draws a yield curve over the day's moves. Maturity is on a square-root scale."""

from collections.abc import Mapping, Sequence
from math import hypot, sqrt
from typing import Any

from PySide6.QtCore import QPointF, Signal
from PySide6.QtWidgets import QWidget

from terminal.client.risk.curves import Point
from terminal.client.risk.portfolio import Line
from terminal.protocol.words import size_words
from ui.kit import theme
from ui.kit.plot import dress, new_plot, pen, pyqtgraph
from ui.kit.widgets import column
from ui.risk.figures import position_tone

_YEARS = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100)
_TICKS = [(sqrt(0.25), "3m"), *((sqrt(years), f"{years}y") for years in _YEARS)]
_STEPS = 60
_REACH_PIXELS = 16
_MOST_LABELS = 10
_LABEL_GAP = 0.06
"""The share of the chart's width that a position's label needs."""


class CurveChart(QWidget):
    """Signals carry an ISIN. `pointed` has a blank one when the pointer is near no bond."""

    picked = Signal(str)
    pointed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.points: Sequence[Point] = ()
        self.others: Sequence[Point] = ()
        self._theme = ""
        self.yields, self.moves = new_plot("Yield curve", 2), new_plot("Today's move")
        self.moves.setXLink(self.yields)
        for plot in (self.yields, self.moves):
            plot.getAxis("bottom").setTicks([_TICKS])
            plot.scene().sigMouseClicked.connect(lambda click, on=plot: self._click(on, click))
            plot.scene().sigMouseMoved.connect(lambda at, on=plot: self._point(on, at))
        self.moves.getAxis("bottom").setStyle(showValues=False)
        self.moves.hideButtons()
        self.yields.setLimits(minYRange=0.1, minXRange=0.2)
        pg = pyqtgraph()
        self._lines = {name: pg.PlotCurveItem(antialias=True) for name in ("close", "other", "now")}
        self._dots = {name: pg.ScatterPlotItem(size=5, pen=None) for name in ("other", "now")}
        self.held = pg.ScatterPlotItem()
        self._ring = pg.ScatterPlotItem(size=17, brush=None)
        self._labels = [pg.TextItem() for _ in range(_MOST_LABELS)]
        self._bars = pg.BarGraphItem(x=[], height=[], width=0.03, pen=pg.mkPen(None))
        for item in (*self._lines.values(), *self._dots.values(), self.held):
            self.yields.addItem(item)
        for item in (self._ring, *self._labels):
            self.yields.addItem(item, ignoreBounds=True)
        self.moves.addItem(self._bars)
        self._units = {self.yields: pg.LabelItem(), self.moves: pg.LabelItem()}
        for plot, unit in self._units.items():
            unit.setParentItem(plot.getViewBox())
            unit.anchor((0, 0), (0, 0))
        layout = column(gap=0)
        layout.addWidget(self.yields, 7)
        layout.addWidget(self.moves, 2)
        self.setLayout(layout)

    def draw(
        self,
        points: Sequence[Point],
        others: Sequence[Point],
        lines: Mapping[str, Line],
        selected: str,
        live: bool,
    ) -> None:
        if self._theme != theme.current():
            self._dress()
        self.points, self.others = points, others
        tones = {"now": "text" if live else "faint", "other": "good" if live else "faint"}
        for name, shown in (("now", points), ("other", others)):
            self._dots[name].setData(**_spots(shown), brush=theme.colour(tones[name], 210))
            self._fit(name, [(each.years, each.percent) for each in shown], pen(tones[name]))
        closes = [(each.years, each.closing) for each in points if each.closing is not None]
        self._fit("close", closes, pen("faint", dashed=True))
        ringed = [each for each in (*points, *others) if each.isin == selected]
        self._ring.setData(**_spots(ringed), pen=pen("warning", 1.5))
        self._draw_moves(selected, live)
        self._draw_positions(lines)

    def rescale(self) -> None:
        self.yields.enableAutoRange()

    def place_of(self, point: Point) -> QPointF:
        """In the scene of `yields`."""
        place: QPointF = self.yields.getViewBox().mapViewToScene(QPointF(_x(point), point.percent))
        return place

    def _fit(self, name: str, known: list[tuple[float, float]], stroke: Any) -> None:
        # Like pyqtgraph, numpy is kept off the way to the first prices.
        from terminal.client.risk.curve_fit import fitted

        across: list[float] = []
        heights: list[float] = []
        if len(known) > 1:
            years, yields = zip(*known, strict=True)
            first, last = sqrt(years[0]), sqrt(years[-1])
            steps = (first + (last - first) * step / _STEPS for step in range(_STEPS + 1))
            across = sorted({*steps, *map(sqrt, years)})
            heights = fitted(years, yields, [x * x for x in across])
        self._lines[name].setData(across, heights, pen=stroke)

    def _draw_moves(self, selected: str, live: bool) -> None:
        moved = [(each, move) for each in self.points if (move := each.move_bp) is not None]
        # A fall in yield is a rise in price, so it is green.
        tones = [
            "warning" if each.isin == selected else "bad" if move > 0 else "good"
            for each, move in moved
        ]
        self._bars.setVisible(bool(moved))
        if moved:
            low, high = min(-1.0, *(bp for _, bp in moved)), max(1.0, *(bp for _, bp in moved))
            self.moves.setYRange(low, high)
            corner = (0, 1 if -low > high else 0)  # Away from the short bars along zero.
            self._units[self.moves].anchor(corner, corner)
            self._bars.setOpts(
                x=[_x(each) for each, _ in moved],
                height=[move for _, move in moved],
                width=self.yields.getViewBox().viewRect().width() / 250,
                brushes=[theme.colour(tone if live else "faint", 200) for tone in tones],
            )

    def _draw_positions(self, lines: Mapping[str, Line]) -> None:
        shown = (*self.points, *self.others)
        held = [(each, line) for each in shown if (line := lines.get(each.isin)) and line.nominal]
        held.sort(key=lambda pair: -abs(pair[1].bpv))
        largest = max((abs(line.bpv) for _, line in held), default=0) or 1
        self.held.setData(
            **_spots([point for point, _ in held]),
            symbol=["t1" if line.nominal > 0 else "t" for _, line in held],
            size=[10 + round(10 * sqrt(abs(line.bpv) / largest)) for _, line in held],
            brush=[theme.colour(position_tone(line.nominal)) for _, line in held],
            pen=pen("panel"),
        )
        gap, free = self.yields.getViewBox().viewRect().width() * _LABEL_GAP, list(self._labels)
        taken: list[tuple[float, bool]] = []
        for point, line in held:
            long = line.nominal > 0
            if free and all(abs(x - _x(point)) > gap for x, side in taken if side == long):
                taken.append((_x(point), long))
                label, words = free.pop(), f"{'+' if long else '−'}{size_words(abs(line.nominal))}"
                label.setText(words, theme.colour(position_tone(line.nominal)))
                label.setAnchor((0.5, 1.35 if long else -0.35))
                label.setPos(_x(point), point.percent)
                label.show()
        for label in free:
            label.hide()

    def _near(self, plot: Any, at: QPointF) -> str:
        """Among the bars, only the maturity counts."""

        def distance(point: Point) -> float:
            gap = self.place_of(point) - at
            return hypot(gap.x(), gap.y() if plot is self.yields else 0)

        candidates = (*self.points, *(self.others if plot is self.yields else ()))
        nearest = min(candidates, key=distance, default=None)
        return nearest.isin if nearest and distance(nearest) <= _REACH_PIXELS else ""

    def _click(self, plot: Any, click: Any) -> None:
        if isin := self._near(plot, click.scenePos()):
            self.picked.emit(isin)

    def _point(self, plot: Any, at: QPointF) -> None:
        self.pointed.emit(self._near(plot, at))

    def leaveEvent(self, event: object) -> None:
        self.pointed.emit("")

    def _dress(self) -> None:
        self._theme = theme.current()
        for (plot, unit), words in zip(self._units.items(), ("Yield, %", "Today, bp"), strict=True):
            dress(plot)
            unit.setText(words, color=theme.colour("muted"), size="11px")
        for label in self._labels:
            label.setFont(theme.font(bold=True, pixels=11))


def _x(point: Point) -> float:
    return sqrt(point.years)


def _spots(points: Sequence[Point]) -> dict[str, list[float]]:
    return {"x": [_x(each) for each in points], "y": [each.percent for each in points]}
