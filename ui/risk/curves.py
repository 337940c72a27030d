"""An issuer's yield curve, with today's move and my positions."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from terminal.client.risk.curves import curve_name, curves, points
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.words import size_words
from ui.kit import theme
from ui.kit.context import Context
from ui.kit.fields import Picker
from ui.kit.page import Page
from ui.kit.widgets import Label, Line, toolbar
from ui.risk.curve_chart import CurveChart
from ui.risk.desk import RiskDesk
from ui.risk.figures import signed, signed_money

_REDRAW_SECONDS = 1.0


class CurvesPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = context.service(RiskDesk)
        self._relisted = self.view.watch(Listing)
        self._curves: dict[str, list[Instrument]] = {}
        self._drawn: tuple[object, ...] = ()
        self._due, self._pointed = 0.0, ""
        self.curve: Picker[str] = Picker("Curve")
        self.against: Picker[str] = Picker("Compare with")
        for picker in (self.curve, self.against):
            picker.setSizeAdjustPolicy(
                Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            picker.setMinimumContentsLength(13)
        self.readout = Line()
        self.chart = CurveChart()
        self.chart.picked.connect(self._select)
        self.chart.pointed.connect(self._point)
        for key, step in ((Qt.Key.Key_Left, -1), (Qt.Key.Key_Right, 1)):
            shortcut = QShortcut(QKeySequence(key), self.chart)
            shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            shortcut.activated.connect(partial(self._step, step))
        legend = (
            Label("- - last close", "caption"),
            Label("▲ long", "caption", "bid"),
            Label("▼ short", "caption", "ask"),
        )
        self.stack(
            toolbar(self.curve, self.against, None, *legend), self.chart, toolbar(self.readout)
        )
        self._list_curves()

    @property
    def _selected(self) -> str:
        return listing.isin if (listing := self.context.listing) else ""

    def follow(self) -> None:
        instrument = self.view.get(Instrument, self._selected)
        if instrument and (name := curve_name(instrument.bond)) != self.against.value:
            self.curve.choose(name)

    def take_focus(self) -> None:
        self.chart.yields.setFocus()

    def refresh(self) -> None:
        self._list_curves()
        context, marks, now = self.context, self._desk.marks, self.context.monotonic()
        name, other = self.curve.value or "", self.against.value or ""
        drawn = (name, other, self._selected, context.live, theme.current())
        if drawn != self._drawn or now >= self._due:
            if drawn[:2] != self._drawn[:2]:
                self.chart.rescale()
            self._drawn, self._due = drawn, now + _REDRAW_SECONDS
            self.chart.draw(
                points(marks, self._curves.get(name, ())),
                points(marks, self._curves.get(other, ()) if other != name else ()),
                self._desk.portfolio.lines(),
                self._selected,
                context.live,
            )
            self._read_out()

    def _list_curves(self) -> None:
        if self._relisted.any():
            self._curves = curves(self._desk.marks)
            self.curve.offer({name: name for name in self._curves})
            self.against.offer({"": "Compare…"} | {name: f"and {name}" for name in self._curves})

    def _read_out(self) -> None:
        shown = {point.isin: point for point in (*self.chart.points, *self.chart.others)}
        if (point := shown.get(self._pointed or self._selected)) is None:
            hint = "Click a bond to select it, or step with ← and →. The wheel zooms."
            self.readout.say(hint if shown else "No bond on this curve has a price yet.", "muted")
            return
        words = [point.name, f"{point.years:.1f}y", f"{point.percent:.3f}%"]
        if point.move_bp is not None:
            words.append(f"{signed(point.move_bp, 1)} bp today")
        if (line := self._desk.portfolio.lines().get(point.isin)) and line.nominal:
            words.append(
                f"{'long' if line.nominal > 0 else 'short'} {size_words(abs(line.nominal))}"
            )
            words.append(f"BPV {signed_money(line.bpv, line.bond.currency)}")
        self.readout.say("  ·  ".join(words), "text")

    def _point(self, isin: str) -> None:
        self._pointed = isin
        self._read_out()

    def _select(self, isin: str) -> None:
        if listing := self._desk.listing(isin):
            self.context.select(listing.market, isin, sought=True)

    def _step(self, step: int) -> None:
        if isins := [point.isin for point in self.chart.points]:
            at = isins.index(self._selected) + step if self._selected in isins else 0
            self._pointed = ""
            self._select(isins[max(0, min(at, len(isins) - 1))])
