"""Stand-ins for a trainee. Each gives the ordinary commands that it would send now."""

from collections.abc import Iterator
from random import Random

from terminal.protocol.base import Command
from terminal.protocol.training import drill as acts
from terminal.protocol.training.drill import Stage, StepKind, StepStatus
from terminal.protocol.training.script import Move
from terminal.rules.training.formulas import FormulaError, NotYet
from terminal.training.attempt import Attempt
from terminal.training.cues import Cues, command_of
from terminal.training.steps import LiveStep

_READING_SECONDS = 2


class Player:
    """The idle one: it begins, does nothing, and gives up at the first step that needs it."""

    patience = 10
    """Seconds."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt

    def commands(self) -> Iterator[Command]:
        attempt = self.attempt
        if attempt.stage is Stage.BRIEFING:
            yield acts.BeginDrill()
        elif attempt.stage is Stage.RUNNING and attempt.step.visit.status is StepStatus.OPEN:
            step = attempt.step
            assert step.visit.opened
            waited = (attempt.screen.ledger.now - step.visit.opened).total_seconds()
            if waited >= self.patience and not self.sits_through(step):
                yield self.give_up(step)
            else:
                yield from self.play(step, waited)

    def sits_through(self, step: LiveStep) -> bool:
        """A step that it could only miss is not worth the wait."""
        return step.script.kind is StepKind.WATCH and step.state.ends is not None

    def play(self, step: LiveStep, waited: float) -> Iterator[Command]:
        return iter(())

    def give_up(self, step: LiveStep) -> Command:
        return acts.FinishDrill()


class ModelPlayer(Player):
    """It makes a step's `model` moves. In a step without any, it reads on or answers rightly."""

    patience = 240

    def __init__(self, attempt: Attempt) -> None:
        super().__init__(attempt)
        self._moves: dict[str, Cues[Move]] = {}

    def sits_through(self, step: LiveStep) -> bool:
        return step.state.ends is not None

    def play(self, step: LiveStep, waited: float) -> Iterator[Command]:
        attempt, script = self.attempt, step.script
        if not script.model:
            if waited >= _READING_SECONDS and step.question and step.question.answer:
                yield acts.AnswerQuestion(script.id, step.question.answer)
            elif waited >= _READING_SECONDS and script.kind is StepKind.READ:
                yield acts.NextStep(script.id)
            return
        if script.id not in self._moves:
            self._moves[script.id] = Cues(script.model, attempt.diary, Random(attempt.seed))
        for number, move, names in self._moves[script.id].due():
            assert move.send is not None
            try:
                command = command_of(move.send, attempt.drill.market, names)
            except FormulaError as error:
                if not (move.every and isinstance(error, NotYet)):
                    attempt.fault(f"model[{number}].send", error)
            else:
                yield command
            if step.visit.closed:
                return

    def give_up(self, step: LiveStep) -> Command:
        return acts.SkipStep(step.script.id)
