"""A page of the window, and a dialog that never blocks it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QFrame, QLayout, QWidget

from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.gate import WHY_KEY
from ui.kit.widgets import Item, Label, column, toolbar, tooltip

PULL_ALL_NAME = "pull-all"
PULL_ALL_KEYS = ("F12", "Ctrl+Shift+X")


class Page(QFrame):
    """Events never touch a page. While it can be seen, the window calls `tick` before painting."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setObjectName("page")
        self.context = context
        self.view = context.view
        self._followed = -1

    def stack(self, *items: Item) -> None:
        """Lays the page out from top to bottom."""
        self.setLayout(column(*items, gap=0))

    def follow(self) -> None:
        """The trader has selected another bond."""

    def refresh(self) -> None:
        """Bring what is shown up to date. It runs many times a second."""

    def reveal(self, key: str) -> None:
        """Show the thing that the inbox has under `key`."""

    def take_focus(self) -> None:
        self.setFocus()
        self.focusNextChild()

    def catch_up(self) -> None:
        if self._followed != self.context.selections:
            self._followed = self.context.selections
            self.follow()

    def tick(self) -> None:
        self.catch_up()
        self.refresh()
        refresh_controls(self)


class Dialog(QDialog):
    """Open it with `show()`. The market runs on behind it, and Pull all stays within reach."""

    def __init__(self, context: Context, title: str) -> None:
        super().__init__(context.shell.window())
        self.context = context
        self.setWindowTitle(title)
        self.setAccessibleName(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        QShortcut(QKeySequence(WHY_KEY), self).activated.connect(context.explain)

    def fill(self, body: QLayout) -> None:
        body.setContentsMargins(12, 10, 12, 12)
        heading = toolbar(Label(self.windowTitle(), "strong"), None, pull_all_button(self.context))
        self.setLayout(column(heading, body, gap=0))

    def refresh(self) -> None:
        """Bring what is shown up to date. It runs many times a second."""

    def hideEvent(self, event: QHideEvent) -> None:
        self.context.covered_at = self.context.monotonic()
        super().hideEvent(event)

    def tick(self) -> None:
        self.refresh()
        refresh_controls(self)
        # Words that come to wrap need more height, and a dialog does not follow by itself.
        if (needed := self._least_height()) > self.height():
            self.resize(self.width(), needed)

    def _least_height(self) -> int:
        layout = self.layout()
        return layout.minimumHeightForWidth(self.width()) if layout else 0


def pull_all_button(context: Context) -> Button:
    button = Button("Pull all", context.shell.pull_all, "bad", "solid")
    button.setObjectName(PULL_ALL_NAME)
    button.setToolTip(tooltip(f"Cancel every price that you are showing ({PULL_ALL_KEYS[0]})"))
    # It has its own key, and must not take an Enter that was meant for something else.
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    if context.me.operator:
        # It shows no prices, and could take this for a way to pull everyone's.
        button.hide()
    return button


def refresh_controls(parent: QWidget) -> None:
    for button in parent.findChildren(GuardedButton):
        if button.polled and button.isVisible():
            button.refresh()
