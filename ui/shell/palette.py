"""Ctrl+K: any action, page or bond, by fragments of its name."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QWidget

from terminal.client.finding import matches
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.widgets import column

_MOST_SHOWN = 60


@dataclass(frozen=True)
class Entry:
    """`words` also find it. With a `refusal` it is greyed, and choosing it says why."""

    title: str
    note: str
    run: Callable[[], object]
    words: str = ""
    refusal: str = ""


class _Query(Field):
    def __init__(self, palette: "Palette") -> None:
        super().__init__("Command or bond", "Type a command, a page, an ISIN or a bond: btp 35")
        self._palette = palette

    def nudge(self, steps: int) -> None:
        grid = self._palette.grid
        if keys := grid.table.keys:
            grid.select(keys[max(0, min(len(keys) - 1, grid.currentIndex().row() - steps))])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._palette.close()
        else:
            super().keyPressEvent(event)


class Palette(QFrame):
    def __init__(
        self, context: Context, parent: QWidget, entries: Callable[[], Iterable[Entry]]
    ) -> None:
        # A window of its own, so that it opens above floating pages too.
        super().__init__(parent, Qt.WindowType.Popup)
        self.setObjectName("palette")
        self.setAccessibleName("Command palette")
        self._context, self._find_entries = context, entries
        self._entries: list[Entry] = []
        self._found: dict[str, Entry] = {}
        columns: list[Column[Entry]] = [
            Column("Name", 40, lambda entry: entry.title),
            Column("Note", 40, lambda entry: entry.refusal or entry.note, tone="muted"),
        ]
        rows = ComputedRows(lambda: self._found)
        self.grid = Grid(context, "matches", columns, rows, "Nothing by that name.", pixels=13)
        self.grid.header.hide()
        self.grid.header.fills = True
        self.grid.shows_prices = False
        self.grid.dimmed = lambda entry: bool(entry.refusal)
        self.grid.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.grid.pressed_cell.connect(lambda entry, _: self._choose(entry))
        self.query = _Query(self)
        self.query.textChanged.connect(self._search)
        self.query.submitted.connect(lambda: self._choose(self.grid.current))
        self.grid.setFocusProxy(self.query)
        self.setLayout(column(self.query, self.grid, margin=6))

    def open(self) -> None:
        window = self._context.shell.window()
        self._entries = list(self._find_entries())
        width = min(820, window.width() - 40)
        self.resize(width, min(400, window.height() - 100))
        self.move(window.mapToGlobal(QPoint((window.width() - width) // 2, 70)))
        self.query.clear()
        self._search("")
        self.show()
        self.query.setFocus()

    def _search(self, text: str) -> None:
        found = [entry for entry in self._entries if matches(text, f"{entry.title} {entry.words}")]
        typed = text.strip().casefold()
        found.sort(key=lambda entry: not entry.title.casefold().startswith(typed))
        self._found = {str(place): entry for place, entry in enumerate(found[:_MOST_SHOWN])}
        self.grid.rebuild()
        self.grid.select("0")

    def _choose(self, entry: Entry | None) -> None:
        if entry:
            self.close()
            entry.run()
