"""A grid's column headings: sorting, widths, order and choice of columns, all remembered."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec import Struct
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QMenu

from terminal.client.settings import Settings
from ui.grid.model import GridModel
from ui.grid.painter import PADDING

_MOST_STRETCH = 1.3
_MOST_SQUEEZE = 0.94
_MOST_GIVEN = 0.15
"""The share of its width that a growing column gives up to save a scroll bar."""
_SENTENCE_DIGITS = 24
"""A growing column as wide as this holds sentences, and takes all the spare width."""


class _Chosen(Struct):
    """By title, so that it survives an upgrade that adds or drops a column."""

    order: list[str] = []
    shown: dict[str, bool] = {}
    widths: dict[str, int] = {}
    sort: tuple[str, bool] | None = None


class Header(QHeaderView):
    def __init__(self, model: GridModel[Any], settings: Settings, name: str, digit: float) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.sortable = True
        self.fills = False
        """Stretch to the whole width, however wide that is."""
        self._model, self._settings, self._digit = model, settings, digit
        self._key = f"columns/{name}"
        self._titles = [column.title for column in model.columns]
        self._chosen = settings.get(self._key, _Chosen, _Chosen())
        self._default_sort: tuple[str, bool] | None = None
        self._arranging = False
        self._room = 0
        self.setSectionsMovable(True)
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(16)
        self.sectionClicked.connect(self._sort_by)
        self.sectionMoved.connect(self._moved)
        self.sectionResized.connect(self._resized)

    def restore(self, default_sort: tuple[str, bool] | None) -> None:
        self._default_sort, self._arranging = default_sort, True
        order = [title for title in self._chosen.order if title in self._titles]
        for place, title in enumerate(self._titles):
            if title not in order:
                order.insert(place, title)
        for place, title in enumerate(order):
            self.moveSection(self.visualIndex(self._titles.index(title)), place)
        self._arranging = False
        sort = self._chosen.sort or default_sort
        known = sort is not None and sort[0] in self._titles
        self._model.sorting = (self._titles.index(sort[0]), sort[1]) if sort and known else None
        self._model.arrange()
        self.fit(self._room)
        self.viewport().update()

    def shown(self) -> list[int]:
        """Columns from left to right."""
        numbers = (self.logicalIndex(place) for place in range(self.count()))
        return [number for number in numbers if not self.isSectionHidden(number)]

    def wanted(self) -> list[int]:
        """The same, with those that only gave way for lack of width."""
        columns, choice = self._model.columns, self._chosen.shown
        numbers = (self.logicalIndex(place) for place in range(self.count()))
        return [at for at in numbers if choice.get(columns[at].title, not columns[at].hidden)]

    def fit(self, room: int) -> None:
        """Shares out the width. It never looks at the contents, which would be slow and jumpy."""
        self._room, columns = room, self._model.columns
        widths = {at: self._chosen.widths.get(self._titles[at]) for at in self._fitting(room)}
        free = {at: self._natural(at) for at, width in widths.items() if width is None}
        spare = room - sum(filter(None, widths.values()))
        scale = max(_MOST_SQUEEZE, spare / (sum(free.values()) or 1))
        growing = [number for number in free if columns[number].grows]
        if any(columns[number].width >= _SENTENCE_DIGITS for number in growing):
            scale = min(scale, 1)
        elif not self.fills:
            scale = min(scale, _MOST_STRETCH)
        left = spare - sum(int(width * scale) for width in free.values())
        if -left > _MOST_GIVEN * sum(free[number] for number in growing):
            left = 0
        self._arranging = True
        for number in range(len(columns)):
            self.setSectionHidden(number, number not in widths)
        for number, width in widths.items():
            extra = left // len(growing) if number in growing else 0
            self.resizeSection(number, width or int(free[number] * scale) + extra)
        self._arranging = False

    def add_menus(self, menu: QMenu) -> None:
        choices = menu.addMenu("Columns")
        for number, title in enumerate(self._titles):
            _add(choices, title, not self.isSectionHidden(number), partial(self._toggle, number))
        choices.addSeparator()
        choices.addAction("Reset columns", self._reset)
        if self.sortable:
            sorts, sorting = menu.addMenu("Sort by"), self._model.sorting
            for number in self.shown():
                on = sorting is not None and sorting[0] == number
                _add(sorts, self._titles[number], on, partial(self._sort_by, number))

    def selectionChanged(self, *_: object) -> None:
        """Headings do not show the selection, so they need not be painted again for it."""

    def currentChanged(self, *_: object) -> None:
        """Nor the current cell."""

    def _natural(self, number: int) -> float:
        title = self.fontMetrics().horizontalAdvance(self._titles[number]) / _MOST_SQUEEZE
        return max(self._model.columns[number].width * self._digit, title) + 2 * PADDING

    def _fitting(self, room: int) -> list[int]:
        """A column that the trader asked for never gives way."""
        columns, numbers = self._model.columns, self.wanted()
        for rank in sorted({column.spare for column in columns if column.spare}):
            widths = (
                self._chosen.widths.get(self._titles[at], self._natural(at)) for at in numbers
            )
            if sum(widths) * _MOST_SQUEEZE > room > 0:
                numbers = [
                    at
                    for at in numbers
                    if columns[at].spare != rank or self._titles[at] in self._chosen.shown
                ]
        return numbers

    def _sort_by(self, number: int) -> None:
        """Ascending, then descending, then the page's own order."""
        if self.sortable:
            title, sorting = self._titles[number], self._model.sorting
            if sorting is None or sorting[0] != number:
                self._chosen.sort = (title, False)
            elif self._default_sort and self._default_sort[0] == title:
                self._chosen.sort = (title, not sorting[1])
            else:
                self._chosen.sort = None if sorting[1] else (title, True)
            self._apply()

    def _toggle(self, number: int) -> None:
        if self.shown() != [number]:
            self._chosen.shown[self._titles[number]] = self.isSectionHidden(number)
            self._apply()

    def _reset(self) -> None:
        self._chosen = _Chosen()
        self._apply()

    def _apply(self) -> None:
        self._settings.put(self._key, self._chosen)
        self.restore(self._default_sort)

    def _moved(self) -> None:
        if not self._arranging:
            self._chosen.order = [self._titles[self.logicalIndex(at)] for at in range(self.count())]
            self._settings.put(self._key, self._chosen)

    def _resized(self, number: int, _: int, width: int) -> None:
        if not self._arranging and width:
            self._chosen.widths[self._titles[number]] = width
            self._settings.put(self._key, self._chosen)


def _add(menu: QMenu, title: str, on: bool, run: Callable[[], None]) -> None:
    action = menu.addAction(title, run)
    action.setCheckable(True)
    action.setChecked(on)
