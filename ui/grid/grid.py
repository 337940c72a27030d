"""The grid: a real table view for keyboards and readers, which paints its own rows."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QRect, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractItemView, QApplication, QMenu, QTableView

from terminal.protocol.words import counted
from ui.grid.columns import Column, with_extras
from ui.grid.export import ask_to_export, table_text
from ui.grid.header import Header
from ui.grid.model import GridModel
from ui.grid.painter import RowPainter, Shown, Slot, paint_note
from ui.grid.rows import Rows
from ui.kit import theme
from ui.kit.buttons import perform
from ui.kit.context import REPEAT_SECONDS, Context
from ui.kit.feature import Verb
from ui.kit.menus import add_verb, popup_menu

T = TypeVar("T")

_STILL_SECONDS = 4
_HELD = "Rows held while you point here"
_BUSY = "Sorting and filtering…"


class Grid(QTableView, Generic[T]):
    """Its owner calls `refresh`. `empty` says what would fill it. `sort` is (title, descending).

    Signals carry the row as it was on screen: `picked` when the trader selects it, `pressed_cell`
    with the column's title on a click, and `opened` on Enter or a double click.
    """

    picked = Signal(object)
    pressed_cell = Signal(object, str)
    opened = Signal(object)

    def __init__(
        self,
        context: Context,
        name: str,
        columns: Sequence[Column[T]],
        rows: Rows[T],
        empty: str = "",
        sort: tuple[str, bool] | None = None,
        pixels: int = theme.FONT_PIXELS,
    ) -> None:
        super().__init__()
        self.context, self.name, self.empty = context, name, empty
        self.subjects: Callable[[T], Sequence[object]] = lambda row: (row,)
        """What the verbs of a row's menu act on."""
        self.dimmed: Callable[[T], bool] = lambda _: False
        self.shows_prices = True
        """It greys out when the feed is not live."""
        columns = with_extras(context, name, columns)
        self._second = self._pointed_at = 0.0
        self._counts_down = any(column.counts_down for column in columns)
        self.table = GridModel(columns, rows)
        self.table.setParent(self)
        self._painter = RowPainter(columns, pixels)
        self._shown: dict[str, Shown[T]] = {}
        self._last_press = ("", -1, 0.0)
        self._live = True
        self._note = ""
        self._by_itself = False
        self.header = Header(self.table, context.settings, name, self._painter.digit)
        self.setHorizontalHeader(self.header)
        self.setModel(self.table)
        self.header.restore(sort)
        self.setAccessibleName(name.replace("-", " ").capitalize())
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(12)
        self.verticalHeader().setDefaultSectionSize(pixels + 9)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setMouseTracking(True)
        self.setMinimumSize(80, 44)

    @property
    def current_key(self) -> str | None:
        index = self.currentIndex()
        chosen = index.isValid() and self.selectionModel().isSelected(index)
        return self.table.keys[index.row()] if chosen else None

    @property
    def current(self) -> T | None:
        """The selected row as it is now."""
        return None if (key := self.current_key) is None else self.table.row(key)

    def selected(self) -> list[T]:
        return self._rows([self.table.keys[place] for place in self._selected_places()])

    def all_rows(self) -> list[T]:
        return self._rows(self.table.keys)

    def painted(self, key: str) -> T | None:
        """The row as it is on the screen, if it is."""
        return shown.row if (shown := self._shown.get(key)) else None

    def on_screen(self, key: str) -> T | None:
        """The row as it was last painted."""
        row, shown = self.table.row(key), self._shown.get(key)
        return shown.row if shown and row is not None else row

    def select(self, key: str, centre: bool = False) -> bool:
        """Selects a row without `picked`. Returns whether there is one."""
        if (place := self.table.place(key)) is not None and key != self.current_key:
            self._by_itself = True
            # Not the view's own method, which adds to the selection while Ctrl is down.
            flags = QItemSelectionModel.SelectionFlag
            index = self.table.index(place, self.header.shown()[0])
            self.selectionModel().setCurrentIndex(index, flags.ClearAndSelect | flags.Rows)
            self._by_itself = False
            if centre:
                self.scrollTo(self.currentIndex(), QAbstractItemView.ScrollHint.PositionAtCenter)
        return place is not None

    def filter(self, query: str) -> None:
        self.table.query = query.strip()
        self.rebuild()

    def rebuild(self) -> None:
        """For a change that the trader made to what is listed."""
        self.table.rows.changes()
        self.table.arrange()
        self._shown.clear()
        self.viewport().update()

    def repaint_rows(self) -> None:
        """For cells that change while their rows do not."""
        for shown in self._shown.values():
            shown.stale = True
        self.viewport().update()

    def refresh(self) -> None:
        now = self.context.monotonic()
        if not self.shows_prices and now - self._pointed_at > _STILL_SECONDS:
            # Nothing here can be clicked into a trade, and a forgotten pointer would hide news.
            self.table.held = False
        changed = self.table.refresh(now)
        # Left to Qt's timer, new rows would cost a second paint.
        self.executeDelayedItemsLayout()
        if changed is None:
            self.repaint_rows()
        if self._note != (note := _BUSY if self.table.busy else _HELD * self.table.untidy):
            self._note = note
            self.viewport().update()
        if self._counts_down and self._second != (
            second := self.context.session.now().timestamp() // 0.25
        ):
            self._second = second
            for shown in self._shown.values():
                shown.stale = shown.stale or self._painter.looks_different(shown)
        if self.shows_prices and self._live != self.context.live:
            self._live = self.context.live
            self.viewport().update()
        in_view = self._places_between(0, self.viewport().height() - 1)
        places = {self.table.keys[place]: place for place in in_view}
        self._shown = {key: shown for key, shown in self._shown.items() if key in places}
        for key, shown in self._shown.items():
            shown.stale |= changed is not None and key in changed
            if shown.fade(now) or shown.stale:
                self.viewport().update(self._area(places[key]))

    def copy(self) -> None:
        rows = self.selected() or self.all_rows()
        QApplication.clipboard().setText(table_text(self._columns(), rows, "\t"))
        self.context.shell.announce(f"Copied {counted(len(rows), 'row')}")

    def export(self) -> None:
        ask_to_export(self.context, self.name, self._columns(), self.all_rows())

    def verbs(self, row: T | None) -> list[tuple[Verb, object]]:
        subjects = () if row is None else self.subjects(row)
        return [
            (verb, subject)
            for subject in subjects
            for verb in self.context.verbs
            if verb.subject is not None and isinstance(subject, verb.subject)
        ]

    def menu(self) -> QMenu:
        menu = popup_menu(self)
        for verb, subject in self.verbs(self.current):
            add_verb(menu, self.context, verb, subject)
        menu.addSeparator()
        menu.addAction("Copy\tCtrl+C", self.copy)
        menu.addAction("Export…\tCtrl+E", self.export)
        self.header.add_menus(menu)
        return menu

    def _rows(self, keys: list[str]) -> list[T]:
        return [row for key in keys if (row := self.table.row(key)) is not None]

    def _columns(self) -> list[Column[T]]:
        return [self.table.columns[number] for number in self.header.wanted()]

    def _selected_places(self) -> list[int]:
        """From the ranges: asking Qt for the rows takes seconds when a long list is selected."""
        ranges = self.selectionModel().selection().toList()
        return sorted({at for each in ranges for at in range(each.top(), each.bottom() + 1)})

    def _places_between(self, top: int, bottom: int) -> range:
        first, last, count = self.rowAt(top), self.rowAt(bottom), len(self.table.keys)
        return range(count if first < 0 else first, count if last < 0 else last + 1)

    def _area(self, place: int) -> QRect:
        return QRect(0, self.rowViewportPosition(place), self.viewport().width(), self.rowHeight(0))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), theme.colour("panel"))
            try:
                self._paint(painter, event)
            except Exception as fault:
                self.table.fault = fault

    def _paint(self, painter: QPainter, event: QPaintEvent) -> None:
        table, whole = self.table, self.viewport().rect()
        if not table.keys:
            painter.setPen(theme.colour("muted"))
            text = f"Nothing matches “{table.query}”." if table.query else self.empty
            flags = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value
            painter.drawText(whole.adjusted(20, 0, -20, 0), flags, text)
            return
        numbers = self.header.shown()
        slots = [Slot(at, self.columnViewportPosition(at), self.columnWidth(at)) for at in numbers]
        region, now = event.region(), self.context.monotonic()
        selection = self.selectionModel()
        dirty, top_row = region.boundingRect(), self._area(0)
        for place in self._places_between(dirty.top(), dirty.bottom()):
            if not region.intersects(area := top_row.translated(0, place * top_row.height())):
                continue
            key = table.keys[place]
            row, shown = table.row(key), self._shown.get(key)
            if row is not None and (not shown or shown.stale or list(shown.cells) != numbers):
                shown = self._shown[key] = self._painter.read(row, slots, shown, now)
            if selection.rowIntersectsSelection(place):
                painter.fillRect(area, theme.colour("selection"))
            elif place % 2:
                painter.fillRect(area, theme.colour("stripe"))
            if shown:
                shown.stale = False
                grey = not self._live or row is None or self.dimmed(shown.row)
                self._painter.paint(painter, shown, slots, area, grey)
        if self._note:
            paint_note(painter, self._note, whole)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        for each in selected.toList() + deselected.toList():
            self.viewport().update(self._area(each.top()).united(self._area(each.bottom())))
        if self._by_itself or self.table.moving or len(places := self._selected_places()) != 1:
            return
        if (row := self.on_screen(self.table.keys[places[0]])) is not None:
            self.picked.emit(row)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.MouseMove):
            self.table.held, self._pointed_at = True, self.context.monotonic()
        elif event.type() in (QEvent.Type.Leave, QEvent.Type.Hide):
            self.table.held = False
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        key = self.table.keys[index.row()] if index.isValid() else ""
        row, again = self.on_screen(key), key == self.current_key
        super().mousePressEvent(event)
        if (
            row is not None
            and event.button() == Qt.MouseButton.LeftButton
            and not event.modifiers()
        ):
            if again:
                self.picked.emit(row)
            if not (self.shows_prices and self._accidental(key, index.column())):
                self.pressed_cell.emit(row, self.table.columns[index.column()].title)

    def _accidental(self, key: str, column: int) -> bool:
        """The tail of a click on a menu, or on this cell, where my fill has left a worse price."""
        now, last = self.context.monotonic(), self._last_press
        self._last_press = (key, column, now)
        again = last[:2] == (key, column) and now - last[2] < REPEAT_SECONDS
        return again or self.context.just_uncovered

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and (row := self.on_screen(self.table.keys[index.row()])) is not None:
            self.opened.emit(row)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # The hand is on the keyboard, so a pointer left lying here holds nothing.
        self.table.held = False
        row = self.on_screen(self.current_key or "")
        pressed = QKeySequence(event.keyCombination())
        verbs = [each for each in self.verbs(row) if each[0].key and pressed == each[0].key]
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif self.current_key is None and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.selectRow(max(0, self.currentIndex().row()))
        elif not verbs and event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif verbs and not event.isAutoRepeat():
            perform(self.context, *verbs[0])
        elif row is not None and not event.isAutoRepeat():
            self.opened.emit(row)

    def keyboardSearch(self, search: str) -> None:
        """Letters are verbs here, so a stray one must not move the selection."""

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu().popup(event.globalPos())

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        """Qt would shift the pixels, and with them the note and the marks of cut figures."""
        super().scrollContentsBy(dx, dy)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # Spares the widgets beneath from painting. Set here, since the style sheet resets it.
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.header.fit(self.viewport().width())
