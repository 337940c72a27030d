"""The `[repo]` table of a rulebook."""

from datetime import time
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from msgspec import Meta

from terminal.protocol.base import Part
from terminal.protocol.bonds import BondType

Seconds = Annotated[int, Meta(gt=0, le=86_400)]
Count = Annotated[int, Meta(gt=0, le=100)]


class Term(StrEnum):
    OVERNIGHT = "ON"
    TOM_NEXT = "TN"
    SPOT_NEXT = "SN"
    ONE_WEEK = "1W"
    TWO_WEEKS = "2W"
    ONE_MONTH = "1M"
    TWO_MONTHS = "2M"
    THREE_MONTHS = "3M"
    SIX_MONTHS = "6M"
    TWELVE_MONTHS = "12M"
    BROKEN = "broken"
    """Any two dates."""


class Basket(Part, frozen=True):
    """General collateral: any bond of `classes`, with at most `max_years` to run."""

    name: str
    classes: Annotated[tuple[BondType, ...], Meta(min_length=1)]
    max_years: Count | None = None
    tri_party: bool = False
    """An agent chooses the collateral, off the venue."""
    ccp_eligible: bool = False


class AllocationRules(Part, frozen=True):
    """Bonds are named within `seconds`, in whole `lot`s, worth up to `excess_percent` too much."""

    seconds: Seconds
    max_bonds: Count
    lot: Annotated[int, Meta(gt=0)]
    excess_percent: Count


class RepoRules(Part, frozen=True):
    """A term without a cut-off trades until the close. Rates are percent a year."""

    terms: Annotated[tuple[Term, ...], Meta(min_length=1)]
    baskets: dict[str, Basket]
    lowest_rate: Decimal
    highest_rate: Decimal
    allocation: AllocationRules
    ccp_seconds: Seconds
    """How long the simulated CCP takes to answer."""
    priced_on: str
    """The cash market that values the collateral."""
    cut_offs: dict[Term, time] = {}
    credit_check_seconds: Seconds = 30
    agent_seconds: Seconds | None = None
    """Where it is set, a client's agent member has this long to accept a CCP trade."""

    def __post_init__(self) -> None:
        rates = (self.lowest_rate, self.highest_rate)
        if not (all(rate.is_finite() for rate in rates) and -100 <= rates[0] < rates[1] <= 100):
            raise ValueError("lowest_rate must be below highest_rate, and both within ±100")
        if Term.BROKEN in self.terms:
            raise ValueError("terms lists the standard terms, and broken is not one")
        if any(cut_off.tzinfo for cut_off in self.cut_offs.values()):
            raise ValueError("cut_offs are Rome time, without an offset")
