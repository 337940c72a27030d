"""One trainee's attempt at a drill."""

import secrets
from datetime import timedelta
from random import Random
from typing import NamedTuple

from terminal.protocol.base import Command, Record, type_name
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.training import drill as acts
from terminal.protocol.training.debrief import Debrief, Response, RuleMet
from terminal.protocol.training.drill import DrillState, Mark, Stage, StepKind, StepStatus
from terminal.rules.training.catalogue import DrillFile
from terminal.rules.training.formulas import FormulaError, if_known, value_of
from terminal.training.diary import Diary
from terminal.training.director import Director
from terminal.training.judge import Judge, Visit, score_of, verdict_on
from terminal.training.recorder import Recorder
from terminal.training.screen import Screen
from terminal.training.steps import LiveStep

_LOOK = timedelta(seconds=0.5)
_LONGEST_LABEL = 70


class Fault(NamedTuple):
    """What the script asked for and could not have. The drill goes on without it."""

    step: int
    key: str
    cause: str


class Attempt:
    def __init__(self, file: DrillFile, seed: int, director: Director) -> None:
        self.file, self.drill, self.seed = file, file.drill, seed
        self.id = secrets.token_hex(8)
        self.director, self.firm = director, director.firm
        self._ledger = ledger = director.venue.ledger
        self._random = Random(f"{seed}/script")
        director.take_over(lambda name: self.drill.bonds[name].scripted)
        self.screen = Screen(director.venue, director.market.prices, self.firm, director.casting)
        self.diary = Diary(self.screen, [step.id for step in self.drill.steps])
        self.recorder = Recorder(self.screen, director.casting)
        self._visits: list[Visit] = []
        self._judges = [Judge(goal, self.diary, self._visits) for goal in self.drill.goals]
        self._briefing = if_known(self.drill.briefing, self.screen, self.drill.summary).strip()
        self._started = self._next_look = ledger.now
        self._marks: tuple[Mark, ...] = ()
        self._marked: tuple[int, int] | None = None
        self.steps: list[LiveStep] = []
        self.faults: list[Fault] = []
        self.stage = Stage.BRIEFING
        self.debrief: Debrief | None = None

    @property
    def step(self) -> LiveStep:
        return self.steps[-1]

    @property
    def hints(self) -> int:
        return sum(len(step.state.hints) for step in self.steps)

    def begin(self) -> None:
        self.stage, self._started = Stage.RUNNING, self._ledger.now
        self._reach(0)

    def see(self, kind: str, record: Record) -> None:
        if self.stage is Stage.RUNNING:
            self.recorder.record(self.diary.see(kind, record))

    def refused(self, command: Command, refusal: Refusal) -> None:
        if self.stage is Stage.RUNNING:
            kind, refusals = type_name(type(command)), self.recorder.refusals
            refusals.append(RuleMet(self._ledger.now, kind, refusal))
            fields = {"code": refusal.code, "field": refusal.field, "rule": refusal.rule}
            self.diary.note("refusal", str(len(refusals)), {"command": kind, **fields})
            self.recorder.say(f"Refused: {refusal}", mine=True)

    def fault(self, key: str, error: PlainError) -> None:
        if all((fault.step, fault.key) != (self.diary.step, key) for fault in self.faults):
            self.faults.append(Fault(self.diary.step, key, str(error)))

    def act(self, command: acts.StepCommand) -> None:
        if self.stage is not Stage.RUNNING:
            raise Refused(Reason.STATE, "The drill has not begun")
        step = self.step
        if command.step != step.script.id or step.visit.status is not StepStatus.OPEN:
            raise Refused(Reason.STATE, "That is not the present step", field="step")
        if isinstance(command, acts.TakeHint):
            step.take_hint()
        elif isinstance(command, acts.AnswerQuestion):
            verdict = "right" if step.answer(command.answer) else "wrong"
            self.recorder.say(f"Answered “{command.answer}”: {verdict}", mine=True)
        elif isinstance(command, acts.SkipStep):
            step.skip()
            self.recorder.say(f"Skipped step {len(self.steps)}", mine=True)
        elif step.script.kind is StepKind.READ:
            step.close(0)
        else:
            raise Refused(Reason.STATE, "This step ends when its task is done, or is skipped")

    def advance(self) -> None:
        """Plays what is due, and moves on through each step that is over."""
        while self.stage is Stage.RUNNING:
            step = self.step
            if step.visit.status is StepStatus.WAITING:
                if self._ledger.now < step.opens:
                    break
                self._open(step)
            if step.visit.status is StepStatus.OPEN:
                step.follow()
            if step.visit.status is StepStatus.OPEN:
                self._play(step)
                self._look(step)
                break
            self._leave(step)

    def finish(self) -> None:
        if self.stage is Stage.ENDED:
            return
        if self.stage is Stage.RUNNING and self.step.visit.closed is None:
            self.step.skip()
        self.stage, recorder = Stage.ENDED, self.recorder
        recorder.sample(always=True)
        self._marks = marks = tuple(judge.mark(final=True) for judge in self._judges)
        passed, verdict = verdict_on(marks, self.drill.pass_mark)
        self.debrief = Debrief(
            attempt=self.id,
            firm=self.firm,
            name=self.file.name,
            title=self.drill.title,
            seed=self.seed,
            in_class=self.director.in_class,
            started=self._started,
            ended=self._ledger.now,
            score=score_of(marks),
            pass_mark=self.drill.pass_mark,
            passed=passed,
            verdict=verdict,
            marks=marks,
            hints=self.hints,
            timeline=tuple(recorder.timeline),
            series=recorder.series(),
            fills=recorder.fills(),
            responses=recorder.responses(),
            refusals=tuple(recorder.refusals),
        )
        self._ledger.post(self.debrief)
        self.director.hand_back()

    def state(self) -> DrillState:
        progress = (len(self.diary.events), sum(1 + bool(v.opened) for v in self._visits))
        if self.stage is not Stage.ENDED and progress != self._marked:
            self._marked = progress
            self._marks = tuple(judge.mark(final=False) for judge in self._judges)
        return DrillState(
            firm=self.firm,
            attempt=self.id,
            name=self.file.name,
            title=self.drill.title,
            briefing=self._briefing,
            seed=self.seed,
            in_class=self.director.in_class,
            stage=self.stage,
            step_count=len(self.drill.steps),
            steps=tuple(step.state for step in self.steps),
            goals=self._marks,
            score=score_of(self._marks),
            pass_mark=self.drill.pass_mark,
        )

    def _reach(self, place: int) -> None:
        self.diary.step, script = place, self.drill.steps[place]
        bond = self.director.casting.bonds.get(script.bond)
        self.steps.append(LiveStep(script, self.diary, bond, self._random))
        self._visits.append(self.step.visit)

    def _open(self, step: LiveStep) -> None:
        for name, value in step.script.let.items():
            try:
                self.screen.kept[name] = value_of(value, self.screen)
            except FormulaError as error:
                self.fault(f"let.{name}", error)
        step.open()
        self._play(step)
        try:
            step.show()
        except FormulaError as error:
            self.fault("task", error)
            step.leave_out()

    def _play(self, step: LiveStep) -> None:
        for number, cue, names in step.cues.due():
            try:
                self.director.play(cue, self.drill.market, names)
            except PlainError as error:
                self.fault(f"events[{number}]", error)
                continue
            if words := if_known(cue.say, names):
                step.tell(words)
                self.recorder.say(words)

    def _look(self, step: LiveStep) -> None:
        if self._ledger.now >= self._next_look:
            self._next_look = self._ledger.now + _LOOK
            self.director.venue.publish()
            self.recorder.sample()
            if step.question:
                step.question.look()

    def _leave(self, step: LiveStep) -> None:
        visit = step.visit
        if step.script.kind in (StepKind.ACT, StepKind.QUESTION) and visit.opened:
            seconds = round((self._ledger.now - visit.opened).total_seconds(), 1)
            task = " ".join(step.state.task.split())
            words = task if len(task) <= _LONGEST_LABEL else task[:_LONGEST_LABEL].rstrip() + "…"
            taken = seconds if visit.status is StepStatus.DONE else None
            label = f"Step {len(self.steps)}: {words}"
            self.recorder.time(step.script.id, Response(visit.opened, label, taken))
        if len(self.steps) == len(self.drill.steps):
            self.finish()
        else:
            self._reach(len(self.steps))
