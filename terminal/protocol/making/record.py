"""What outlives the day: a maker's month, its standing, and the bonds allocated to it."""

from datetime import date
from decimal import Decimal

from terminal.protocol.base import Part, Record
from terminal.protocol.making.today import maker_key

ALLOCATED = "allocated"
"""The one group of a market that allocates bonds. Elsewhere each class is a group."""


def month_of(day: date) -> str:
    return f"{day:%Y-%m}"


class MakerRecord(Record, frozen=True):
    """About one maker on one market, and seen only by it and the operator."""

    firm: str
    market: str

    @property
    def key(self) -> str:
        return maker_key(self.firm, self.market)

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def lasting(self) -> bool:
        return True


class Score(Part, frozen=True, array_like=True):
    """How many bonds of a group reached the required share, and how many had to."""

    met: int
    needed: int

    @property
    def passed(self) -> bool:
        return self.met >= self.needed


class DayResult(Part, frozen=True, omit_defaults=True):
    day: date
    groups: dict[str, Score]
    illustrative: bool = False


class MonthRecord(MakerRecord, frozen=True, tag="commitment_month"):
    """The closed days of a month. `bonds` has each bond's seconds earned and seconds due."""

    month: str
    bonds: dict[str, tuple[float, float]] = {}
    days: tuple[DayResult, ...] = ()
    judged: bool = False

    @property
    def key(self) -> str:
        return month_key(self.firm, self.market, self.month)

    @property
    def lasting(self) -> bool:
        return not self.judged


def month_key(firm: str, market: str, month: str) -> str:
    return f"{firm}/{market}/{month}"


class Standing(MakerRecord, frozen=True, tag="maker_standing"):
    """A maker's judged months in one group. `notice` is the month that brought the one in force.

    `failing` and `passing` count months in a row. A notice starts `failing` again from zero.
    """

    group: str
    months: dict[str, Score] = {}
    failing: int = 0
    passing: int = 0
    notice: str = ""
    demotable: bool = False
    demoted: date | None = None
    illustrative: bool = False

    @property
    def key(self) -> str:
        return standing_key(self.firm, self.market, self.group)


def standing_key(firm: str, market: str, group: str) -> str:
    return f"{firm}/{market}/{group}"


class BondAllocation(MakerRecord, frozen=True, tag="bond_allocation"):
    """The bonds that a maker must quote in `month`, besides that month's new issues."""

    month: str
    isins: tuple[str, ...]
    most_traded: tuple[str, ...]
    """Those of them that are in the tighter half of their class."""


class MonthlySpreads(Record, frozen=True, tag="monthly_spreads"):
    """By month and ISIN, the sum of sampled best spreads and their count. For the operator."""

    market: str
    months: dict[str, dict[str, tuple[Decimal, int]]]

    @property
    def key(self) -> str:
        return self.market

    @property
    def lasting(self) -> bool:
        return True
