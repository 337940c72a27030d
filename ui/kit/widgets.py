"""Labels and layouts in the terminal's style. Text is never read as markup."""

from html import escape

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

Item = QWidget | QLayout | None
"""In a row or a column, `None` takes the spare room."""

_FEWEST_LETTERS = 8
"""A line that is cut shorter than this says nothing, and is left out."""


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Sets a property that the style sheet reads."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so it is always given escaped markup."""
    return f"<span>{escape(text).replace(chr(10), '<br>')}</span>" if text else ""


def literal(text: str) -> str:
    """For buttons, tabs and menus, where a lone ampersand would mark a shortcut."""
    return text.replace("&", "&&")


class Label(QLabel):
    """`look` is caption, prose, task, strong, heading, chip or banner."""

    def __init__(self, text: str = "", look: str = "", tone: str = "", wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setProperty("look", look)
        self.setProperty("tone", tone)
        self.setText(text)

    def say(self, text: str, tone: str | None = None) -> None:
        """Costs nothing when nothing has changed, so it can be called on every tick."""
        if text != self.text():
            self.setText(text)
        if tone is not None:
            restyle(self, "tone", tone)


class Line(Label):
    """One line that gives way when room is short, and keeps its whole text in a tooltip."""

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        self.setToolTip("" if text == self.text() else tooltip(self.text()))
        if text == self.text() or len(text) >= _FEWEST_LETTERS:
            with QPainter(self) as painter:
                painter.drawText(area, self.alignment(), text)


def row(*items: Item, gap: int = 6, margin: int = 0) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, items, gap, margin)
    return layout


def column(*items: Item, gap: int = 6, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, items, gap, margin)
    return layout


def framed(layout: QLayout, name: str = "card") -> QFrame:
    """`name` is card, bar or sheet."""
    frame = QFrame()
    frame.setObjectName(name)
    frame.setLayout(layout)
    return frame


def toolbar(*items: Item) -> QFrame:
    layout = row(*items, gap=5)
    layout.setContentsMargins(6, 4, 6, 4)
    return framed(layout, "bar")


def captioned(caption: str, widget: QWidget) -> QVBoxLayout:
    return column(Label(caption, "caption"), widget, gap=2)


def scrolling(layout: QLayout) -> QScrollArea:
    """A form that scrolls on a small screen instead of being squeezed."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(framed(layout, "sheet"))
    return area


def _fill(layout: QBoxLayout, items: tuple[Item, ...], gap: int, margin: int) -> None:
    layout.setSpacing(gap)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
