"""A named set of docked pages."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise

from msgspec import Struct
from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QTabBar, QTabWidget

from terminal.protocol.directory import Listing
from ui.kit import theme
from ui.kit.context import Context
from ui.kit.feature import Layout, PageSpec, Split, WorkspaceSpec
from ui.shell.dock import Dock
from ui.shell.tab_drag import TabDrag

_AREA = Qt.DockWidgetArea.LeftDockWidgetArea
_SIZING_TICKS = 4
_TALL_PIXELS = 900
_DIRECTIONS = {"across": Qt.Orientation.Horizontal, "down": Qt.Orientation.Vertical}


class _Saved(Struct):
    """`state` is Qt's own layout of `pages`, which holds no code."""

    pages: list[str]
    state: bytes


def pages_of(layout: Layout) -> Iterator[str]:
    if isinstance(layout, Split):
        for _, part in layout.parts:
            yield from pages_of(part)
    else:
        yield from layout


class Workspace(QMainWindow):
    def __init__(
        self, context: Context, spec: WorkspaceSpec, pages: Mapping[str, PageSpec]
    ) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setAccessibleName(f"{spec.title} workspace")
        options = QMainWindow.DockOption
        # Not GroupedDragging: with it Qt crashes when one floating page is dragged over another.
        self.setDockOptions(options.AllowNestedDocks | options.AllowTabbedDocks)
        self._tab_drag = TabDrag(self)
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        self.context, self.spec, self._pages = context, spec, pages
        self.docks: dict[str, Dock] = {}
        self._key = f"layout/{context.firm}/{spec.name}"
        self._layout = self._with_pinned(spec.layout, set(pages_of(spec.layout)))
        self._standard = set(pages_of(self._layout))
        self.typing_on: Listing | None = None
        """The bond that was selected when the trader left with the keyboard in a field."""
        self._arranged = False
        self._unsized_ticks = 0

    def has(self, name: str) -> bool:
        return name in self.docks or name in self._standard

    def arrange(self) -> None:
        """Once the workspace has a size to share out."""
        if self._arranged:
            return
        self._arranged = True
        window = self.window()
        height = window.screen().size().height() if window.isMaximized() else window.height()
        if self.spec.compact and height < _TALL_PIXELS:
            self._layout = self._with_pinned(self.spec.compact, set(pages_of(self.spec.compact)))
        standard = list(pages_of(self._layout))
        if standard:
            self.addDockWidget(_AREA, self._dock(standard[0]))
            self._split(self._layout)
        saved = self.context.settings.get(self._key, _Saved, _Saved([], b""))
        for name in saved.pages:
            if name in self._pages and name not in self.docks:
                self.addDockWidget(_AREA, self._dock(name))
        if saved.state and self.restoreState(QByteArray(saved.state)):
            for name in standard:
                if name not in saved.pages:
                    self._put_beside(self.docks[name], self._neighbours(name))
            self.gather()
        else:
            self._unsized_ticks = _SIZING_TICKS
            for dock in self.docks.values():
                dock.show()
            self._raise_firsts(self._layout)

    def save(self) -> None:
        if self._arranged and not self._unsized_ticks:
            state = bytes(self.saveState().data())
            self.context.settings.put(self._key, _Saved(list(self.docks), state))

    def forget(self) -> None:
        self._arranged = False
        self.context.settings.put(self._key, None)

    def show_page(self, name: str) -> Dock:
        self.arrange()
        if name not in self.docks:
            self._put_beside(self._dock(name), self._pages[name].beside)
        dock = self.docks[name]
        dock.show()
        if layout := self.layout():
            layout.activate()
        dock.raise_()
        return dock

    def gather(self) -> None:
        """Docks any page that floats where there is no longer a monitor."""
        screens = [screen.availableGeometry() for screen in QGuiApplication.screens()]
        for dock in self.docks.values():
            grip = dock.geometry().adjusted(20, 0, -20, 24 - dock.height())
            if dock.isFloating() and not any(grip.intersects(each) for each in screens):
                dock.setFloating(False)

    def tick(self, most_pages: int | None = None) -> None:
        if self._unsized_ticks and self.isVisible():
            # Pages are built as they are seen, and each one moves the dividers a little.
            self._unsized_ticks -= 1
            self._share_out(self._layout, self.width(), self.height())
        # A page may open another while it refreshes.
        for dock in list(self.docks.values())[:most_pages]:
            dock.tick()

    def dress(self, waiting: Counter[str]) -> None:
        if not any(dock.isVisible() for dock in self.docks.values()):
            return
        for name, dock in self.docks.items():
            tabbed = any(not other.isHidden() for other in self.tabifiedDockWidgets(dock))
            dock.dress(tabbed, waiting[name])
        for bar in self.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if bar.elideMode() != Qt.TextElideMode.ElideNone:
                bar.setElideMode(Qt.TextElideMode.ElideNone)
                bar.setAccessibleName("Pages")
                bar.installEventFilter(self._tab_drag)

    def createPopupMenu(self) -> QMenu:
        """The right-click menu of a tab or a title. Qt shows it without blocking."""
        menu = QMenu(self)
        bar = self.childAt(self.mapFromGlobal(self.cursor().pos()))
        if isinstance(bar, QTabBar):
            title = bar.tabText(bar.tabAt(bar.mapFromGlobal(self.cursor().pos())))
            for dock in self.docks.values():
                if dock.windowTitle() == title:
                    menu.addAction(f"Float {title}", dock.toggle_floating)
                    menu.addAction(f"Close {title}", dock.close)
        return menu

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._unsized_ticks:
            self._unsized_ticks = _SIZING_TICKS

    def paintEvent(self, event: QPaintEvent) -> None:
        if all(dock.isHidden() or dock.isFloating() for dock in self.docks.values()):
            with QPainter(self) as painter:
                painter.setPen(theme.colour("muted"))
                hint = "Add pages from the Pages menu, or press Ctrl+K."
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, hint)

    def _dock(self, name: str) -> Dock:
        if name not in self.docks:
            self.docks[name] = Dock(self.context, self._pages[name])
        return self.docks[name]

    def _with_pinned(self, layout: Layout, named: set[str]) -> Layout:
        """Less the pages that this firm does not have, and with those that ask to be there."""
        if isinstance(layout, Split):
            parts = [(share, self._with_pinned(part, named)) for share, part in layout.parts]
            return Split(layout.direction, tuple(part for part in parts if any(pages_of(part[1]))))
        pinned = [
            spec.name
            for spec in self._pages.values()
            if spec.pinned
            and spec.name not in named
            and next((name for name in spec.beside if name in named), None) in layout
        ]
        return (*(name for name in layout if name in self._pages), *pinned)

    def _split(self, layout: Layout) -> None:
        """Its first page is in place, and holds the room for all of it."""
        if isinstance(layout, Split):
            firsts = [self._first(part) for _, part in layout.parts]
            for before, after in pairwise(firsts):
                self.splitDockWidget(before, after, _DIRECTIONS[layout.direction])
            for _, part in layout.parts:
                self._split(part)
        else:
            for name in layout[1:]:
                self.tabifyDockWidget(self._dock(layout[0]), self._dock(name))

    def _raise_firsts(self, layout: Layout) -> None:
        if isinstance(layout, Split):
            for _, part in layout.parts:
                self._raise_firsts(part)
        elif layout:
            if arrangement := self.layout():
                arrangement.activate()
            self.docks[layout[0]].raise_()

    def _share_out(self, layout: Layout, width: float, height: float) -> None:
        if isinstance(layout, Split):
            across = layout.direction == "across"
            unit = (width if across else height) / sum(share for share, _ in layout.parts)
            for share, part in layout.parts:
                size = (share * unit, height) if across else (width, share * unit)
                self._share_out(part, *size)
        else:
            front = [dock for name in layout if (dock := self.docks[name]).on_show][:1]
            for direction, length in zip(_DIRECTIONS.values(), (width, height), strict=True):
                self.resizeDocks(front, [int(length)] * len(front), direction)

    def _first(self, layout: Layout) -> Dock:
        return self._dock(next(pages_of(layout)))

    def _neighbours(self, name: str, layout: Layout | None = None) -> tuple[str, ...]:
        layout = self._layout if layout is None else layout
        if isinstance(layout, Split):
            return tuple(each for _, part in layout.parts for each in self._neighbours(name, part))
        return (*layout, *self._pages[name].beside) if name in layout else ()

    def _put_beside(self, dock: Dock, names: tuple[str, ...]) -> None:
        docked = [
            other
            for other in self.docks.values()
            if other is not dock and not other.isHidden() and not other.isFloating()
        ]
        hosts = [self.docks[name] for name in names if self.docks.get(name) in docked]
        if hosts or len(docked) > 3:
            host = hosts[0] if hosts else max(docked, key=lambda each: each.width() * each.height())
            self.tabifyDockWidget(host, dock)
            host.raise_()
        else:
            self.addDockWidget(_AREA, dock, Qt.Orientation.Horizontal)
