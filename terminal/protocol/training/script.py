"""The drill file. docs/training.md describes each key."""

from datetime import date, time
from typing import Annotated, Any, Literal

from msgspec import Meta

from terminal.protocol.base import Code, Part, Text
from terminal.protocol.bonds import BondType
from terminal.protocol.repo.terms import Term
from terminal.protocol.rulebook import Role
from terminal.protocol.training.classroom import MOST_RFQS, BasisPoints, Seconds, Seed
from terminal.protocol.training.drill import StepKind

FORMAT_VERSION = 1

Fields = dict[str, Any]
"""A command, or a pattern for events. Any of its values may be a `{formula}`."""

Count = Annotated[int, Meta(ge=1, le=100)]
Percent = Annotated[int, Meta(ge=1, le=100)]
Words = Annotated[str, Meta(min_length=1, max_length=1000)]


class BondChoice(Part, frozen=True):
    """The seed picks one bond that fits, and another for each trainee of a class."""

    types: tuple[BondType, ...] = ()
    years: tuple[float, float] = (0, 100)
    isins: tuple[Code, ...] = ()
    scripted: bool = False
    """The simulated makers leave its book to the script."""


class RepoChoice(Part, frozen=True):
    collateral: Code
    terms: Annotated[tuple[Term, ...], Meta(min_length=1)]


class Shock(Part, frozen=True):
    bp: BasisPoints
    seconds: Seconds = 0


class Burst(Part, frozen=True):
    count: Annotated[int, Meta(ge=1, le=MOST_RFQS)]
    seconds: Seconds = 0


class Level(Part, frozen=True):
    price: Any
    size: Any
    visible: Any = None


class Book(Part, frozen=True):
    """Replaces every simulated quote on a bond."""

    bond: Code
    bids: Annotated[tuple[Level, ...], Meta(max_length=6)] = ()
    asks: Annotated[tuple[Level, ...], Meta(max_length=6)] = ()


class Move(Part, frozen=True, kw_only=True):
    """Comes `after` its step opens, or after each event that fits `on`. A pair is a range."""

    # Bounded by the checks: msgspec corrupts memory when such a union has constraints.
    after: float | tuple[float, float] = 0
    on: Fields | None = None
    every: Annotated[float, Meta(ge=1, le=3600)] | None = None
    send: Fields | None = None


class Cue(Move, frozen=True, kw_only=True):
    """What the market does. `by` sends the command."""

    by: Code = ""
    say: Text = ""
    book: Book | None = None
    shock: Shock | None = None
    rfqs: Burst | None = None
    disconnect: Annotated[float, Meta(ge=1, le=60)] | None = None


class Step(Part, frozen=True, kw_only=True):
    id: Code
    task: Words
    page: Code = ""
    control: Text = ""
    bond: Code = ""
    hints: tuple[Words, ...] = ()
    lesson: Text = ""
    let: Fields = {}
    at: time | None = None
    seconds: Annotated[float, Meta(ge=1, le=3600)] | None = None
    ends: time | None = None
    until: Fields | None = None
    times: Count = 1
    watch: bool = False
    """The market brings `until` about, and the trainee only waits."""
    answer: Any = None
    choices: tuple[Words, ...] = ()
    unit: Literal["price", "millions", "cents", "percent", "number"] = "number"
    within: Annotated[float, Meta(ge=0, le=10**9)] = 0
    events: tuple[Cue, ...] = ()
    model: tuple[Move, ...] = ()

    @property
    def kind(self) -> StepKind:
        if self.answer is not None:
            return StepKind.QUESTION
        if self.until is not None and not self.watch:
            return StepKind.ACT
        return StepKind.WATCH if self.until or self.seconds or self.ends else StepKind.READ


class Goal(Part, frozen=True, kw_only=True):
    """It has one test: `steps`, `did`, `never` or `kept`."""

    words: Words
    marks: Count
    required: bool = False
    advice: Text = ""
    steps: tuple[Code, ...] = ()
    did: Fields | None = None
    times: Count = 1
    never: Fields | None = None
    kept: Fields | None = None
    percent: Percent = 100


class Drill(Part, frozen=True, kw_only=True):
    """`seat` is the cast member whose roles the trainee has."""

    format: int
    title: Words
    summary: Words
    briefing: Annotated[str, Meta(min_length=1, max_length=3000)]
    seat: Code
    market: Code
    start: time
    day: date = date(2026, 12, 14)
    seed: Seed = 1
    minutes: Count = 5
    order: int = 100
    pass_mark: Percent = 70
    bonds: dict[Code, BondChoice] = {}
    repos: dict[Code, RepoChoice] = {}
    firms: dict[Code, Role] = {}
    values: dict[Code, Annotated[tuple[Any, ...], Meta(min_length=1)]] = {}
    steps: Annotated[tuple[Step, ...], Meta(min_length=1, max_length=50)]
    goals: Annotated[tuple[Goal, ...], Meta(min_length=1, max_length=30)]
