"""How a drill went. A debrief needs no other record to be read."""

from datetime import datetime
from decimal import Decimal

from terminal.protocol.base import Part, Record, Side
from terminal.protocol.refusals import Refusal
from terminal.protocol.training.drill import Mark


class Moment(Part, frozen=True):
    """A line of the timeline: what the trainee did if `mine`, or else what happened to them."""

    at: datetime
    mine: bool
    words: str


class Series(Part, frozen=True):
    """The mids of a bond, or the rates of a repo. Times are seconds since the Unix epoch."""

    name: str
    times: tuple[float, ...]
    mids: tuple[float, ...]


class Fill(Part, frozen=True, kw_only=True):
    """One of the trainee's trades. `name` is that of its series.

    `edge` is how much better than `mid` the price was, and `move` how far the mid then went the
    trainee's way in `later_seconds`. Both are in `unit`: cents, or basis points for a repo.
    """

    at: datetime
    name: str
    side: Side
    size: int
    price: Decimal
    mid: float
    mid_later: float
    later_seconds: float
    edge: float
    move: float
    unit: str
    cancelled: bool = False


class Response(Part, frozen=True):
    """How long a step or a client's request took. Without `seconds` it was never answered."""

    at: datetime
    words: str
    seconds: float | None


class RuleMet(Part, frozen=True):
    """A command that the venue refused. `command` is its type."""

    at: datetime
    command: str
    refusal: Refusal


class Debrief(Record, frozen=True, tag="debrief", kw_only=True):
    """`score` is out of 100, and `verdict` says why that passes or fails. Times are the venue's."""

    attempt: str
    firm: str
    name: str
    title: str
    seed: int
    in_class: bool
    started: datetime
    ended: datetime
    score: int
    pass_mark: int
    passed: bool
    verdict: str
    marks: tuple[Mark, ...]
    hints: int
    timeline: tuple[Moment, ...]
    series: tuple[Series, ...]
    fills: tuple[Fill, ...]
    responses: tuple[Response, ...]
    refusals: tuple[RuleMet, ...]

    @property
    def key(self) -> str:
        return self.attempt

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)
