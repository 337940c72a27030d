"""Repo RFQs line by line, above the means to deal with the selected one."""

from collections.abc import Sequence

from PySide6.QtWidgets import QBoxLayout, QWidget

from terminal.client.repo_rfq.lines import RfqLine
from terminal.protocol.refusals import Reason, Refused
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.repo_rfq.desk import RepoRfqDesk


class LinesPage(GridPage[RfqLine]):
    """Once a line is selected, only the trader selects another."""

    def __init__(
        self, context: Context, name: str, columns: Sequence[Column[RfqLine]], empty: str
    ) -> None:
        self.lines = context.service(RepoRfqDesk).lines
        rows = ComputedRows(
            lambda: {k: line for k, line in self.lines().items() if self.lists(line)}
        )
        grid = Grid(context, name, columns, rows, empty)
        grid.setSelectionMode(grid.SelectionMode.SingleSelection)
        grid.dimmed = lambda line: line.result is not None and not line.result.winner
        super().__init__(context, grid)
        self._wanted = ""

    def lists(self, line: RfqLine) -> bool:
        raise NotImplementedError

    def add_below(self, detail: QWidget) -> None:
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.setStretchFactor(self.grid, 1)
        layout.addWidget(detail)

    def reveal(self, key: str) -> None:
        """The answer to a request can come before the feed has brought the RFQ itself."""
        self.filter.clear()
        self._wanted = key
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        grid = self.grid
        if lines := self.lines.of(self._wanted):
            line = next((each for each in lines if not each.result), lines[0])
            if grid.select(line.key):
                self._wanted = ""
        if grid.current_key is None and grid.table.keys:
            grid.select(grid.table.keys[0])
        still_open = {line.rfq.key for line in grid.all_rows() if not line.result}
        self.summary.say(f"{len(still_open)} open" if still_open else "")

    def selected(self) -> RfqLine:
        if (line := self.grid.current) is None:
            raise Refused(Reason.STATE, "Select an RFQ first")
        return line
