"""Paints whole rows, which is three times as fast as asking a model for each cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from ui.grid.columns import Cell, Column
from ui.kit import theme

T = TypeVar("T")

PADDING = 6
_FLASH_SECONDS = 0.45
_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
_ONE_LINE = Qt.TextFlag.TextSingleLine.value


class Slot(NamedTuple):
    """Where a column is on screen."""

    number: int
    left: int
    width: int


@dataclass(slots=True)
class Shown(Generic[T]):
    """A row as it was last painted, which is what a click on it means."""

    row: T
    cells: dict[int, Cell]
    flashes: dict[int, float]
    stale: bool = False


class RowPainter(Generic[T]):
    def __init__(self, columns: Sequence[Column[T]], pixels: int) -> None:
        self._columns = columns
        self._fonts = (theme.font(pixels=pixels), theme.font(bold=True, pixels=pixels))
        self._metrics = tuple(QFontMetrics(font) for font in self._fonts)
        self.digit = self._metrics[1].horizontalAdvance("0" * 10) / 10

    def read(self, row: T, slots: list[Slot], before: Shown[T] | None, now: float) -> Shown[T]:
        cells = {slot.number: self._columns[slot.number].cell(row) for slot in slots}
        flashes = before.flashes if before else {}
        if before:
            for number, cell in cells.items():
                old = before.cells.get(number)
                if self._columns[number].flash and old and old.value != cell.value:
                    flashes[number] = now + _FLASH_SECONDS
        return Shown(row, cells, flashes)

    def paint(
        self, painter: QPainter, shown: Shown[T], slots: list[Slot], area: QRect, grey: bool
    ) -> None:
        top, height = area.top(), area.height()
        font: Any = None
        for number, left, width in slots:
            cell, column = shown.cells.get(number), self._columns[number]
            if cell is None or not cell.text:
                continue
            tone = "faint" if grey else cell.tone
            if cell.bar:
                length = round(min(1.0, abs(cell.bar)) * width)
                start = left if cell.bar > 0 else left + width - length
                painter.fillRect(start, top + 2, length, height - 4, theme.colour(tone, 56))
            if number in shown.flashes and not grey:
                painter.fillRect(left + 1, top + 1, width - 2, height - 2, theme.colour(tone, 48))
            if cell.marked:
                mine = theme.colour("faint" if grey else "mine")
                painter.setPen(mine)
                painter.drawRect(left + 1, top + 1, width - 3, height - 3)
                painter.fillRect(left + 1, top + 1, 3, height - 2, mine)
            if cell.flag:
                roomy = width > (len(cell.text) + len(cell.flag)) * self.digit
                word = cell.flag if roomy else cell.flag[:4]
                width -= self._stamp(painter, word, QRect(left, top, width, height))
                font = None
            if font is not self._fonts[column.bold]:
                painter.setFont(font := self._fonts[column.bold])
            text, room = cell.text, width - 2 * PADDING
            if len(text) * self.digit > room:
                text = self._fit(text, column, room)
            painter.setPen(theme.colour(tone))
            cut = left < -PADDING or left + width - PADDING > area.right()
            if column.right and cut:
                visible = area.intersected(QRect(left, top, width, height))
                painter.drawText(visible, Qt.AlignmentFlag.AlignCenter, "…")
            elif column.right:
                painter.drawText(left, top, width - PADDING, height, _RIGHT | _ONE_LINE, text)
            else:
                painter.drawText(left + PADDING, top, room + 4, height, _LEFT | _ONE_LINE, text)

    def _stamp(self, painter: QPainter, word: str, cell: QRect) -> int:
        """Returns the width that it took."""
        painter.setFont(theme.font(bold=True, pixels=9))
        width = painter.fontMetrics().horizontalAdvance(word) + 6
        area = cell.adjusted(cell.width() - width, 3, 0, -3)
        painter.fillRect(area, theme.colour("danger"))
        painter.setPen(theme.colour("on_danger"))
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, word)
        return width - PADDING

    def _fit(self, text: str, column: Column[T], room: int) -> str:
        """A figure with digits missing would read as another figure."""
        metrics = self._metrics[column.bold]
        if column.right:
            return text if metrics.horizontalAdvance(text) <= room + PADDING - 1 else "###"
        return metrics.elidedText(text, Qt.TextElideMode.ElideRight, room + 4)
