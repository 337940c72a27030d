"""Sorts and filters rows by value. The grid paints from it; keyboards and readers ask it."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from terminal.client.finding import matches
from ui.grid.columns import Column
from ui.grid.rows import Rows
from ui.kit.widgets import tooltip

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_RESORT_SECONDS = 1.0
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class GridModel(QAbstractTableModel, Generic[T]):
    """While `held`, no row moves: new ones join the end, and ones that left keep their place."""

    def __init__(self, columns: Sequence[Column[T]], rows: Rows[T]) -> None:
        super().__init__()
        self.columns, self.rows = columns, rows
        self.keys: list[str] = []
        self.places: dict[str, int] = {}
        self.members: set[str] = set()
        self.sorting: tuple[int, bool] | None = None
        """The column, and whether it is descending."""
        self.query = ""
        self.words: Callable[[T], str] = self._still_text
        """What the filter looks through."""
        self.held = False
        self.untidy = False
        """Rows came or went while it was held."""
        self._resort_at: float | None = None

    def row(self, key: str) -> T | None:
        return self.rows.row(key) if key in self.members else None

    def refresh(self, now: float) -> set[str] | None:
        """Returns the ids to paint again, or `None` for all."""
        changed = self.rows.changes()
        if changed is None or any(self._passes(key) != (key in self.members) for key in changed):
            self.arrange(keep_places=self.held)
        elif changed and self.sorting and self._resort_at is None:
            self._resort_at = now + _RESORT_SECONDS
        due = self._resort_at is not None and now >= self._resort_at
        if (due or self.untidy) and not self.held:
            self.arrange()
        return changed

    def arrange(self, keep_places: bool = False) -> None:
        wanted = [key for key in self.rows.keys() if self._passes(key)]  # noqa: SIM118
        self.members = set(wanted)
        if self.sorting:
            wanted = self._sorted(wanted, *self.sorting)
        order = wanted
        if keep_places:
            order = self.keys + [key for key in wanted if key not in self.places]
        self.untidy, self._resort_at = order != wanted, None
        if order != self.keys:
            self._move_to(order)

    def _passes(self, key: str) -> bool:
        row = self.rows.row(key)
        return row is not None and (not self.query or matches(self.query, self.words(row)))

    def _still_text(self, row: T) -> str:
        return " ".join(column.text(row) for column in self.columns if not column.live)

    def _sorted(self, keys: list[str], column: int, descending: bool) -> list[str]:
        """Blanks go last either way. Ties keep the source's order, reversed if descending."""
        value, values = self.columns[column].value, {}
        for key in keys:
            if (row := self.rows.row(key)) is not None and (found := value(row)) is not None:
                values[key] = found.casefold() if isinstance(found, str) else found
        order = sorted(values, key=values.__getitem__)
        return (order[::-1] if descending else order) + [key for key in keys if key not in values]

    def _move_to(self, order: list[str]) -> None:
        """Grows, reorders, then shrinks, so that a selection stays with its ids."""
        staying = set(order)
        if arriving := [key for key in order if key not in self.places]:
            self.beginInsertRows(_ROOT, len(self.keys), len(self.keys) + len(arriving) - 1)
            self.keys = self.keys + arriving
            self.endInsertRows()
        self.layoutAboutToBeChanged.emit()
        old, self.keys = self.keys, order + [key for key in self.keys if key not in staying]
        self.places = {key: place for place, key in enumerate(order)}
        indexes = self.persistentIndexList()
        moved = [self.index(self.places.get(old[at.row()], -1), at.column()) for at in indexes]
        self.changePersistentIndexList(indexes, moved)
        self.layoutChanged.emit()
        if len(self.keys) > len(order):
            self.beginRemoveRows(_ROOT, len(order), len(self.keys) - 1)
            self.keys = order
            self.endRemoveRows()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        row = self.row(self.keys[index.row()]) if index.isValid() else None
        column = self.columns[index.column()]
        text = "" if row is None else column.text(row).strip()
        if role == Qt.ItemDataRole.DisplayRole:
            return text
        return tooltip(text) if len(text) > column.width else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == Qt.ItemDataRole.DisplayRole:
            if self.sorting is None or self.sorting[0] != section:
                return column.title
            arrow = "▾" if self.sorting[1] else "▴"
            return f"{arrow}{column.title}" if column.right else f"{column.title} {arrow}"
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _RIGHT if column.right else _LEFT
        return tooltip(column.help) or None if role == Qt.ItemDataRole.ToolTipRole else None
