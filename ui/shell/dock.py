"""One page in its dock. A page is built when first seen, and its faults go no further."""

import logging
from collections.abc import Callable

from PySide6.QtCore import QPoint
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QDockWidget, QFrame, QWidget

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
        self._title: TitleBar | None = None
        self._no_title = QWidget(self)
        self._no_title.setLayout(row())
        self.setTitleBarWidget(self._no_title)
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
        """It steps aside as it floats, so that it is not taken for the docked page beneath.

        It stays on the screen, or its buttons could be out of reach.
        """
        corner = self.mapToGlobal(QPoint(28, 28))
        self.setFloating(not self.isFloating())
        if self.isFloating():
            screen = self.screen().availableGeometry()
            corner.setX(max(screen.left(), min(corner.x(), screen.right() + 1 - self.width())))
            corner.setY(max(screen.top(), min(corner.y(), screen.bottom() + 1 - self.height())))
            self.move(corner)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.isFloating():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.colour("faint"))

    def tick(self) -> None:
        waiting = self._page is None and self.spec.charts and self.context.loading_charts
        if self.on_show and not self.failed and not waiting:
            try:
                self.page.tick()
            except Exception as error:
                self._fail(error)

    def dress(self, tabbed: bool, waiting: int) -> None:
        """A tab already names the page, so it needs no title bar."""
        floating = self.isFloating()
        text = f"{self.spec.title} ({waiting})" if waiting else self.spec.title
        if floating:
            text = f"{self.context.firm} · {text}"
        if literal(text) != self.windowTitle():
            self.setWindowTitle(literal(text))
        title: QWidget = self._no_title
        if floating or not tabbed:
            title = self._title = self._title or TitleBar(self)
            title.caption.say(text, "warning" if waiting else "")
            title.pull_all.setVisible(floating and not self.context.me.operator)
        if self.titleBarWidget() is not title:
            self.setTitleBarWidget(title)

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


class TitleBar(QFrame):
    """Made when first needed, since most pages only ever have a tab."""

    def __init__(self, dock: Dock) -> None:
        super().__init__(dock)
        self.setObjectName("strip")
        self.caption = Label(dock.spec.title)
        self.caption.setObjectName("tab")
        self.pull_all = pull_all_button(dock.context)
        float_or_dock = _small("↗", f"Float or dock {dock.spec.title}", dock.toggle_floating)
        close = _small("×", f"Close {dock.spec.title}", dock.close)
        self.setLayout(row(self.caption, None, self.pull_all, float_or_dock, close, gap=0))


def _small(text: str, name: str, run: Callable[[], object]) -> Button:
    button = Button(text, run, look="flat")
    button.setAccessibleName(name)
    button.setToolTip(name)
    return button
