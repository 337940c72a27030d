"""Sorts and filters rows by value. The grid paints from it; keyboards and readers ask it."""

from collections.abc import Callable, Iterator, KeysView, Sequence
from itertools import compress, count, filterfalse, islice
from math import inf
from time import monotonic
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, QTimer

from terminal.client.finding import matches
from terminal.client.view import Changes
from ui.grid.columns import Column
from ui.grid.ranking import Ranking
from ui.grid.rows import Rows
from ui.kit.widgets import tooltip

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_RESORT_SECONDS = 1.0
_FIRST_SLICE_SECONDS, _SLICE_SECONDS = 0.015, 0.005
_SHORT, _LONG = 20, 1000
_MOST_ADDED, _MOST_COMPARED = 2000, 50
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class GridModel(QAbstractTableModel, Generic[T]):
    """While `held`, no row moves: new ones join the end, and ones that left keep their place.

    A long sorted list is ranked a slice at a time, and its old order shows until that is done.
    """

    def __init__(self, columns: Sequence[Column[T]], rows: Rows[T]) -> None:
        super().__init__()
        self.columns, self.rows = columns, rows
        self.keys: list[str] = []
        self.sorting: tuple[int, bool] | None = None
        """The column, and whether it is descending."""
        self.query = ""
        self.words: Callable[[T], str] = self._still_text
        """What the filter looks through."""
        self.steady = False
        """Rows come, go and change their words only when their source says that any may have."""
        self.held = False
        self.untidy = False
        """Rows came or went while it was held."""
        self.moving = False
        """Set while rows move, so that the view can tell that from the trader's selecting."""
        self.fault: Exception | None = None
        """Met between ticks, and raised from `refresh`, where the window contains it."""
        self._still = [column for column in columns if not column.live]
        self._ranking = Ranking(self._find)
        self._next: tuple[Ranking[T], Iterator[None]] | None = None
        self._unranked = Changes()
        self._lingering: set[str] = set()
        """Rows that left while it was held."""
        self._places: dict[str, int] | None = None
        self._resort_at: float | None = None
        self._slices = QTimer(self, interval=0)
        self._slices.timeout.connect(self._continue)

    @property
    def members(self) -> KeysView[str]:
        return self._ranking.values.keys()

    @property
    def places(self) -> dict[str, int]:
        if self._places is None:
            self._places = dict(zip(self.keys, count()))
        return self._places

    @property
    def busy(self) -> bool:
        return self._next is not None

    def row(self, key: str) -> T | None:
        return self.rows.row(key) if key in self._ranking.values else None

    def place(self, key: str) -> int | None:
        """An id that is not there yet may be in the ranking under way, so that is finished."""
        if self.busy and key not in self.members and self.rows.row(key) is not None:
            self._rank(inf, self.held)
        return self.keys.index(key) if key in self.members or key in self._lingering else None

    def refresh(self, now: float) -> set[str] | None:
        """Returns the ids to paint again, or `None` for all."""
        if fault := self.fault:
            self.fault = None
            raise fault
        self._unranked.note(changed := self.rows.changes())
        if not self.busy:
            self._follow(self._unranked.take(), now)
        if not (self.busy or self.held):
            if self._resort_at is not None and now >= self._resort_at:
                self.arrange()
            elif self.untidy:
                self._show([], keep_places=False)
        return changed

    def arrange(self, keep_places: bool = False) -> None:
        keys = list(self.rows.keys())
        column, descending = self.sorting or (None, False)
        value = None if column is None else self.columns[column].value
        ranking = Ranking(self._find, value, descending)
        self._next, self._resort_at = (ranking, ranking.fill(keys, self.members)), None
        self._unranked.take()
        self._rank(_FIRST_SLICE_SECONDS if value and len(keys) > _LONG else inf, keep_places)

    def _follow(self, changed: set[str] | None, now: float) -> None:
        if changed is None or (len(changed) > _MOST_ADDED and not self.steady):
            self.arrange(self.held)
            return
        ranking, members = self._ranking, self._ranking.values
        if self.sorting and self._resort_at is None:
            listed = changed & members.keys()
            if len(listed) > _MOST_COMPARED or any(map(ranking.has_moved, listed)):
                self._resort_at = now + _RESORT_SECONDS
        if self.steady:
            return
        crossing = [key for key in changed if (self._find(key) is None) == (key in members)]
        if not crossing:
            return
        if self.sorting and len(members) > _SHORT and members.keys().isdisjoint(crossing):
            on_top = ranking.add(crossing := sorted(crossing))
            if on_top and not (self.held or self.untidy):
                self._insert(0, on_top)
            else:
                self._show(crossing, self.held)
        else:
            self.arrange(self.held)

    def _continue(self) -> None:
        try:
            self._rank(_SLICE_SECONDS, self.held)
        except Exception as fault:
            self.fault = fault

    def _rank(self, seconds: float, keep_places: bool) -> None:
        assert self._next
        (ranking, steps), self._next = self._next, None
        self._slices.stop()
        end = monotonic() + seconds
        for _ in steps:
            if monotonic() > end:
                self._next = (ranking, steps)
                self._slices.start()
                return
        self._ranking = ranking
        self._show(ranking.newcomers, keep_places)

    def _find(self, key: str) -> T | None:
        row = self.rows.row(key)
        passes = row is not None and (not self.query or matches(self.query, self.words(row)))
        return row if passes else None

    def _still_text(self, row: T) -> str:
        return " ".join([column.text(row) for column in self._still])

    def _show(self, added: list[str], keep_places: bool) -> None:
        """Grows, reorders, then shrinks, so that a selection stays with its ids."""
        order, self.moving = self._ranking.order(), True
        if arriving := list(filterfalse(self._lingering.__contains__, added)):
            if not keep_places and order[len(arriving) :] == self.keys:
                self._insert(0, order[: len(arriving)])
            else:
                self._insert(len(self.keys), arriving)
        if not keep_places and order != self.keys:
            self._move_to(order)
        some_left = len(self.keys) > len(order)
        self._lingering = set(self.keys).difference(order) if some_left else set()
        self.untidy, self.moving = keep_places and order != self.keys, False

    def _insert(self, place: int, keys: list[str]) -> None:
        """In place: copying a long list would cost more than all else in a tick."""
        moving, self.moving = self.moving, True
        self.beginInsertRows(_ROOT, place, place + len(keys) - 1)
        self.keys[place:place], self._places = keys, None
        self.endInsertRows()
        self.moving = moving

    def _move_to(self, order: list[str]) -> None:
        self.layoutAboutToBeChanged.emit()
        old, indexes = self.keys, self.persistentIndexList()
        tracked = [old[index.row()] for index in indexes]
        found = compress(count(), map(set(tracked).__contains__, order)) if tracked else ()
        places = {order[place]: place for place in islice(found, len(set(tracked)))}
        # The tail only keeps the count of rows until Qt has been told that they go.
        self.keys, self._places = order + old[len(order) :], None
        moved = [
            self.createIndex(places[key], index.column()) if key in places else _ROOT
            for key, index in zip(tracked, indexes, strict=True)
        ]
        self.changePersistentIndexList(indexes, moved)
        self.layoutChanged.emit()
        if len(old) > len(order):
            self.beginRemoveRows(_ROOT, len(order), len(old) - 1)
            self.keys, self._places = order, None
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
