"""The shared grid, with a cell cursor and an editor that opens in place."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QItemSelectionModel, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent

from terminal.protocol.refusals import Refused
from ui.grid.grid import Grid
from ui.grid.rows import Rows
from ui.kit import theme
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.widgets import restyle
from ui.making.actions import is_maker
from ui.making.desk import SHEET
from ui.making.lines import FIELDS, SheetLine, sheet_columns, text_of

_EMPTY = "The sheet is empty. Type a bond or a class into “Add bonds” above"
_EDITOR_PIXELS = 72
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class CellEditor(Field):
    left = Signal()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.left.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Only Enter applies a cell, so a half-typed price never trades."""
        super().focusOutEvent(event)
        if event.reason() not in (
            Qt.FocusReason.ActiveWindowFocusReason,
            Qt.FocusReason.PopupFocusReason,
        ):
            self.left.emit()


class SheetGrid(Grid[SheetLine]):
    """`apply` takes the rows' keys, a field and the text. It raises `Refused` to keep the cell."""

    refused = Signal(str)
    choosing = Signal()

    def __init__(
        self, context: Context, rows: Rows[SheetLine], apply: Callable[[list[str], str, str], None]
    ) -> None:
        allocation = ", or press F11 to quote your allocation" if is_maker(context.me) else ""
        super().__init__(context, SHEET, sheet_columns(context), rows, f"{_EMPTY}{allocation}.")
        self.title = "Level"
        """The column of the cell cursor."""
        self._apply = apply
        self._editing: tuple[str, list[str]] | None = None
        self.editor = CellEditor("Cell")
        self.editor.setParent(self.viewport())
        self.editor.setStyleSheet("padding: 0 3px; border-radius: 0")
        self.editor.hide()
        self.editor.submitted.connect(self._submit)
        self.editor.left.connect(self._close)
        self.pressed_cell.connect(lambda _, title: self.point_at(title))

    def chosen(self) -> list[str]:
        return [line.row.key for line in self.selected()]

    def point_at(self, title: str) -> None:
        if title in FIELDS:
            self.title = title
            self.viewport().update()

    def edit_cell(self, first: str | None = None) -> None:
        """What is typed goes to every selected row. `first` is the key that began it."""
        if (line := self.current) is None or not self.cell_area().isValid():
            return
        if (field := FIELDS[self.title]) == "reference":
            self.choosing.emit()
            return
        self._editing = (line.row.key, self.chosen())
        right = Qt.AlignmentFlag.AlignRight
        self.editor.setAlignment(Qt.AlignmentFlag.AlignLeft if field == "benchmark" else right)
        self.editor.setAccessibleName(f"{self.title} of {self.context.bond_name(line.isin)}")
        self.editor.setText(text_of(self.context, line, field) if first is None else first)
        restyle(self.editor, "wrong", False)
        self._place_editor()
        self.editor.show()
        self.editor.setFocus()
        if first is None:
            self.editor.selectAll()

    def reveal_column(self, title: str) -> None:
        """One that gave way for lack of width comes back while it is edited."""
        self.setColumnHidden(self._number(title), False)
        self.setColumnWidth(self._number(title), max(110, self.columnWidth(self._number(title))))
        self.point_at(title)

    def cell_area(self) -> QRect:
        key = self._editing[0] if self._editing else self.current_key
        if (place := self.table.places.get(key or "")) is None:
            return QRect()
        return self.visualRect(self.table.index(place, self._number(self.title)))

    def refresh(self) -> None:
        self.table.held |= self._editing is not None
        super().refresh()
        if self._editing and not self.cell_area().isValid():
            self._close()
        elif self._editing:
            self._place_editor()

    def _place_editor(self) -> None:
        area = self.cell_area()
        area.setLeft(min(area.left(), area.right() - _EDITOR_PIXELS))
        self.editor.setGeometry(area)

    def _number(self, title: str) -> int:
        return [column.title for column in self.table.columns].index(title)

    def _step(self, by: int) -> None:
        titles = [self.table.columns[number].title for number in self.header.shown()]
        if titles := [title for title in titles if title in FIELDS]:
            at = titles.index(self.title) + by if self.title in titles else 0
            self.point_at(titles[max(0, min(at, len(titles) - 1))])
            index = self.table.index(self.currentIndex().row(), self._number(self.title))
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.NoUpdate)

    def _begins_entry(self, text: str) -> bool:
        """Elsewhere letters are verbs, but the B of `bund` must not buy."""
        field = FIELDS[self.title]
        if field == "benchmark":
            return text.isalnum()
        return field != "reference" and text != "" and text in "0123456789.,+-"

    def _submit(self) -> None:
        if self._editing:
            key, chosen = self._editing
            field = FIELDS[self.title]
            # One price is never right for two bonds.
            try:
                self._apply([key] if field in ("bid", "ask") else chosen, field, self.editor.text())
            except Refused as refused:
                restyle(self.editor, "wrong", True)
                self.refused.emit(str(refused))
            else:
                self._close()

    def _close(self) -> None:
        if self._editing:
            self._editing, self.table.held = None, False
            if self.editor.hasFocus():
                self.setFocus()
            self.editor.hide()
            self.refused.emit("")

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if (area := self.cell_area()).isValid():
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour("accent" if self.hasFocus() else "faint"))
                painter.drawRect(area.adjusted(0, 0, -1, -1))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and self.table.columns[index.column()].title in FIELDS:
            self.edit_cell()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            self.viewport().update()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, text = event.key(), event.text()
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if self._editing:
            return
        if plain and key in _STEPS:
            self._step(_STEPS[Qt.Key(key)])
        elif plain and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not event.isAutoRepeat():
                self.edit_cell()
        elif self._begins_entry(text):
            self.edit_cell(text)
        else:
            super().keyPressEvent(event)
