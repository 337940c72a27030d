"""The `[commitments]` table of a rulebook."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal

from msgspec import Meta

from terminal.protocol.base import Part
from terminal.protocol.bonds import BondType

Count = Annotated[int, Meta(ge=0, le=1000)]
Positive = Annotated[int, Meta(gt=0, le=1000)]
Percent = Annotated[int, Meta(gt=0, le=100)]


class SpreadBand(Part, frozen=True):
    """The widest spread that counts, per 100, for bonds with up to `years` to run."""

    years: Positive
    spread: Decimal


class AllocationRules(Part, frozen=True):
    """Each maker is given `bonds`, `linkers` among them, and may fall short on `may_miss`."""

    classes: frozenset[BondType]
    bonds: Positive
    linkers: Count
    makers_per_bond: Positive
    min_days: Count
    may_miss: Count


class CommitmentRules(Part, frozen=True):
    """With an `allocation`, a maker is judged on that. Otherwise it is judged class by class."""

    article: str
    time_percent: Percent
    size_difference_percent: Percent
    max_spreads: Annotated[tuple[SpreadBand, ...], Meta(min_length=1)]
    months_to_notice: Positive
    months_to_demotion: Positive
    demoted_to: Literal["liquidity-provider", "price-taker"]
    months_to_clear: Positive | None = None
    class_factors: dict[BondType, Decimal] = {}
    min_bonds: Count = 1
    min_bonds_by_class: dict[BondType, Count] = {}
    allocation: AllocationRules | None = None

    def __post_init__(self) -> None:
        figures = [*(band.spread for band in self.max_spreads), *self.class_factors.values()]
        if not all(figure.is_finite() and 0 < figure <= 100 for figure in figures):
            raise ValueError("each spread and class factor must be above 0 and at most 100")
        if any(later.years <= earlier.years for earlier, later in pairwise(self.max_spreads)):
            raise ValueError("list max_spreads from the shortest life to the longest")

    def max_spread(self, bond_type: BondType, maturity: date, day: date, tick: Decimal) -> Decimal:
        """In whole ticks, and at least one. The last band also covers any longer bond."""
        years, bands = (maturity - day).days / 365.25, self.max_spreads
        band = next((band for band in bands if years <= band.years), bands[-1])
        return max(1, int(band.spread * self.class_factors.get(bond_type, 1) / tick)) * tick
