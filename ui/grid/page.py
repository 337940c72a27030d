"""A page that is one grid under a toolbar."""

from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from ui.grid.grid import Grid
from ui.kit.buttons import Button, verb_buttons
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.page import Page
from ui.kit.widgets import Item, Line, toolbar

T = TypeVar("T")


class FilterField(Field):
    """Enter or Down goes on to the first row, and Escape clears."""

    def __init__(self, grid: Grid[T], placeholder: str = "Filter") -> None:
        super().__init__(f"Filter {grid.accessibleName().lower()}", placeholder, characters=18)
        self._grid = grid
        self.setMinimumWidth(48)
        self.setMaximumWidth(self.sizeHint().width() + 20)
        self.textChanged.connect(grid.filter)
        self.submitted.connect(lambda: self.nudge(-1))

    def nudge(self, steps: int) -> None:
        grid = self._grid
        grid.setFocus()
        if grid.table.keys and grid.current_key is None:
            grid.selectRow(0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.text():
            self.clear()
        else:
            super().keyPressEvent(event)


class GridPage(Page, Generic[T]):
    """Selecting a row with a `market` and an `isin` selects that bond, and offers its verbs."""

    def __init__(
        self, context: Context, grid: Grid[T], *tools: Item, before: tuple[Item, ...] = ()
    ) -> None:
        super().__init__(context)
        self.grid = grid
        self.filter = FilterField(grid)
        self.summary = Line(tone="muted")
        grid.subjects = lambda row: (row, *filter(None, [self.listing_of(row)]))
        grid.picked.connect(self._select_bond)
        more = Button("⋯", lambda: grid.menu().popup(more.mapToGlobal(more.rect().bottomLeft())))
        more.setProperty("look", "flat")
        more.setAccessibleName("Copy, export and columns")
        more.setToolTip("Copy, export and columns")
        buttons = verb_buttons(context, grid.name, lambda: grid.current)
        bar = toolbar(*before, self.filter, *buttons, *tools, None, self.summary, more)
        if isinstance(layout := bar.layout(), QBoxLayout):
            # In a narrow page the filter gives way before the summary does.
            layout.setStretchFactor(self.filter, 100)
        self.stack(bar, grid)

    def listing_of(self, row: T) -> Listing | None:
        key = listing_key(getattr(row, "market", ""), getattr(row, "isin", ""))
        return None if isinstance(row, Listing) else self.view.get(Listing, key)

    def refresh(self) -> None:
        self.grid.refresh()

    def reveal(self, key: str) -> None:
        self.filter.clear()
        self.grid.select(key)

    def take_focus(self) -> None:
        self.grid.setFocus()

    def _select_bond(self, row: T) -> None:
        if listing := row if isinstance(row, Listing) else self.listing_of(row):
            self.context.select(listing.market, listing.isin)
