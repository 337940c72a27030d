"""A picture of a case: fair value, the band around it, and where the trade lies."""

from decimal import Decimal

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from terminal.protocol.supervision.cases import Case, FairBand
from terminal.rules.supervision.decisions import finding_words
from ui.kit import theme

_MARGIN = 64
_TOP, _HEIGHT = 22, 20


class BandChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Fair value band")
        self.setFixedHeight(64)
        self._case: Case | None = None

    def show_case(self, case: Case) -> None:
        if case is not self._case:
            self._case = case
            self.setAccessibleDescription(finding_words(case) if case.finding else "")
            self.setVisible(bool(case.finding and case.finding.band))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        case = self._case
        if case and case.finding and (band := case.finding.band):
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint(painter, case.price, band, "bad" if case.finding.off else "text")

    def _paint(self, painter: QPainter, price: Decimal, band: FairBand, tone: str) -> None:
        least, most = min(band.low, price), max(band.high, price)
        room, middle, foot = self.width() - 2 * _MARGIN, _TOP + _HEIGHT / 2, _TOP + _HEIGHT

        def x(value: Decimal) -> float:
            return _MARGIN + room * (
                float((value - least) / (most - least)) if most > least else 0.5
            )

        def write(text: str, left: float, top: float, colour: str) -> None:
            painter.setPen(theme.colour(colour))
            left = max(0, min(left, self.width() - width(text)))
            painter.drawText(QRectF(left, top, width(text), 18), Qt.AlignmentFlag.AlignCenter, text)

        def width(text: str) -> float:
            return painter.fontMetrics().horizontalAdvance(text) + 8

        low, high, bid, ask = x(band.low), x(band.high), x(band.bid), x(band.ask)
        painter.fillRect(QRectF(0, middle, self.width(), 1), theme.colour("line"))
        painter.fillRect(QRectF(low, _TOP, high - low, _HEIGHT), theme.colour("good", 55))
        painter.fillRect(QRectF(bid - 1, _TOP, ask - bid + 2, _HEIGHT), theme.colour("good", 150))
        write(str(band.low), low - width(str(band.low)), foot + 2, "good")
        write(str(band.high), high, foot + 2, "good")
        fair = f"Fair {band.bid}" + (f" / {band.ask}" if band.ask != band.bid else "")
        if width(fair) < high - low:
            write(fair, (low + high - width(fair)) / 2, foot + 2, "muted")

        at = x(price)
        painter.setPen(QPen(theme.colour(tone), 2))
        painter.drawLine(QPointF(at, _TOP - 3), QPointF(at, foot + 2))
        painter.setBrush(theme.colour(tone))
        painter.drawEllipse(QPointF(at, middle), 4, 4)
        painter.setFont(theme.font(bold=True))
        write(f"Trade {price}", at - width(f"Trade {price}") / 2, 0, tone)
