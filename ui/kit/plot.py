"""A chart in the terminal's colours, with its scale on the right."""

from datetime import datetime
from typing import Any

from PySide6.QtGui import QGuiApplication

from terminal.protocol.words import ROME
from ui.kit import theme

_SCALE_PIXELS = 52


def pyqtgraph() -> Any:
    """Imported by the first chart, and so kept off the way to the first prices."""
    import pyqtgraph

    return pyqtgraph


def new_plot(name: str, density: float = 1, **axes: Any) -> Any:
    plot = pyqtgraph().PlotWidget(axisItems=axes, enableMenu=False)
    plot.setAccessibleName(name)
    plot.setMouseEnabled(x=True, y=False)
    plot.showAxes((False, False, True, True), showValues=(False, False, True, True))
    plot.getViewBox().setAutoVisible(y=True)
    plot.getAxis("right").setWidth(_SCALE_PIXELS)
    plot.getAxis("right").setTickDensity(density)
    plot.getPlotItem().layout.setContentsMargins(6, 6, 2, 2)
    return plot


def time_axis() -> Any:
    return pyqtgraph().DateAxisItem(utcOffset=0)


def keep_rome_time(axis: Any, at: datetime) -> None:
    """Whatever the machine's own zone, and summer or winter as it is `at`."""
    offset = at.astimezone(ROME).utcoffset()
    axis.utcOffset = -offset.total_seconds() if offset else 0


def dress(plot: Any) -> None:
    """Call it again when the theme changes."""
    plot.setBackground(theme.colour("panel"))
    for axis in map(plot.getAxis, ("right", "bottom")):
        axis.setZValue(-1000)
        axis.setGrid(150)
        axis.setStyle(maxTickLevel=0, tickFont=theme.font(pixels=11))
        axis.setPen(theme.colour("line"))
        axis.setTextPen(theme.colour("muted"))


def pen(tone: str, width: float = 1, dashed: bool = False) -> Any:
    """Its width is in the screen's own pixels, so it is scaled here."""
    width *= QGuiApplication.primaryScreen().devicePixelRatio()
    return pyqtgraph().mkPen(theme.colour(tone), width=width, dash=[4, 4] if dashed else None)
