"""The drills, how far I have got with each, and my attempts."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QFileDialog, QSplitter

from terminal.protocol.directory import Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.training.progress import Kept, best_of
from terminal.protocol.words import counted, date_words
from terminal.rules.permissions import refusal_of
from terminal.rules.training.catalogue import DrillFile, built_in_drills, load_drill
from ui.files.chooser import file_dialog
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.gate import gate_of
from ui.kit.page import Page
from ui.kit.widgets import Label, Line, column, framed, row, toolbar
from ui.shell.window import window_of
from ui.training.debrief_page import show_debrief
from ui.training.record import ask_for_record
from ui.training.solo import Solo, new_seed

_OWN_FILES = "training/files"


class DrillRow(NamedTuple):
    number: int
    file: DrillFile
    best: Kept | None
    tries: int

    @property
    def title(self) -> str:
        return self.file.drill.title + f" ({Path(self.file.source).name})" * self.file.own

    @property
    def result(self) -> str:
        return self.best.result if self.best else "Not tried"

    @property
    def tone(self) -> str:
        return "muted" if self.best is None else "good" if self.best.debrief.passed else "warning"


def _when(at: datetime) -> str:
    return f"{date_words(at.astimezone().date())} {at.astimezone():%H:%M}"


_DRILLS: list[Column[DrillRow]] = [
    col.number("No.", lambda row: row.number, width=3, tone="muted"),
    Column("Drill", 38, lambda row: row.title, grows=True),
    col.number("Minutes", lambda row: row.file.drill.minutes, width=7, tone="muted", spare=1),
    Column("Result", 11, lambda row: row.result, tone=lambda row: row.tone),
    col.number("Best", lambda row: row.best and row.best.debrief.score, width=4),
    col.number("Tries", lambda row: row.tries or None, width=5),
]
_ATTEMPTS: list[Column[Kept]] = [
    Column("Taken", 16, lambda kept: kept.taken, _when, "muted"),
    Column("Drill", 20, lambda kept: kept.debrief.title, grows=True),
    Column(
        "Result", 11, lambda k: k.result, tone=lambda k: "good" if k.debrief.passed else "warning"
    ),
    col.number("Score", lambda kept: kept.debrief.score, width=5),
    col.number("Seed", lambda kept: kept.debrief.seed, show=str, tone="muted", spare=1),
    col.number("Hints", lambda kept: kept.debrief.hints, width=5, tone="muted", spare=2),
    Column("Where", 20, lambda kept: kept.where, tone="muted", spare=3),
]


def ask_for_drill_file(context: Context, take: Callable[[Path], object]) -> None:
    filters = ("Drills (*.toml)", "All files (*)")
    dialog = file_dialog(context, context.shell.window(), "Open a drill", filters, take)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.show()


class DrillsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        terminal = window_of(context).terminal
        self._progress, self._settings = terminal.progress, terminal.settings
        self._solo = context.service(Solo)
        self._files = {file.source: file for file in built_in_drills()}
        for source in self._settings.get(_OWN_FILES, list[str], []):
            with suppress(PlainError):
                self._files[source] = load_drill(Path(source))
        self.grid = Grid(context, "drills", _DRILLS, ComputedRows(self._rows), pixels=13)
        self.grid.opened.connect(lambda _: self._start(False))
        none = "Each attempt is listed here, solo or in class. Enter opens its debrief."
        attempts = ComputedRows(lambda: self._progress.attempts)
        self.attempts = Grid(context, "attempts", _ATTEMPTS, attempts, none, ("Taken", True))
        self.attempts.opened.connect(lambda kept: show_debrief(context, kept.debrief.attempt))
        self.grid.shows_prices = self.attempts.shows_prices = False
        self.summary = Line(look="strong")
        self.title, self.about = Label(look="heading", wrap=True), Label(look="prose", wrap=True)
        self.facts, self.problem = Label(tone="muted", wrap=True), Label(tone="bad", wrap=True)
        self.start = Button("Start the drill", partial(self._start, False), look="solid")
        self.afresh = Button("Start on a new seed", partial(self._start, True))
        buttons = row(self.start, self.afresh, None)
        words = (self.title, self.about, self.facts, buttons, self.problem)
        left = column(self.grid, toolbar(Label("My attempts", "strong")), self.attempts, gap=0)
        body = QSplitter()
        body.addWidget(framed(left, "sheet"))
        body.addWidget(framed(column(*words, None, gap=12, margin=16), "bar"))
        body.setSizes([6400, 3600])
        tools = (
            Button("Open a drill file…", partial(ask_for_drill_file, context, self.open_file)),
            Button("Save my record…", partial(ask_for_record, context)),
        )
        layout = column(toolbar(self.summary, None, *tools), gap=0)
        layout.addWidget(body, 1)
        self.setLayout(layout)

    def take_focus(self) -> None:
        self.grid.setFocus()

    def refresh(self) -> None:
        self.grid.refresh()
        self.attempts.refresh()
        rows = self.grid.all_rows()
        to_do = [each for each in rows if not (each.best and each.best.debrief.passed)]
        self.summary.say(f"{len(rows) - len(to_do)} of {counted(len(rows), 'drill')} passed")
        if self.grid.current is None and rows:
            self.grid.select((to_do or rows)[0].file.source)
        if current := self.grid.current:
            self._describe(current.file)
        busy = refusal_of(self._solo.require_free)
        for button in (self.start, self.afresh):
            gate_of(button).set(busy)

    def open_file(self, path: Path) -> DrillFile | None:
        try:
            file = load_drill(path)
        except PlainError as error:
            self.problem.say(str(error))
            return None
        self.problem.say("")
        self._files[file.source] = file
        known = self._settings.get(_OWN_FILES, list[str], [])
        self._settings.put(_OWN_FILES, list(dict.fromkeys([*known, file.source])))
        self.grid.rebuild()
        self.grid.select(file.source)
        return file

    def _rows(self) -> dict[str, DrillRow]:
        rows = {}
        for number, (source, file) in enumerate(self._files.items(), 1):
            attempts = self._progress.at(source)
            rows[source] = DrillRow(number, file, best_of(attempts), len(attempts))
        return rows

    def _describe(self, file: DrillFile) -> None:
        drill = file.drill
        seat = self.view.get(Participant, drill.seat)
        role = seat and seat.role(drill.market)
        who = f"{drill.seat}, {role.label}" if role else drill.seat
        self.title.say(drill.title)
        self.about.say(drill.summary)
        self.facts.say(
            f"You are {who} on {self.context.market_name(drill.market)}. It takes about"
            f" {counted(drill.minutes, 'minute')}, and {drill.pass_mark} out of 100 passes.\n\n"
            "A drill has a simulated market of its own. Nothing in it touches your trades, quotes"
            " or layouts here."
        )

    def _start(self, afresh: bool) -> None:
        if (current := self.grid.current) is None:
            return
        # Its author may have changed it since it was opened.
        if file := self.open_file(Path(current.file.source)) if current.file.own else current.file:
            self._solo.start(file, new_seed(file.drill.seed) if afresh else None)
