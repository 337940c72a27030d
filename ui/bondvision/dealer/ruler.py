"""Where the dealer's price sits in the market: a scale for each leg."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.records import Records
from ui.bondvision.dealer.ticket_line import TicketLine
from ui.kit import theme

_LEAST_HEIGHT, _MOST_HEIGHT = 42, 96
_MARGIN = 120
_SPARE_ROOM = 1.25


class Scale(NamedTuple):
    """A band is a bid and an ask."""

    name: str
    mid: Decimal
    book: tuple[Decimal, Decimal] | None
    composite: tuple[Decimal, Decimal] | None
    price: Decimal | None

    @property
    def reach(self) -> float:
        prices = (*(self.book or ()), *(self.composite or ()), self.price or self.mid)
        return max(float(max(abs(each - self.mid) for each in prices)), 0.001) * _SPARE_ROOM


def scales(records: Records, lines: Sequence[TicketLine]) -> list[Scale]:
    """The market is moved to the RFQ's settlement date, as the price is."""
    found = []
    for line in lines:
        listing, mid, fair = line.priced.listing, line.priced.mid, line.priced.fair
        if mid and fair:
            made, carry = records.get(BondVisionMid, listing.isin), fair - mid.price
            book = (mid.bid + carry, mid.ask + carry) if mid.market else None
            wide = (made.bid + carry, made.ask + carry) if made and made.bid and made.ask else None
            found.append(Scale(listing.name, fair, book, wide, line.price_or_none()))
    return found


class Ruler(QWidget):
    """It only repeats figures that are on the ticket, so it gives way when room is short."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Your price against the market")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self._scales: list[Scale] = []

    def show_scales(self, scales: list[Scale]) -> None:
        if scales != self._scales:
            self._scales = scales
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        count = len(self._scales)
        if not count or (height := min(_MOST_HEIGHT, self.height() / count)) < _LEAST_HEIGHT:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place, scale in enumerate(self._scales):
                middle = self.height() / 2 + (place - (count - 1) / 2) * height + 2
                self._paint(painter, scale, middle, roomy=height > 72)

    def _paint(self, painter: QPainter, scale: Scale, y: float, roomy: bool) -> None:
        centre, half = (self.width() + _MARGIN) / 2 - 20, (self.width() - _MARGIN) / 2 - 20
        thick = 7 if roomy else 4

        def x(price: Decimal) -> float:
            return centre + float(price - scale.mid) / scale.reach * half

        def write(words: str, at: float, top: float, tone: str) -> None:
            painter.setPen(theme.colour(tone))
            painter.drawText(QRectF(at - 90, top, 180, 14), Qt.AlignmentFlag.AlignCenter, words)

        painter.setFont(theme.font(pixels=11))
        painter.setPen(theme.colour("muted"))
        painter.drawText(QRectF(0, y - 8, _MARGIN, 16), Qt.AlignmentFlag.AlignVCenter, scale.name)
        painter.fillRect(QRectF(centre - half, y - 0.5, 2 * half, 1), theme.colour("line"))
        for band, tone in ((scale.composite, "control"), (scale.book, "selection")):
            if band:
                area = QRectF(x(band[0]), y - thick, x(band[1]) - x(band[0]), 2 * thick)
                painter.fillRect(area, theme.colour(tone))
        marks = [(scale.mid, "mid", "text")]
        for band, name in ((scale.book, "interdealer"), (scale.composite, "BondVision")):
            marks += [(band[0], name, "bid"), (band[1], name, "ask")] if band else []
        written: list[float] = []
        for price, name, tone in marks:
            painter.fillRect(QRectF(x(price) - 0.75, y - thick, 1.5, 2 * thick), theme.colour(tone))
            if all(abs(x(price) - other) > 66 for other in written):
                written.append(x(price))
                write(f"{price:.3f}", x(price), y + thick + 1, "muted")
                write(name if roomy else "", x(price), y + thick + 14, "muted")
        if scale.price:
            at, tip = x(scale.price), y - thick
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("mine"))
            painter.drawPolygon(
                [QPointF(at, tip + 3), QPointF(at - 6, tip - 6), QPointF(at + 6, tip - 6)]
            )
            painter.fillRect(QRectF(at - 1, tip, 2, 2 * thick), theme.colour("mine"))
            painter.setFont(theme.font(bold=True, pixels=11))
            write(
                f"you {scale.price}", at if roomy else at + 46, tip - (22 if roomy else 14), "mine"
            )
