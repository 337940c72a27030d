"""A trainer's class on a served practice venue. The trainer is the operator."""

from datetime import datetime
from typing import Annotated

from msgspec import Meta

from terminal.protocol.base import Code, Command, Part, Record
from terminal.protocol.training.drill import Mark

LARGEST_CLASS = 30
LARGEST_SHOCK_BP = 50
LARGEST_SEED = 10**9
LONGEST_SECONDS = 3600
LONGEST_HALT = 60
MOST_RFQS = 20

Seed = Annotated[int, Meta(ge=0, le=LARGEST_SEED)]
BasisPoints = Annotated[float, Meta(ge=-LARGEST_SHOCK_BP, le=LARGEST_SHOCK_BP)]
Seconds = Annotated[float, Meta(ge=0, le=LONGEST_SECONDS)]


class ClassCommand(Command, frozen=True):
    """From the trainer."""


class StartClassDrill(ClassCommand, frozen=True, tag="start_class_drill"):
    """Moves the clock to the drill's time on the next trading day, and starts it.

    `drill` names a built-in drill, unless `lines` holds the trainer's own file. Without `firms`
    it is for every trainee, and without `seed` it has the file's.
    """

    drill: Code
    seed: Seed | None = None
    lines: tuple[str, ...] = ()
    firms: tuple[Code, ...] = ()


class EndClassDrill(ClassCommand, frozen=True, tag="end_class_drill"):
    """Marks everyone who has not finished on what they have done so far."""


class InjectShock(ClassCommand, frozen=True, tag="inject_shock"):
    """Moves every curve over `seconds`, for the rest of the day. Yields rise if `bp` is above 0."""

    bp: BasisPoints
    seconds: Seconds = 20


class InjectHalt(ClassCommand, frozen=True, tag="inject_halt"):
    """Suspends a market, or one bond on it. It resumes by itself."""

    market: Code
    isin: Code = ""
    minutes: Annotated[int, Meta(ge=1, le=LONGEST_HALT)] = 1


class InjectRfqs(ClassCommand, frozen=True, tag="inject_rfqs"):
    """Simulated clients send each trainee who is a dealer `count` requests over `seconds`."""

    count: Annotated[int, Meta(ge=1, le=MOST_RFQS)] = 5
    seconds: Seconds = 20


class Enrolment(Part, frozen=True):
    """Asks for a firm and a login for each user. One already in the class gets a new password."""

    users: Annotated[tuple[Code, ...], Meta(min_length=1, max_length=LARGEST_CLASS)]


class ClassLogin(Part, frozen=True):
    user: str
    firm: str
    password: str

    def __repr__(self) -> str:
        return f"ClassLogin({self.user!r}, {self.firm!r})"


class ClassLogins(Part, frozen=True):
    """The only copy of the passwords. It is no record, so it reaches no journal or feed."""

    logins: tuple[ClassLogin, ...]


class Trainee(Record, frozen=True, tag="trainee"):
    """A member of the class, and the firm that is theirs alone."""

    firm: str
    user: str

    @property
    def key(self) -> str:
        return self.firm

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def lasting(self) -> bool:
        return True


class ScoreLine(Part, frozen=True, kw_only=True):
    """`step` counts from 1. `passed` is unset until the end, when `attempt` keys the debrief."""

    firm: str
    user: str
    attempt: str
    step: int
    task: str
    score: int
    passed: bool | None
    hints: int
    refusals: int
    goals: tuple[Mark, ...]
    ended: datetime | None = None


class Scoreboard(Record, frozen=True, tag="scoreboard", kw_only=True):
    """One drill of a class. Only the trainer sees it, and it is kept from day to day."""

    name: str
    title: str
    seed: int
    started: datetime
    step_count: int
    pass_mark: int
    lines: tuple[ScoreLine, ...]
    ended: datetime | None = None

    @property
    def key(self) -> str:
        return self.started.isoformat()

    @property
    def lasting(self) -> bool:
        return True
