"""On a small screen the coach takes width from the pages, so those side by side become tabs."""

from collections.abc import Iterator
from itertools import combinations

from PySide6.QtWidgets import QWidget

from ui.grid.grid import Grid
from ui.shell.dock import Dock
from ui.shell.workspace import Workspace

LEAST_PAGES_WIDTH = 600
"""Stands in for the pages' own least width, which would push Pull all off the screen."""
_DIVIDER_PIXELS, _TAB_BAR_PIXELS = 10, 40


def make_room(space: Workspace, width: int, pointed: QWidget | None, *, for_columns: bool) -> bool:
    """Folds one pair if the pages do not fit, or `for_columns` of the page pointed at."""
    cramped = space.minimumSizeHint().width() > width
    for pair in _level_pairs(space):
        front = next((dock for dock in pair if pointed and dock.isAncestorOf(pointed)), None)
        if cramped or (for_columns and front and any(map(_overflows, front.findChildren(Grid)))):
            host, guest = pair
            for moved in (guest, *space.tabifiedDockWidgets(guest)):
                space.tabifyDockWidget(host, moved)
            space.show_page((front or host).spec.name)
            return True
    return False


def _level_pairs(space: Workspace) -> Iterator[tuple[Dock, Dock]]:
    docks = [dock for dock in space.docks.values() if dock.on_show and not dock.isFloating()]
    for one, other in combinations(sorted(docks, key=Dock.x), 2):
        beside = abs(other.x() - one.geometry().right()) < _DIVIDER_PIXELS
        level = one.geometry().bottom() == other.geometry().bottom()
        if beside and level and abs(one.height() - other.height()) <= _TAB_BAR_PIXELS:
            yield one, other


def _overflows(grid: Grid[object]) -> bool:
    return grid.isVisible() and grid.horizontalScrollBar().maximum() > 0
