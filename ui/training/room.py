"""On a small screen the coach takes width from the pages, so those side by side become tabs."""

from collections.abc import Iterator
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractScrollArea, QWidget

from ui.shell.dock import Dock
from ui.shell.workspace import Workspace

LEAST_PAGES_WIDTH = 600
"""Stands in for the pages' own least width, which would push Pull all off the screen."""
_DIVIDER_PIXELS, _TAB_BAR_PIXELS = 10, 40
_SPARE_PIXELS = 50
_LARGEST_SHARE = 0.48


def make_room(space: Workspace, width: int, pointed: QWidget | None, *, for_columns: bool) -> bool:
    """One change, if the pages do not fit or `for_columns` of the one pointed at. Says if any."""
    cramped = space.minimumSizeHint().width() > width
    for pair in _level_pairs(space):
        front = next((dock for dock in pair if pointed and dock.isAncestorOf(pointed)), None)
        if cramped or (for_columns and front and _overflow(front)):
            host, guest = pair
            for moved in (guest, *space.tabifiedDockWidgets(guest)):
                space.tabifyDockWidget(host, moved)
            space.show_page((front or host).spec.name)
            return True
    return for_columns and pointed is not None and _widen(space, pointed, width)


def _widen(space: Workspace, pointed: QWidget, width: int) -> bool:
    """At its neighbours' expense, by as much as it would have to be scrolled."""
    for dock in space.docks.values():
        if dock.isAncestorOf(pointed) and not dock.isFloating():
            before = dock.width()
            wanted = min(before + _overflow(dock), int(width * _LARGEST_SHARE))
            if wanted > before:
                space.resizeDocks([dock], [wanted], Qt.Orientation.Horizontal)
                if layout := space.layout():
                    layout.activate()
                return dock.width() != before
    return False


def _level_pairs(space: Workspace) -> Iterator[tuple[Dock, Dock]]:
    docks = [dock for dock in space.docks.values() if dock.on_show and not dock.isFloating()]
    for one, other in combinations(sorted(docks, key=Dock.x), 2):
        # Pages that do not fit overlap.
        beside = other.x() - one.geometry().right() < _DIVIDER_PIXELS
        level = one.geometry().bottom() == other.geometry().bottom()
        if beside and level and abs(one.height() - other.height()) <= _TAB_BAR_PIXELS:
            yield one, other


def _overflow(dock: Dock) -> int:
    """With some to spare, since a grid squeezes its columns before it scrolls."""
    areas = [area for area in dock.findChildren(QAbstractScrollArea) if area.isVisible()]
    bars = [area.horizontalScrollBar() for area in areas]
    return max((bar.maximum() + _SPARE_PIXELS for bar in bars if bar.isVisible()), default=0)
