"""One page in its dock. A page is built when first seen, and its faults go no further."""

import logging

from PySide6.QtCore import QPoint
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QDockWidget, QWidget

from ui.kit import theme
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import PageSpec
from ui.kit.page import Page, pull_all_button
from ui.kit.widgets import Label, column, framed, literal, row

log = logging.getLogger(__name__)


class Dock(QDockWidget):
    def __init__(self, context: Context, spec: PageSpec) -> None:
        super().__init__(literal(spec.title))
        self.setObjectName(spec.name)
        self.setAccessibleName(spec.title)
        self.context, self.spec = context, spec
        self.failed = False
        self._page: Page | None = None
        self._caption = Label(spec.title)
        self._caption.setObjectName("tab")
        self._pull = pull_all_button(context)
        self._float = _small("↗", f"Float or dock {spec.title}")
        self._float.clicked.connect(self.toggle_floating)
        close = _small("×", f"Close {spec.title}")
        close.clicked.connect(self.close)
        self._title = framed(
            row(self._caption, None, self._pull, self._float, close, gap=0), "strip"
        )
        self._no_title = QWidget(self)
        self._no_title.setLayout(row())
        self._pull.hide()
        self.setTitleBarWidget(self._title)
        self.setWidget(framed(column(), "sheet"))
        self.setMinimumSize(140, 70)
        self.visibilityChanged.connect(self._let_go)

    @property
    def on_show(self) -> bool:
        """Qt keeps a tab that is behind another visible, but off the screen."""
        return self.isVisible() and (self.isFloating() or self.geometry().right() >= 0)

    @property
    def page(self) -> Page:
        if self._page is None:
            self._replace(page := self.spec.build(self.context))
            page.setAccessibleName(self.spec.title)
            self._page, self.failed = page, False
        return self._page

    def hides(self, widget: QWidget | None) -> bool:
        """Whether the widget is on this page, and the page is behind another."""
        behind = self.isVisible() and not self.on_show
        return behind and widget is not None and self.isAncestorOf(widget)

    def toggle_floating(self) -> None:
        """It steps aside as it floats, so that it is not taken for the docked page beneath."""
        corner = self.mapToGlobal(QPoint(28, 28))
        self.setFloating(not self.isFloating())
        if self.isFloating():
            self.move(corner)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.isFloating():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.colour("faint"))

    def tick(self) -> None:
        if self.on_show and not self.failed:
            try:
                self.page.tick()
            except Exception as error:
                self._fail(error)

    def dress(self, tabbed: bool, waiting: int) -> None:
        """A tab already names the page, so it needs no title bar."""
        floating = self.isFloating()
        title = self._no_title if tabbed and not floating else self._title
        if self.titleBarWidget() is not title:
            self.setTitleBarWidget(title)
        self._pull.setVisible(floating and not self.context.me.operator)
        text = f"{self.spec.title} ({waiting})" if waiting else self.spec.title
        if floating:
            text = f"{self.context.firm} · {text}"
        if text != self._caption.text():
            self._caption.say(text, "warning" if waiting else "")
            self.setWindowTitle(literal(text))

    def _let_go(self) -> None:
        """A click on a tab does not take the keyboard from the ticket that it covers."""
        if (focus := QApplication.focusWidget()) and self.hides(focus):
            focus.clearFocus()

    def _fail(self, error: Exception) -> None:
        log.error("The page %s failed", self.spec.name, exc_info=error, extra={"shown": True})
        self._page, self.failed = None, True
        cause = f"{self.spec.title} stopped after an error: {error!r}"
        self.context.shell.announce(f"{cause}. The rest is still running", "bad")
        note = Label(f"{cause}\nThe details are in terminal.log.", tone="bad", wrap=True)
        reload = Button("Reload the page", self._reload)
        self._replace(framed(column(note, row(reload, None), None, margin=12), "sheet"))

    def _reload(self) -> None:
        self.failed = False

    def _replace(self, widget: QWidget) -> None:
        if old := self.widget():
            old.hide()
            old.deleteLater()
        self.setWidget(widget)
        widget.show()


def _small(text: str, name: str) -> Button:
    button = Button(text, look="flat")
    button.setAccessibleName(name)
    button.setToolTip(name)
    return button
