"""The class, and who in it is ready."""

from terminal.client.class_results import Standing, standings
from terminal.protocol.training.classroom import Scoreboard, Trainee
from terminal.protocol.words import counted
from terminal.rules.training.catalogue import syllabus
from ui.classroom.logins import LoginsDialog
from ui.classroom.trainer import require_trainer
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.roles import is_operator

_COLUMNS: list[Column[Standing]] = [
    Column("Trainee", 18, lambda each: each.user, bold=True),
    Column("Firm", 5, lambda each: each.firm, tone="muted"),
    Column(
        "Ready",
        7,
        lambda each: "Ready" if each.ready else "Not yet",
        tone=lambda each: "good" if each.ready else "muted",
        help="Has passed every built-in drill in class",
    ),
    col.number("Passed", lambda each: each.passed, bar=lambda each: each.passed / each.of),
    col.number("To go", lambda each: each.of - each.passed, tone="muted"),
    col.number("Average", lambda each: each.average, width=7, help="Of each drill's best score"),
    Column("To retake", 30, lambda each: "; ".join(each.retake), tone="warning", grows=True),
]

new_password = Verb(
    "New password…",
    lambda context, standing: LoginsDialog(context, standing.user).show(),
    Standing,
    require_trainer,
    button_on=("trainees",),
    shown_to=is_operator,
)


class TraineesPage(GridPage[Standing]):
    def __init__(self, context: Context) -> None:
        self._news = context.view.watch(Trainee, Scoreboard)
        self._standings = standings(context.view, syllabus())
        rows = ComputedRows(lambda: {each.firm: each for each in self._standings})
        empty = "The class is empty. Make a login for each trainee."
        super().__init__(context, Grid(context, "trainees", _COLUMNS, rows, empty))
        self.grid.shows_prices = False

    def refresh(self) -> None:
        if self._news.any():
            self._standings = standings(self.view, syllabus())
        super().refresh()
        ready, size = sum(each.ready for each in self._standings), len(self._standings)
        self.summary.say(f"{ready} of {counted(size, 'trainee')} ready" if size else "")
