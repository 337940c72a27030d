"""What was understood of a file, and what was skipped, for one kind of import."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Generic, TypeVar, cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from terminal.files.reading import Choices, Reading
from terminal.files.table import Skipped
from terminal.protocol.words import counted
from ui.files.corrections import Answers, ColumnChoices
from ui.files.target import Target
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import FilterField
from ui.kit.widgets import Label, column, framed, row, scrolling, toolbar

T = TypeVar("T")


class FixedRows(Generic[T]):
    """Rows that change only when the file is read again."""

    def __init__(self) -> None:
        self.rows: dict[str, T] = {}

    def keys(self) -> Iterable[str]:
        return self.rows

    def row(self, key: str) -> T | None:
        return self.rows.get(key)

    def changes(self) -> set[str]:
        return set()


class Preview(QWidget, Generic[T]):
    def __init__(self, target: Target[T]) -> None:
        super().__init__()
        self.target, context = target, target.context
        self.reading: Reading[T] | None = None
        self.columns, self.answers = ColumnChoices(target.subject.fields), Answers()
        self._taken, self._skipped = FixedRows[tuple[int, T]](), FixedRows[Skipped]()
        number: Column[tuple[int, T]] = _row_number()
        name = f"import-{target.title.lower().replace(' ', '-')}"
        self.taken = Grid(context, name, [number, *map(_of_value, target.columns())], self._taken)
        causes: list[Column[Skipped]] = [
            _row_number(),
            Column("Name", 30, lambda row: row.name),
            Column("Cause", 50, lambda row: row.cause, tone="warning", grows=True),
        ]
        self.skipped = Grid(context, "import-skipped", causes, self._skipped)
        self._counts = Label(look="strong"), Label(look="strong")
        grids = QSplitter(Qt.Orientation.Vertical)
        self._grids: list[Grid[Any]] = [self.taken, self.skipped]
        for grid, count in zip(self._grids, self._counts, strict=True):
            grid.shows_prices = False
            grids.addWidget(framed(column(toolbar(count, None, FilterField(grid)), grid, gap=0)))
        grids.setChildrenCollapsible(False)
        grids.setSizes([300, 200])
        form = scrolling(column(self.columns))
        form.setFixedWidth(self.columns.sizeHint().width() + 14)
        right = column(self.answers, grids, gap=8)
        right.setStretch(1, 1)
        self.setLayout(row(form, right, gap=10))
        self.show_reading(None)

    @property
    def choices(self) -> Choices:
        return Choices(dict(self.columns.chosen), dict(self.answers.given))

    def forget_choices(self) -> None:
        self.columns.chosen.clear()
        self.answers.given.clear()

    def show_reading(self, reading: Reading[T] | None) -> None:
        self.reading = reading
        taken, skipped = (reading.taken, reading.skipped) if reading else ({}, [])
        self.columns.show_reading(reading)
        self.answers.show_reading(reading)
        self._taken.rows = {str(number): (number, value) for number, value in taken.items()}
        self._skipped.rows = {str(each.number): each for each in skipped}
        if reading and not reading.missing:
            self.taken.empty, self.skipped.empty = "No row can be imported.", "No row was skipped."
        else:
            self.taken.empty = self.target.hint
            self.skipped.empty = "Each skipped row is listed here, with its cause."
        self._counts[0].say(f"Understood: {counted(len(taken), self.target.noun)}")
        self._counts[1].say(f"Skipped: {counted(len(skipped), 'row')}")
        for grid in self._grids:
            grid.rebuild()

    def refresh(self) -> None:
        self.taken.refresh()
        self.skipped.refresh()


def _row_number() -> Column[Any]:
    return col.number("Row", lambda row: row[0], width=5, tone="muted")


def _of_value(each: Column[T]) -> Column[tuple[int, T]]:
    """The same column, for a value with its row number."""
    tone = each.tone
    changes: dict[str, Any] = {
        "value": lambda row: each.value(row[1]),
        "tone": tone if isinstance(tone, str) else lambda row: tone(row[1]),
    }
    return cast(Column[tuple[int, T]], replace(each, **changes))
