"""The latest message, at the foot of the window."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from ui.kit import theme
from ui.kit.widgets import tooltip

_MARGIN = 8


class StatusLine(QWidget):
    """Not a label: a new text or tone would have that restyled and the window laid out again, all
    between a click and its confirmation."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Latest message")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._text, self.tone = "", "text"

    def text(self) -> str:
        return self._text

    def say(self, text: str, tone: str) -> None:
        self._text, self.tone = text, tone or "text"
        self.setAccessibleDescription(text)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def resizeEvent(self, event: QEvent) -> None:
        # Spares the widgets beneath from painting. Set here, since the style sheet resets it.
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.rect().adjusted(_MARGIN, 0, -_MARGIN, 0)
        text = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, area.width())
        self.setToolTip("" if text == self._text else tooltip(self._text))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("window"))
            painter.setPen(theme.colour(self.tone))
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)
