"""A list on the left, and on the right what the chosen line means."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget

from ui.kit.widgets import Item, column, row, scrolling


def index_list(name: str, width: int) -> QListWidget:
    index = QListWidget()
    index.setAccessibleName(name)
    index.setFixedWidth(width)
    index.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return index


def side_by_side(index: QListWidget, text: Sequence[Item]) -> QHBoxLayout:
    return row(index, scrolling(column(*text, None, gap=8, margin=6)), gap=10)
