"""The `[registration]` and `[mid_price]` tables of a rulebook."""

from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta

from terminal.protocol.base import Part

Positive = Annotated[int, Meta(gt=0)]
Count = Annotated[int, Meta(gt=0, le=100)]
Seconds = Annotated[int, Meta(gt=0, le=86_400)]


class RegistrationRules(Part, frozen=True):
    """A report is due `report_seconds` after the agreement."""

    report_seconds: Seconds
    late_report: Literal["flag", "refuse"]
    answer_seconds: Seconds
    illiquid_minimum: Positive | None = None
    """Without it, the least size is that of any trade."""
    max_counters: Count = 10


class MidPriceRules(Part, frozen=True):
    """A mid needs `min_depth` on each side, and a spread of at most `max_spread` per 100."""

    min_depth: Positive
    max_spread: Decimal
    bondvision_fallback: bool
    illiquid_minimum: Positive
    max_stored_orders: Count = 10
    """For one firm in one bond."""

    def __post_init__(self) -> None:
        if not (self.max_spread.is_finite() and self.max_spread > 0):
            raise ValueError("max_spread must be a number above zero")
