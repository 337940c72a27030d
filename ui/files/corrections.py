"""Where the trader corrects the reader: a column for each field, and an answer to each doubt."""

from collections.abc import Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from terminal.files.fields import Field
from terminal.files.questions import Question
from terminal.files.reading import Reading
from ui.kit.fields import Picker
from ui.kit.gate import allow
from ui.kit.widgets import Label, column

T = TypeVar("T")

_NO_COLUMN = -1


def _picker(name: str, characters: int) -> Picker[T]:
    """A long heading must not widen the window."""
    picker = Picker[T](name)
    picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    picker.setMinimumContentsLength(characters)
    return picker


class ColumnChoices(QWidget):
    changed = Signal()

    def __init__(self, fields: Sequence[Field]) -> None:
        super().__init__()
        self.chosen: dict[str, int | None] = {}
        self.pickers: dict[str, Picker[int]] = {}
        self._labels: dict[Field, Label] = {}
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 1)
        for place, field in enumerate(fields):
            picker = self.pickers[field.name] = _picker(f"Column for {field.title}", 15)
            picker.activated.connect(partial(self._choose, field.name))
            self._labels[field] = Label(field.title)
            grid.addWidget(self._labels[field], place, 0)
            grid.addWidget(picker, place, 1)
        self.setLayout(column(Label("Columns", "strong"), grid, None, gap=8))
        self.show_reading(None)

    def show_reading(self, reading: Reading[T] | None) -> None:
        columns, labels = (reading.columns, reading.labels) if reading else ({}, [])
        for field, label in self._labels.items():
            picker, found = self.pickers[field.name], field.name in columns
            picker.offer({_NO_COLUMN: "–", **dict(enumerate(labels))})
            picker.choose(columns.get(field.name, _NO_COLUMN))
            allow(picker, reading is not None, "Open or paste a file first")
            picker.view().setMinimumWidth(picker.view().sizeHintForColumn(0) + 24)
            lacking = reading is not None and field.required and not found
            label.say(field.title, "bad" if lacking else "text" if found else "muted")

    def _choose(self, name: str, _: int) -> None:
        """A column serves one field, so any other that had it lets go."""
        place = self.pickers[name].value
        self.chosen = {other: at for other, at in self.chosen.items() if at is None or at != place}
        self.chosen[name] = None if place == _NO_COLUMN else place
        self.changed.emit()


class Answers(QWidget):
    """A question with no answer yet is marked, and its picker is blank."""

    changed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.given: dict[str, str] = {}
        self.pickers: dict[str, Picker[str]] = {}
        self._doubts: dict[str, Label] = {}
        self._grid = QGridLayout()
        self._grid.setColumnStretch(1, 1)
        self._grid.setHorizontalSpacing(10)
        self.notes = Label(tone="warning", wrap=True)
        self.setLayout(column(self._grid, self.notes))
        self.show_reading(None)

    def show_reading(self, reading: Reading[T] | None) -> None:
        asked = {question.name: question for question in reading.questions} if reading else {}
        for question in asked.values():
            self._show(question)
        for name, picker in self.pickers.items():
            picker.setVisible(name in asked)
            self._doubts[name].setVisible(name in asked)
        self.notes.say(" ".join(reading.notes) if reading else "")
        self.notes.setVisible(bool(self.notes.text()))
        self.setVisible(bool(asked or self.notes.text()))

    def _show(self, question: Question) -> None:
        if (name := question.name) not in self.pickers:
            self.pickers[name], self._doubts[name] = _picker(question.title, 28), Label(wrap=True)
            self.pickers[name].setPlaceholderText("Choose…")
            self.pickers[name].activated.connect(partial(self._answer, name))
            self._grid.addWidget(self.pickers[name], len(self.pickers), 0)
            self._grid.addWidget(self._doubts[name], len(self.pickers), 1)
        picker = self.pickers[name]
        picker.offer(question.options)
        picker.setCurrentIndex(-1)
        picker.choose(question.answer or "")
        self._doubts[name].say(question.doubt, "muted" if question.answer else "warning")

    def _answer(self, name: str, _: int) -> None:
        if (answer := self.pickers[name].value) is not None:
            self.given[name] = answer
            self.changed.emit(name)
