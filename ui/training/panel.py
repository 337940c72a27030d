"""The coach panel, beside every workspace while a drill runs."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from terminal.protocol.training.debrief import Debrief
from terminal.protocol.training.drill import (
    BeginDrill,
    DrillState,
    FinishDrill,
    Stage,
    StepState,
    StepStatus,
)
from terminal.protocol.words import countdown_words
from terminal.rules.training.catalogue import DrillFile, built_in_drills
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.widgets import Item, Label, column, framed, row, scrolling
from ui.shell.window import window_of
from ui.training.debrief_page import show_debrief
from ui.training.parts import Stack, mark_line
from ui.training.room import LEAST_PAGES_WIDTH, make_room
from ui.training.solo import Solo
from ui.training.step_view import Asker, StepView

COACH_KEY = "Shift+F3"

_NARROW, _WIDE, _ROOMY_WINDOW = 272, 340, 1600
_SECOND_THOUGHT_SECONDS = 4
_TICKS_TO_LAY_OUT = 8


class Panel(QFrame):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setObjectName("coach")
        self.setAccessibleName("Coach")
        self.context, self._solo, self._asker = context, context.service(Solo), Asker(context)
        self._spaces, self._ticks = window_of(context).spaces, 0
        self._state: DrillState | None = None
        self._finish_asked_at = float("-inf")
        self.title = Label(look="heading", wrap=True)
        self.place, self.time_left = Label(tone="muted"), Label(look="strong", tone="warning")
        self.briefing = Label(look="prose", wrap=True)
        self.begin = Button("Begin", lambda: self._asker.send(BeginDrill()), look="solid")
        self.lesson, self.outcome, self.goals = Stack(), Stack(8), Stack(5)
        self.step_view = StepView(context, self._asker)
        self.recall = Button("Briefing", self._lay_out, look="flat")
        self.recall.setCheckable(True)
        self.finish = Button("Finish now", self._finish, look="flat")
        self.finish.setToolTip("Stop here, and mark what is done so far")
        self.leave = Button("Leave", self._leave, look="flat")
        body = (self.briefing, self.begin, self.lesson, self.step_view, self.outcome, self.goals)
        self._scroll = scrolling(column(*body, None, gap=12, margin=10))
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        head = column(self.title, row(self.place, None, self.time_left), gap=3)
        head.setContentsMargins(10, 10, 10, 0)
        foot = row(self.recall, None, self.finish, self.leave, gap=2, margin=4)
        self.setLayout(column(head, self._scroll, foot, gap=0))

    def follow(self, state: DrillState | None) -> None:
        old, self._state = self._state, state
        self.fit()
        self._make_room()
        if state is None:
            self.step_view.follow(None)
            self.hide()
            return
        if state != old:
            moved_on = old and (old.stage, len(old.steps)) != (state.stage, len(state.steps))
            if moved_on and (focus := self.focusWidget()) and focus.hasFocus():
                # Its button may be about to go, and Qt would pass the focus to any other.
                focus.clearFocus()
            self._lay_out()
        self.step_view.follow(step := state.step)
        ends = step.ends if step else None
        left = (ends - self.context.session.now()).total_seconds() if ends else None
        self.time_left.say("" if left is None else countdown_words(left))
        self.finish.say(*(("Really finish?", "warning") if self._sure else ("Finish now", "")))
        if old is None or (old.attempt, old.stage) != (state.attempt, state.stage):
            self._enter(state)
        elif len(old.steps) != len(state.steps):
            self.recall.setChecked(False)
            self._lay_out()
            self._scroll.verticalScrollBar().setValue(0)

    def fit(self) -> None:
        self.setFixedWidth(_WIDE if self.window().width() > _ROOMY_WINDOW else _NARROW)

    def _make_room(self) -> None:
        """Only a drill's own layout, which is not kept, is changed for the sake of columns."""
        self._ticks += 1
        if self._ticks % _TICKS_TO_LAY_OUT == 0:
            space, pointed = self._spaces.current, self.step_view.pointer.target
            if make_room(
                space, self._spaces.width(), pointed, for_columns=self._solo.file is not None
            ):
                self.context.covered_at = self.context.monotonic()

    def setVisible(self, visible: bool) -> None:
        self._spaces.setMinimumWidth(LEAST_PAGES_WIDTH if visible else 0)
        super().setVisible(visible)

    def take_focus(self) -> None:
        self.window().activateWindow()
        if self.step_view.isVisible():
            self.step_view.take_focus()
        else:
            (self.begin if self.begin.isVisible() else self.leave).setFocus()

    def _enter(self, state: DrillState) -> None:
        if state.stage is Stage.BRIEFING:
            self.begin.setFocus()
        elif state.stage is Stage.ENDED:
            show_debrief(self.context, state.attempt)
        # A class is given no pause in which to read it.
        self.recall.setChecked(state.in_class and state.stage is Stage.RUNNING)
        self._lay_out()

    def _lay_out(self) -> None:
        if (state := self._state) is None:
            return
        stage, running = state.stage, state.stage is Stage.RUNNING
        self.title.say(state.title)
        step = f"Step {len(state.steps)} of {state.step_count}"
        where = {Stage.BRIEFING: "Briefing", Stage.RUNNING: step, Stage.ENDED: "Finished"}[stage]
        self.place.say(f"{where} · seed {state.seed}" + " · in class" * state.in_class)
        self.briefing.say(state.briefing, "" if stage is Stage.BRIEFING else "muted")
        self.briefing.setVisible(stage is Stage.BRIEFING or self.recall.isChecked())
        self.begin.setVisible(stage is Stage.BRIEFING)
        over = (StepStatus.DONE, StepStatus.MISSED)
        last = next((each for each in reversed(state.steps) if each.status in over), None)
        self.lesson.show_for(last, lambda: _lesson(last))
        self.step_view.setVisible(running)
        debrief = self.context.view.get(Debrief, state.attempt)
        self.outcome.show_for(debrief, lambda: self._outcome(debrief))
        goals = () if debrief else state.goals
        self.goals.show_for(goals, lambda: _goals(state) if goals else ())
        self.recall.setVisible(stage is not Stage.BRIEFING)
        self.finish.setVisible(running)
        self.leave.setVisible(not running)
        self.leave.say("Back to the market" if self._solo.file else "Close")
        self.leave.setAccessibleName(self.leave.text())

    def _outcome(self, debrief: Debrief | None) -> Iterator[Item]:
        if debrief is None:
            return
        result, tone = ("Passed", "good") if debrief.passed else ("Not passed", "bad")
        yield Label(f"{result}: {debrief.score} out of 100", "heading", tone)
        if (file := self._solo.file) and not debrief.passed:
            yield Button("Try again", lambda: self._solo.start(file, debrief.seed), look="solid")
        if following := _after(file):
            yield Label(f"Next: {following.drill.title}", tone="muted", wrap=True)
            look = "solid" if debrief.passed else ""
            yield Button("Next drill", lambda: self._solo.start(following), look=look)

    @property
    def _sure(self) -> bool:
        return self.context.monotonic() - self._finish_asked_at < _SECOND_THOUGHT_SECONDS

    def _finish(self) -> None:
        if self._sure:
            self._asker.send(FinishDrill())
        self._finish_asked_at = self.context.monotonic()

    def _leave(self) -> None:
        if self._solo.file:
            window_of(self.context).close()
        else:
            self.hide()


def _lesson(step: StepState | None) -> Iterator[Item]:
    missed = step is not None and step.status is StepStatus.MISSED
    if step and (step.feedback or missed):
        verdict = (
            Label("✗ Missed", "strong", "bad") if missed else Label("✓ Done", "strong", "good")
        )
        lesson = [Label(step.feedback, wrap=True)] if step.feedback else []
        yield framed(column(verdict, *lesson, gap=3, margin=8))


def _goals(state: DrillState) -> Iterator[Item]:
    yield Label(f"Goals · {state.pass_mark} out of 100 passes", "caption")
    yield from (mark_line(mark, reason=False) for mark in state.goals)


def _after(file: DrillFile | None) -> DrillFile | None:
    sources = [each.source for each in built_in_drills()]
    if file is None or file.source not in sources[:-1]:
        return None
    return built_in_drills()[sources.index(file.source) + 1]
