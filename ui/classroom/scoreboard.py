"""Where each trainee is in a drill, live, and how they did in earlier ones."""

from datetime import UTC, datetime

from PySide6.QtWidgets import QSplitter

from terminal.client.class_results import Outcome
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.training.classroom import Scoreboard
from terminal.protocol.training.debrief import Debrief
from terminal.protocol.training.progress import Kept
from terminal.protocol.words import ROME, countdown_words, day_words
from ui.classroom.results import BOARD
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.fields import Picker
from ui.kit.page import Page
from ui.kit.widgets import Label, Line, column, scrolling, toolbar
from ui.training.debrief_page import DebriefPage
from ui.training.parts import Stack, mark_line


class ScoreboardPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._latest = ""
        self.boards: Picker[str] = Picker("Drill shown")
        empty = "Start a drill, and each trainee's step and score appear here as they work."
        self.grid = Grid(context, "scoreboard", BOARD, ComputedRows(self._rows), empty, pixels=13)
        self.debrief = GuardedButton(context, "Debrief", self._open_debrief, self._finished)
        self.grid.opened.connect(lambda _: self.debrief.act())
        self.summary, self.name, self.goals = Line(tone="muted"), Label(look="strong"), Stack(8)
        body = QSplitter()
        body.addWidget(self.grid)
        self._side = scrolling(column(self.name, self.goals, None, gap=10, margin=12))
        body.addWidget(self._side)
        body.setSizes([7200, 2800])
        layout = column(toolbar(self.boards, self.debrief, None, self.summary), gap=0)
        layout.addWidget(body, 1)
        self.setLayout(layout)

    @property
    def board(self) -> Scoreboard | None:
        return self.view.get(Scoreboard, self.boards.value or "")

    def take_focus(self) -> None:
        self.grid.setFocus()

    def refresh(self) -> None:
        boards = sorted(self.view.all(Scoreboard), key=lambda board: board.started, reverse=True)
        self.boards.offer({board.key: _title(board) for board in boards} or {"": "No drill yet"})
        if boards and boards[0].key != self._latest:
            self._latest = boards[0].key
            self.boards.choose(self._latest)
        self.grid.refresh()
        self.summary.say(self._progress(self.board) if self.board else "")
        if self.grid.current is None and self.grid.table.keys:
            self.grid.select(self.grid.table.keys[0])
        current = self.grid.current
        self._side.setVisible(current is not None)
        self.name.say(f"Goals of {current.line.user}" if current else "")
        goals = current.line.goals if current else ()
        self.goals.show_for(goals, lambda: [mark_line(goal, reason=True) for goal in goals])

    def _rows(self) -> dict[str, Outcome]:
        board = self.board
        return {line.firm: Outcome(board, line) for line in board.lines} if board else {}

    def _progress(self, board: Scoreboard) -> str:
        size, terms = len(board.lines), f"{board.step_count} steps · pass mark {board.pass_mark}"
        if board.ended:
            return f"{sum(bool(line.passed) for line in board.lines)} of {size} passed · {terms}"
        done = sum(line.passed is not None for line in board.lines)
        running = countdown_words((self.context.session.now() - board.started).total_seconds())
        return f"Running {running} · {done} of {size} finished · {terms}"

    def _finished(self) -> Outcome:
        if (current := self.grid.current) is None:
            raise Refused(Reason.STATE, "Select a trainee first")
        if current.line.passed is None:
            raise Refused(Reason.STATE, f"{current.line.user} has not finished this drill")
        return current

    def _open_debrief(self) -> None:
        self.context.session.spawn(self._fetch_debrief(self._finished()))

    async def _fetch_debrief(self, outcome: Outcome) -> None:
        """Each drill takes a day of its own, so all but the last are in the history."""
        line, before = outcome.line, None
        try:
            while (debrief := self.view.with_earlier(Debrief, line.attempt)) is None:
                before = await self.context.session.fetch_earlier(Debrief, before)
                if before is None and not self.view.with_earlier(Debrief, line.attempt):
                    raise PlainError("the venue does not have it")
        except PlainError as error:
            self.context.shell.announce(f"The debrief could not be fetched: {error}", "bad")
            return
        page = self.context.shell.show_page("debrief")
        assert isinstance(page, DebriefPage)
        page.present(Kept(datetime.now(UTC), debrief, user=line.user))


def _title(board: Scoreboard) -> str:
    return f"{board.title} · {day_words(board.started.astimezone(ROME).date())}"
