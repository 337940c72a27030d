"""A drill as its trainee sees it while it runs."""

from datetime import datetime
from enum import StrEnum
from typing import ClassVar

from terminal.protocol.base import Code, Command, Part, Record, Text


class DrillCommand(Command, frozen=True):
    """From a trainee, about their own drill."""


class BeginDrill(DrillCommand, frozen=True, tag="begin_drill"):
    """Ends the briefing, and starts the clock."""


class FinishDrill(DrillCommand, frozen=True, tag="finish_drill"):
    """Stops now. What has been done so far is marked."""


class StepCommand(DrillCommand, frozen=True):
    """It names the step by `id`, so that a second click cannot act on the next one."""

    step: Code


class NextStep(StepCommand, frozen=True, tag="next_step"):
    """Leaves a step that only has something to read."""


class SkipStep(StepCommand, frozen=True, tag="skip_step"):
    """Gives up a step, and its marks."""


class TakeHint(StepCommand, frozen=True, tag="take_hint"):
    """Shows the next hint. Hints are counted, and cost no marks."""


class AnswerQuestion(StepCommand, frozen=True, tag="answer_question"):
    """The words of a choice, or a figure as typed."""

    answer: Text


class Stage(StrEnum):
    BRIEFING = "briefing"
    RUNNING = "running"
    ENDED = "ended"


class StepKind(StrEnum):
    READ = "read"
    QUESTION = "question"
    ACT = "act"
    WATCH = "watch"
    """There is nothing to complete: it ends at a time, or when something happens."""


class StepStatus(StrEnum):
    WAITING = "waiting"
    """For the clock, which moves on once the whole class is waiting."""
    OPEN = "open"
    DONE = "done"
    MISSED = "missed"


class StepState(Part, frozen=True, kw_only=True):
    """`page` is a page's name, and `control` an accessible name on it or in the window.

    `hints` are those taken so far. `feedback` is the latest word on the step: why an answer was
    wrong, news from the script, or the lesson once it is over.
    """

    id: str
    kind: StepKind
    status: StepStatus
    task: str
    page: str = ""
    control: str = ""
    market: str = ""
    isin: str = ""
    choices: tuple[str, ...] = ()
    unit: str = ""
    """What to type, where a question has no choices: `price`, `millions` and the like."""
    hints: tuple[str, ...] = ()
    hints_left: int = 0
    feedback: str = ""
    ends: datetime | None = None


class Mark(Part, frozen=True):
    """One goal, with `earned` out of `marks`. `met` is unset while it could go either way."""

    words: str
    marks: int
    earned: int
    met: bool | None
    reason: str = ""
    required: bool = False


class DrillState(Record, frozen=True, tag="drill_state", kw_only=True):
    """`steps` are those reached so far, so the last is the present one. `score` is out of 100."""

    stored: ClassVar[bool] = False

    firm: str
    attempt: str
    name: str
    title: str
    briefing: str
    seed: int
    in_class: bool
    stage: Stage
    step_count: int
    steps: tuple[StepState, ...]
    goals: tuple[Mark, ...]
    score: int
    pass_mark: int

    @property
    def key(self) -> str:
        return self.firm

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def step(self) -> StepState | None:
        return self.steps[-1] if self.steps and self.stage is Stage.RUNNING else None
