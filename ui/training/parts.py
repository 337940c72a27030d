"""Pieces that the coach panel and the debrief share."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QSizePolicy, QWidget

from terminal.protocol.training.drill import Mark
from ui.kit.buttons import Button
from ui.kit.widgets import Item, Label, column, row


class Stack(QWidget):
    """A column that is built afresh when what it shows changes, and hidden while it is empty."""

    def __init__(self, gap: int = 6) -> None:
        super().__init__()
        self._gap = gap
        self._shown: object = None
        self._body: QWidget | None = None
        self._column = column()
        self.setLayout(self._column)

    def show_for(self, subject: object, build: Callable[[], Iterable[Item]]) -> None:
        if self._body is not None and subject == self._shown:
            return
        if self._body is not None:
            if self._body.isAncestorOf(focus := self.window().focusWidget()):
                # Qt would pass the focus on, and the next Enter would press something else.
                focus.clearFocus()
            self._body.hide()
            self._body.deleteLater()
        items = list(build())
        self._shown, self._body = subject, QWidget()
        self._body.setLayout(column(*items, gap=self._gap))
        self._column.addWidget(self._body)
        self._body.show()
        self.setVisible(bool(items))


class LongButton(Button):
    """Its words wrap."""

    def __init__(self, text: str, run: Callable[[], object]) -> None:
        super().__init__("", run)
        self.setAccessibleName(text)
        label = Label(text, wrap=True)
        label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._row = row(label, margin=6)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def sizeHint(self) -> QSize:
        return self._row.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)


def mark_line(mark: Mark, *, reason: bool) -> Item:
    """The sign says as much as its colour does."""
    sign, tone = {True: ("✓", "good"), False: ("✗", "bad"), None: ("○", "muted")}[mark.met]
    if mark.met is False and mark.earned:
        sign, tone = "◐", "warning"
    words = mark.words + " (required)" * mark.required
    text = column(Label(words, wrap=True), gap=1)
    if reason and mark.reason:
        text.addWidget(Label(mark.reason, tone="muted", wrap=True))
    symbol = Label(sign, "strong", tone)
    symbol.setFixedWidth(14)
    line = row()
    line.addWidget(symbol, 0, Qt.AlignmentFlag.AlignTop)
    line.addLayout(text, 1)
    marks = f"{mark.marks}" if mark.met is None else f"{mark.earned}/{mark.marks}"
    line.addWidget(Label(marks, tone=tone), 0, Qt.AlignmentFlag.AlignTop)
    return line
