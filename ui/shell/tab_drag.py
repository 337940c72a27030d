"""Dragging a page by its tab: onto another page to join it, or anywhere else to float."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMainWindow, QTabBar

from ui.shell.dock import Dock

_SLACK_PIXELS = 24


class TabDrag(QObject):
    def __init__(self, workspace: QMainWindow) -> None:
        super().__init__(workspace)
        self._workspace = workspace

    def eventFilter(self, bar: QObject, event: QEvent) -> bool:
        if isinstance(bar, QTabBar) and isinstance(event, QMouseEvent):
            slack = bar.rect().adjusted(
                -_SLACK_PIXELS, -_SLACK_PIXELS, _SLACK_PIXELS, _SLACK_PIXELS
            )
            away = not slack.contains(event.position().toPoint())
            released = event.type() == QEvent.Type.MouseButtonRelease
            dragging = away and not released and event.buttons() == Qt.MouseButton.LeftButton
            bar.setCursor(Qt.CursorShape.DragMoveCursor if dragging else Qt.CursorShape.ArrowCursor)
            if away and released and event.button() == Qt.MouseButton.LeftButton:
                title, point = bar.tabText(bar.currentIndex()), event.globalPosition().toPoint()
                # Once the bar has finished with the event, since the move may do away with it.
                QTimer.singleShot(0, self, lambda: self._drop(title, point))
        return False

    def _drop(self, title: str, point: QPoint) -> None:
        docks = [dock for dock in self._workspace.findChildren(Dock) if dock.on_show]
        dragged = next((dock for dock in docks if dock.windowTitle() == title), None)
        if dragged is None:
            return
        for dock in docks:
            under = dock.rect().contains(dock.mapFromGlobal(point))
            if under and dock is not dragged and not dock.isFloating():
                self._workspace.tabifyDockWidget(dock, dragged)
                QTimer.singleShot(0, dragged, dragged.raise_)
                return
        dragged.setFloating(True)
        dragged.move(point - QPoint(40, 12))
