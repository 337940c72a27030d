"""One step of a drill, from being reached to being left."""

from datetime import datetime, timedelta
from random import Random

from msgspec.structs import replace

from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.training.drill import StepKind, StepState, StepStatus
from terminal.protocol.training.script import Step
from terminal.protocol.words import clock_words
from terminal.rules.phases import rome_time
from terminal.rules.training.formulas import if_known, in_words
from terminal.training.cues import Cues
from terminal.training.diary import Diary, Watch
from terminal.training.judge import Visit
from terminal.training.questions import TRIES, Question

_CREDIT_BY_TRY = (1, 0.5, 0)
_NO_HINT = "This hint needs a price that nobody is showing just now."


class LiveStep:
    def __init__(self, step: Step, diary: Diary, bond: Listing | None, random: Random) -> None:
        self.script = step
        self._diary, self._screen, self._random = diary, diary.screen, random
        self._ledger = diary.screen.ledger
        self.opens = rome_time(self._ledger.day, step.at) if step.at else self._ledger.now
        self.visit = Visit(StepStatus.WAITING)
        self.question: Question | None = None
        self.cues = Cues(step.events[:0], diary, random)
        self._until = Watch(diary, step.until, diary.step) if step.until else None
        self.state = StepState(
            id=step.id,
            kind=StepKind.WATCH,
            status=StepStatus.WAITING,
            task=f"Wait for {clock_words(self.opens)}. The clock moves on when everyone is ready.",
            market=bond.market if bond else "",
            isin=bond.isin if bond else "",
        )

    def open(self) -> None:
        self.visit.status, self.visit.opened = StepStatus.OPEN, self._ledger.now
        self._diary.step_began = self._ledger.now
        self.cues = Cues(self.script.events, self._diary, self._random)

    def show(self) -> None:
        """Once its first events have played, since its words may tell of them.

        Raises `FormulaError` if they tell of something that has not happened.
        """
        step = self.script
        if step.kind is StepKind.QUESTION:
            # With the seed alone, every drill would put its first right answer in the same place.
            shuffle = Random(f"{self._random.random()}/{step.task}")
            self.question = Question(step, self._screen, shuffle)
        choices = self.question.choices if self.question else ()
        self.state = replace(
            self.state,
            kind=step.kind,
            status=StepStatus.OPEN,
            task=in_words(step.task, self._screen),
            page=step.page,
            control=step.control,
            choices=choices,
            unit=step.unit if self.question and not choices else "",
            hints_left=len(step.hints),
            ends=self._ends(),
        )

    def follow(self) -> None:
        """Ends it if its event has come, or its time is up."""
        if self._until:
            self._until.news()
            if len(self._until.found) >= self.script.times:
                self.close(1 if self.script.kind is StepKind.ACT else 0)
                return
        if self.state.ends and self._ledger.now >= self.state.ends:
            if not (self._until or self.question):
                self.close(0, StepStatus.DONE)
            else:
                self.close(0, StepStatus.MISSED, "The time ran out.")

    def tell(self, words: str) -> None:
        self.state = replace(self.state, feedback=words)

    def take_hint(self) -> None:
        state = self.state
        if not state.hints_left:
            raise Refused(Reason.STATE, "This step has no more hints")
        hint = if_known(self.script.hints[len(state.hints)], self._screen, _NO_HINT)
        self.state = replace(state, hints=(*state.hints, hint), hints_left=state.hints_left - 1)

    def answer(self, answer: str) -> bool:
        if (question := self.question) is None:
            raise Refused(Reason.STATE, "This step asks no question")
        if question.is_right(answer):
            self.close(_CREDIT_BY_TRY[question.wrong], StepStatus.DONE, "Right.")
            return True
        question.wrong += 1
        if (left := TRIES - question.wrong) == 0:
            self.close(0, StepStatus.MISSED, f"The answer was: {question.answer.rstrip('.')}.")
        else:
            tries = "one more try" if left == 1 else f"{left} more tries"
            self.tell(f"That is not it. You have {tries}.")
        return False

    def leave_out(self) -> None:
        self.close(0, StepStatus.MISSED)
        words = "A step was left out, because it builds on something that did not happen."
        self.state = replace(self.state, task="Left out", feedback=words)

    def skip(self) -> None:
        self.close(0, StepStatus.MISSED, "Skipped.")

    def close(self, credit: float, status: StepStatus = StepStatus.DONE, words: str = "") -> None:
        self.visit.status, self.visit.credit, self.visit.closed = status, credit, self._ledger.now
        in_market = self.script.kind in (StepKind.ACT, StepKind.WATCH)
        self.visit.dodged = in_market and status is StepStatus.MISSED
        feedback = f"{words} {if_known(self.script.lesson, self._screen)}".strip()
        self.state = replace(self.state, status=status, feedback=feedback, hints_left=0, ends=None)

    def _ends(self) -> datetime | None:
        step, ends = self.script, []
        if step.seconds:
            ends.append(self._ledger.now + timedelta(seconds=step.seconds))
        if step.ends:
            ends.append(rome_time(self._ledger.day, step.ends))
        return min(ends, default=None)
