"""The trading day, each market's phase, and the practice clock."""

from datetime import date, datetime
from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from terminal.protocol.base import Command, Part, Record
from terminal.protocol.bonds import Fixings
from terminal.protocol.rulebook import Phase


class TradingDay(Record, frozen=True, tag="trading_day"):
    """It lasts until the midnight before the next one, so Friday's figures stay all weekend."""

    public: ClassVar[bool] = True

    day: date
    ends: datetime
    fixings: Fixings

    @property
    def key(self) -> str:
        return ""

    @property
    def lasting(self) -> bool:
        return True

    @property
    def deadline(self) -> datetime:
        return self.ends


class PhaseStart(Part, frozen=True):
    phase: Phase
    at: datetime


class MarketStatus(Record, frozen=True, tag="market_status"):
    """A market's phase, and the phases still to come today and on the next trading day."""

    public: ClassVar[bool] = True

    market: str
    phase: Phase
    upcoming: tuple[PhaseStart, ...]
    since: datetime | None = None
    """When the phase began, if that was today."""
    rescheduled: bool = False
    """The operator has moved a phase from the rulebook's time."""

    @property
    def key(self) -> str:
        return self.market

    @property
    def deadline(self) -> datetime:
        return self.upcoming[0].at

    def next(self, phase: Phase) -> datetime | None:
        return next((start.at for start in self.upcoming if start.phase is phase), None)


class Wait(Command, frozen=True, tag="wait"):
    """Does nothing. In a replay it moves the clock."""


class Abandon(Command, frozen=True, tag="abandon"):
    """Asks what became of the command with this `id`.

    If that arrived, the answer is its result. If not, this takes the id, so it can never run late.
    """

    withdraws: ClassVar[bool] = True


class SetSpeed(Command, frozen=True, tag="set_speed"):
    """Runs a practice clock at a multiple of real time. Zero pauses it."""

    speed: Annotated[float, Meta(ge=0, le=600)]


class MoveClock(Command, frozen=True, tag="move_clock"):
    """Moves a practice clock forward to a time."""

    to: Annotated[datetime, Meta(tz=True)]


class SkipAhead(Command, frozen=True, tag="skip_ahead"):
    """Moves a practice clock to the next phase of any market, or to the next trading day."""

    to: Literal["phase", "day"]
