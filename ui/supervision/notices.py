"""What the venue has told everyone, and the operator's own log."""

from typing import TypeVar

from PySide6.QtWidgets import QWidget

from terminal.protocol.supervision.acts import ActRecord
from terminal.protocol.supervision.notices import Notice, NoticeKind
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.widgets import Label, column, framed

T = TypeVar("T")

NOTICE_TONES = {
    NoticeKind.HALT: "bad",
    NoticeKind.SUSPENSION: "bad",
    NoticeKind.INCIDENT: "bad",
    NoticeKind.RESUMPTION: "good",
    NoticeKind.HOURS: "warning",
}


class ReadingPage(GridPage[T]):
    """A grid of sentences. The selected one is also written out in full, below."""

    def __init__(self, context: Context, grid: Grid[T], earlier: EarlierButton) -> None:
        grid.shows_prices = False
        super().__init__(context, grid, earlier)
        self.full = Label(wrap=True)
        self.full.setAccessibleName("In full")
        self.foot = framed(column(self.full, margin=6), "bar")
        self.foot.setMaximumHeight(110)
        self.add(self.foot)

    def add(self, widget: QWidget) -> None:
        if layout := self.layout():
            layout.addWidget(widget)

    def in_full(self, row: T) -> str:
        raise NotImplementedError

    def refresh(self) -> None:
        super().refresh()
        row = self.grid.current
        self.full.say("" if row is None else self.in_full(row))
        self.foot.setVisible(row is not None)


class NoticesPage(ReadingPage[Notice]):
    def __init__(self, context: Context) -> None:
        def tone(notice: Notice) -> str:
            return NOTICE_TONES.get(notice.kind, "accent")

        columns: list[Column[Notice]] = [
            col.moment("Time", lambda notice: notice.at, context.session.now),
            Column("Kind", 10, lambda notice: notice.kind, str.capitalize, tone, bold=True),
            Column("Notice", 24, lambda notice: notice.text, grows=True),
        ]
        empty = "Halts, suspensions, incidents and the operator's notices appear here."
        rows = RecordRows(context.view, Notice, earlier=True)
        grid = Grid(context, "notices", columns, rows, empty, ("Time", True))
        super().__init__(context, grid, EarlierButton(context, Notice))

    def in_full(self, row: Notice) -> str:
        return row.text


class LogPage(ReadingPage[ActRecord]):
    def __init__(self, context: Context) -> None:
        columns: list[Column[ActRecord]] = [
            col.moment("Time", lambda line: line.at, context.session.now),
            Column("By", 4, lambda line: line.by, tone="muted", spare=2),
            Column("Act", 30, lambda line: line.words, grows=True),
            Column("Reason", 20, lambda line: line.reason, tone="muted", spare=3),
            Column("Number", 15, lambda line: line.act_id, tone="muted", spare=1),
        ]
        empty = "Every act of the operator is recorded here, with its reason."
        rows = RecordRows(context.view, ActRecord, earlier=True)
        grid = Grid(context, "operator-log", columns, rows, empty, ("Time", True))
        super().__init__(context, grid, EarlierButton(context, ActRecord))

    def in_full(self, row: ActRecord) -> str:
        return f"{row.words}. Reason: {row.reason}"
