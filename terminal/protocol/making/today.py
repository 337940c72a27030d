"""What today's commitments are measured from: the hours, the exemptions and the time earned."""

from datetime import datetime
from typing import ClassVar

from terminal.protocol.base import Part, Record


def maker_key(firm: str, market: str) -> str:
    return f"{firm}/{market}"


class Pause(Part, frozen=True):
    """A halt or suspension of the market, class or bond whose key is `scope`."""

    scope: str
    start: datetime
    end: datetime | None = None


class TradingHours(Record, frozen=True, tag="trading_hours"):
    """When a book trades today. It is `over` once the market has closed."""

    public: ClassVar[bool] = True

    market: str
    opens: datetime
    closes: datetime
    pauses: tuple[Pause, ...] = ()
    over: bool = False

    @property
    def key(self) -> str:
        return self.market

    def elapsed(self, at: datetime) -> float:
        """How many seconds of them have passed by then."""
        return max(0.0, (min(at, self.closes) - self.opens).total_seconds())

    def seconds_within(self, start: datetime, end: datetime) -> float:
        return max(0.0, self.elapsed(end) - self.elapsed(start))


class Exemption(Record, frozen=True, tag="exemption", kw_only=True):
    """A period that `firms` need not quote, on one market or, with none named, on all."""

    exemption_id: str
    firms: tuple[str, ...]
    market: str = ""
    start: datetime
    end: datetime | None = None
    reason: str
    over: bool = False

    @property
    def key(self) -> str:
        return self.exemption_id

    @property
    def parties(self) -> tuple[str, ...]:
        return self.firms

    @property
    def lasting(self) -> bool:
        return not self.over

    @property
    def deadline(self) -> datetime | None:
        return None if self.over else self.end


class Tally(Record, frozen=True, tag="commitment_tally"):
    """A maker's day on one market, for each bond that it has quoted.

    `bonds` has the seconds earned by `as_of`, and whether the quote then counted. So the total at
    any later moment follows, and a quote that goes on counting costs no message.
    """

    firm: str
    market: str
    as_of: datetime
    bonds: dict[str, tuple[float, bool]]
    illustrative: bool = False
    """It includes time that a practice venue made up."""

    @property
    def key(self) -> str:
        return maker_key(self.firm, self.market)

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)
