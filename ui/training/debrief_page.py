"""How an attempt went: the score and its reasons, the rules met, the chart and the tables."""

from collections.abc import Iterator
from functools import partial
from statistics import fmean, median

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from terminal.client.help.rules import rule_behind
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.training.debrief import Debrief, Fill, Moment, Response
from terminal.protocol.training.progress import Kept
from terminal.protocol.words import clock_words, countdown_words, counted
from terminal.rules.training.catalogue import find_drill
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.gate import Hurdle
from ui.kit.page import Page
from ui.kit.widgets import Item, Label, Line, column, row, scrolling, toolbar
from ui.shell.window import window_of
from ui.training.debrief_chart import DebriefChart
from ui.training.debrief_tables import debrief_grids
from ui.training.parts import Stack, mark_line
from ui.training.solo import Solo, new_seed

_NOTHING_YET = "Finish a drill, and its score, chart and timeline appear here."


def show_debrief(context: Context, attempt: str) -> None:
    context.shell.show_page("debrief").reveal(attempt)


class DebriefPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._progress = window_of(context).terminal.progress
        self.kept: Kept | None = None
        self.name = Line(look="strong")
        self.again = GuardedButton(context, "Retry", partial(self._retry, False), self._check)
        self.afresh = GuardedButton(context, "New seed", partial(self._retry, True), self._check)
        self.again.hint = "The same drill, with the same prices and events"
        self.afresh.hint = "The same drill, with other prices and figures"
        self.reasons, self.chart = Stack(8), DebriefChart()
        self.grids = debrief_grids(context, lambda: self.kept.debrief if self.kept else None)
        self.tables = QTabWidget()
        self.tables.setAccessibleName("Debrief tables")
        for title, grid in self.grids.items():
            self.tables.addTab(grid, title)
            grid.picked.connect(self._mark)
        record = QSplitter(Qt.Orientation.Vertical)
        record.addWidget(self.chart)
        record.addWidget(self.tables)
        record.setSizes([5000, 5000])
        body = QSplitter()
        body.addWidget(scrolling(column(self.reasons, None, margin=12)))
        body.addWidget(record)
        body.setSizes([3500, 6500])
        layout = column(toolbar(self.name, None, self.again, self.afresh), gap=0)
        self._body, self._nothing = body, Label(_NOTHING_YET, tone="muted", wrap=True)
        self._nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(body, 1)
        layout.addWidget(self._nothing, 1)
        self.setLayout(layout)
        body.hide()

    def reveal(self, key: str) -> None:
        if kept := self._progress.attempts.get(key):
            self.present(kept)

    def present(self, kept: Kept) -> None:
        self.kept, debrief = kept, kept.debrief
        self._nothing.hide()
        self._body.show()
        self.name.say(f"{debrief.title} · seed {debrief.seed} · {kept.where}")
        self.reasons.show_for(debrief.attempt, partial(self._reasons, kept))
        self.chart.show_debrief(debrief)

    def refresh(self) -> None:
        if self.kept is None and self._progress.attempts:
            self.reveal(next(reversed(self._progress.attempts)))
        self.chart.refresh()
        for grid in self.grids.values():
            grid.refresh()

    def _reasons(self, kept: Kept) -> Iterator[Item]:
        debrief = kept.debrief
        tone = "good" if debrief.passed else "bad"
        yield Label(f"{debrief.score} out of 100", "heading", tone)
        yield Label(debrief.verdict, wrap=True)
        yield Label("Marks", "caption")
        yield from (mark_line(mark, reason=True) for mark in debrief.marks)
        yield Label("In figures", "caption")
        yield Label("\n".join(_figures(debrief)), wrap=True)
        yield Label("Rules that you ran into", "caption")
        if not debrief.refusals:
            yield Label("None: nothing was refused.", tone="muted")
        for refusal, met in {met.refusal: met for met in debrief.refusals}.items():
            title = rule_behind(refusal).title
            why = Button("Why?", partial(self.context.explain, Hurdle(title, refusal)))
            why.setAccessibleName(f"Why? {title}")
            cause = Label(f"{clock_words(met.at)}  {refusal}", tone="muted", wrap=True)
            line = row()
            line.addLayout(column(Label(title, wrap=True), cause, gap=1), 1)
            line.addWidget(why)
            yield line

    def _mark(self, line: Moment | Fill | Response) -> None:
        self.chart.mark(line.at, line.name if isinstance(line, Fill) else "")

    def _check(self) -> None:
        if self.kept is None:
            raise Refused(Reason.STATE, "There is no attempt to repeat yet")
        if not self.kept.source:
            raise Refused(Reason.STATE, "The trainer starts a class's drills. See the Drills page")
        self.context.service(Solo).require_free()

    def _retry(self, afresh: bool) -> None:
        assert self.kept
        seed = self.kept.debrief.seed
        try:
            file = find_drill(self.kept.source)
        except PlainError as error:
            self.context.shell.announce(str(error), "bad")
        else:
            self.context.service(Solo).start(file, new_seed(seed) if afresh else seed)


def _figures(debrief: Debrief) -> Iterator[str]:
    lasted = countdown_words((debrief.ended - debrief.started).total_seconds())
    yield f"{lasted} of venue time, with {counted(debrief.hints, 'hint')}."
    if times := [each.seconds for each in debrief.responses if each.seconds is not None]:
        yield f"You responded in {median(times):.1f} s typically, and {max(times):.1f} s at worst."
    for unit in dict.fromkeys(fill.unit for fill in debrief.fills if not fill.cancelled):
        fills = [fill for fill in debrief.fills if fill.unit == unit and not fill.cancelled]
        edge = fmean([fill.edge for fill in fills], [fill.size for fill in fills])
        price = _signed(edge, unit, "better than mid", "worse than mid") or "at mid"
        yield f"Weighted by size, you traded {price}."
        # A trade that ends the drill has no afterwards.
        if watched := [fill for fill in fills if fill.later_seconds >= 1]:
            move = fmean([fill.move for fill in watched], [fill.size for fill in watched])
            moved = _signed(move, unit, "your way", "against you")
            yield f"The market then {f'moved {moved}' if moved else 'stood still'}."


def _signed(figure: float, unit: str, good: str, bad: str) -> str:
    return f"{abs(figure):.1f} {unit} {good if figure > 0 else bad}" if round(figure, 1) else ""
