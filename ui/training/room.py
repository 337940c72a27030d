"""On a small screen the coach takes width from the pages, so the one in use gets more."""

from PySide6.QtWidgets import QWidget

from ui.grid.grid import Grid
from ui.shell.dock import Dock
from ui.shell.workspace import Workspace


def make_room(space: Workspace, page: QWidget) -> None:
    """A page whose columns do not fit becomes a tab of the one beside it, with the width of both.

    Only for a drill's own window, whose layout is not kept.
    """
    docks = [dock for dock in space.docks.values() if dock.on_show and not dock.isFloating()]
    dock = next((each for each in docks if each.isAncestorOf(page)), None)
    if dock is None or not any(map(_overflows, page.findChildren(Grid))):
        return
    if host := next((each for each in docks if each is not dock and _level(each, dock)), None):
        for moved in (dock, *space.tabifiedDockWidgets(dock)):
            space.tabifyDockWidget(host, moved)
        space.show_page(dock.spec.name)


def _overflows(grid: Grid[object]) -> bool:
    return grid.isVisible() and grid.horizontalScrollBar().maximum() > 0


def _level(one: Dock, other: Dock) -> bool:
    return (one.y(), one.height()) == (other.y(), other.height())
