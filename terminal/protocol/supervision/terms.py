"""The `[controls]` and `[cancellation]` tables of a rulebook."""

from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Literal

from msgspec import Meta

from terminal.protocol.base import Part
from terminal.protocol.bonds import BondType

Seconds = Annotated[int, Meta(gt=0, le=3600)]
Years = Annotated[int, Meta(gt=0)]


class LifeBand(Part, frozen=True):
    """Thresholds in percent of the price, for bonds with up to `years` to run."""

    years: Years
    static: Decimal
    dynamic: Decimal
    price_limit: Decimal


class ControlRules(Part, frozen=True):
    """The last band also covers any longer bond. `class_factors` widen a class's thresholds."""

    bands: Annotated[tuple[LifeBand, ...], Meta(min_length=1)]
    dynamic_seconds: Seconds
    halt_seconds: Seconds
    """How long everyone is told to expect a halt to last."""
    class_factors: dict[BondType, Decimal] = {}
    halts_spread_to: tuple[str, ...] = ()


class Method(StrEnum):
    """How fair value is found."""

    BV_MID = "bv-mid"
    POLL_2020 = "poll-2020"
    POLL_2018 = "poll-2018"
    BV_CASH = "bv-cash"
    BV_GCM = "bv-gcm"


class SpreadRules(Part, frozen=True):
    """For `bv-mid`. A bond with no history is given `starting_spread` for each year to run."""

    days: Annotated[int, Meta(gt=0, le=60)]
    factor: Decimal
    starting_spread: Decimal


class CancellationRules(Part, frozen=True):
    """The first of `methods` applies until the operator selects another."""

    methods: Annotated[tuple[Method, ...], Meta(min_length=1)]
    one_sided_seconds: Seconds
    answer_seconds: Seconds
    poll_seconds: Seconds
    decision_seconds: Seconds
    decision_from: Literal["trade", "request"] = "trade"
    after_close_seconds: Seconds | None = None
    """Without it, every request must come within `one_sided_seconds` of the trade."""
    poll_2018_before: date | None = None
    spreads: SpreadRules | None = None
