"""A ring around a real control. Clicks pass through it."""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QRegion
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget
from shiboken6 import isValid

from ui.kit.context import Context

_RING_PIXELS = 2


def find_control(context: Context, page: str, control: str) -> QWidget | None:
    """Brings the page forward. Without a `control`, or while that is hidden, it gives the page."""
    within: QWidget = context.shell.window()
    if page:
        if not context.shell.has_page(page):
            return None
        within = context.shell.show_page(page)
    found = named(within, control)
    for area in within.findChildren(QScrollArea):
        if found and area.isAncestorOf(found):
            area.ensureWidgetVisible(found)
    return found or (within if page else None)


def named(within: QWidget, name: str) -> QWidget | None:
    widgets = within.findChildren(QWidget) if name else []
    return next((w for w in widgets if w.accessibleName() == name and w.isVisibleTo(within)), None)


def area_of(widget: QWidget) -> QRect:
    """What can be seen of it, in its window."""
    return widget.visibleRegion().boundingRect().translated(widget.mapTo(widget.window(), QPoint()))


class Pointer:
    """Its owner calls `follow` on each tick, since pages move, float and close."""

    def __init__(self) -> None:
        self._target: QWidget | None = None
        self._ring: QFrame | None = None

    @property
    def target(self) -> QWidget | None:
        return self._target if self._target is not None and isValid(self._target) else None

    def point_at(self, target: QWidget | None) -> None:
        self._target = target
        self.follow()

    def follow(self) -> None:
        target = self.target
        area = area_of(target) if target else QRect()
        ring = self._ring if self._ring is not None and isValid(self._ring) else None
        if ring and (target is None or area.isEmpty() or ring.parent() is not target.window()):
            ring.hide()
            ring.deleteLater()
            ring = self._ring = None
        if target is None or area.isEmpty():
            return
        if ring is None:
            ring = self._ring = QFrame(target.window())
            ring.setObjectName("ring")
            ring.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            ring.show()
        edge = _RING_PIXELS
        area = area.adjusted(-edge, -edge, edge, edge) & target.window().rect()
        if ring.geometry() != area:
            ring.setGeometry(area)
            # Only the rim, or every tick of a price beneath would repaint the ring too.
            inside = ring.rect().adjusted(edge, edge, -edge, -edge)
            ring.setMask(QRegion(ring.rect()).subtracted(QRegion(inside)))
