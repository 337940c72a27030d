"""Paints whole rows, which is three times as fast as asking a model for each cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QStaticText

from ui.grid.columns import Cell, Column
from ui.kit import theme

T = TypeVar("T")

PADDING = 6
_FLASH_SECONDS = 0.45
_TEXTS_KEPT = 1500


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

    def fade(self, now: float) -> bool:
        """Ends the flashes that are over, and returns whether there were any."""
        faded = [number for number, until in self.flashes.items() if until <= now]
        for number in faded:
            del self.flashes[number]
        return bool(faded)


def paint_note(painter: QPainter, text: str, whole: QRect) -> None:
    painter.setFont(theme.font())
    area = painter.fontMetrics().boundingRect(text).adjusted(-8, -2, 8, 2)
    area.moveBottomRight(whole.bottomRight())
    painter.fillRect(area, theme.colour("control"))
    painter.setPen(theme.colour("warning"))
    painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)


class RowPainter(Generic[T]):
    def __init__(self, columns: Sequence[Column[T]], pixels: int) -> None:
        self._columns = columns
        self._fonts = (theme.font(pixels=pixels), theme.font(bold=True, pixels=pixels))
        self._metrics = tuple(QFontMetrics(font) for font in self._fonts)
        self.digit = self._metrics[1].horizontalAdvance("0" * 10) / 10
        self._line_height = self._metrics[0].height()
        self._lettering = lru_cache(_TEXTS_KEPT)(self._lay_out)

    def read(self, row: T, slots: list[Slot], before: Shown[T] | None, now: float) -> Shown[T]:
        cells = {slot.number: self._columns[slot.number].cell(row) for slot in slots}
        flashes = before.flashes if before else {}
        if before:
            for number, cell in cells.items():
                old = before.cells.get(number)
                if self._columns[number].flash and old and old.value != cell.value:
                    flashes[number] = now + _FLASH_SECONDS
        return Shown(row, cells, flashes)

    def looks_different(self, shown: Shown[T]) -> bool:
        """Whether the same row would now be painted otherwise, since time or the market moved."""
        return any(
            self._columns[number].cell(shown.row)[1:] != cell[1:]
            for number, cell in shown.cells.items()
        )

    def paint(
        self, painter: QPainter, shown: Shown[T], slots: list[Slot], area: QRect, grey: bool
    ) -> None:
        top, height, edge = area.top(), area.height(), area.right()
        text_top = top + (height - self._line_height + 1) // 2
        font = pen = None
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
                painter.setPen(pen := theme.colour("faint" if grey else "mine"))
                painter.drawRect(left + 1, top + 1, width - 3, height - 3)
                painter.fillRect(left + 1, top + 1, 3, height - 2, pen)
            if cell.flag:
                roomy = width > (len(cell.text) + len(cell.flag)) * self.digit
                word = cell.flag if roomy else cell.flag[:4]
                width -= self._stamp(painter, word, QRect(left, top, width, height))
                font = pen = None
            if font is not self._fonts[column.bold]:
                painter.setFont(font := self._fonts[column.bold])
            if pen is not (colour := theme.colour(tone)):
                painter.setPen(pen := colour)
            if column.right and (left < -PADDING or left + width - PADDING > edge):
                visible = area.intersected(QRect(left, top, width, height))
                painter.drawText(visible, Qt.AlignmentFlag.AlignCenter, "…")
            else:
                text, indent = self._lettering(cell.text, width, column.right, column.bold)
                painter.drawStaticText(left + indent, text_top, text)

    def _stamp(self, painter: QPainter, word: str, cell: QRect) -> int:
        """Returns the width that it took."""
        painter.setFont(theme.font(bold=True, pixels=9))
        width = painter.fontMetrics().horizontalAdvance(word) + 6
        area = cell.adjusted(cell.width() - width, 3, 0, -3)
        painter.fillRect(area, theme.colour("danger"))
        painter.setPen(theme.colour("on_danger"))
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, word)
        return width - PADDING

    def _lay_out(self, text: str, width: int, right: bool, bold: bool) -> tuple[QStaticText, int]:
        """With its indent in the cell. Laying text out costs more than drawing it."""
        metrics, text = self._metrics[bold], " ".join(text.splitlines()).replace("\t", " ")
        if not right:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, width - 2 * PADDING + 4)
            indent = PADDING
        elif (indent := width - PADDING - metrics.horizontalAdvance(text)) < 1:
            # A figure with digits missing would read as another figure.
            text, indent = "###", width - PADDING - metrics.horizontalAdvance("###")
        lettering = QStaticText(text)
        lettering.setTextFormat(Qt.TextFormat.PlainText)
        return lettering, indent
