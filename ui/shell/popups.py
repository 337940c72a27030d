"""Keeps open menus and lists from getting in the way of safe trading."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QPushButton, QWidget

from ui.kit.page import PULL_ALL_NAME


class PopupWatch(QObject):
    """Qt spends a click outside a popup on closing it. One on Pull all must also pull."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window

    def watch(self) -> bool:
        """Returns whether a popup is open."""
        if popup := QApplication.activePopupWidget():
            popup.installEventFilter(self)
        return popup is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonPress:
            point = event.globalPosition().toPoint()
            for button in self._window.findChildren(QPushButton, PULL_ALL_NAME):
                if button.isVisible() and QApplication.widgetAt(point) is button:
                    while (popup := QApplication.activePopupWidget()) and popup.close():
                        pass
                    button.click()
                    return True
        return False
