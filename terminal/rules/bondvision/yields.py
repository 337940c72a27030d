"""A lot's prices as a yield or a yield spread, and their distance from the mid."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import Leg, Rfq
from terminal.protocol.errors import PlainError
from terminal.rules.bondvision.competition import cost_of
from terminal.rules.valuations import Valuations


def body_index(legs: Sequence[Leg]) -> int:
    """The leg of a butterfly that is alone on its side."""
    sides = [leg.side for leg in legs]
    return min(range(len(legs)), key=lambda index: sides.count(sides[index]))


@dataclass(frozen=True)
class LotYields:
    """A figure is None where a price has no yield, or an old RFQ's bond is no longer known."""

    valuations: Valuations
    legs: tuple[Leg, ...]
    point_values: tuple[Decimal, ...]
    settlement: date

    @classmethod
    def of(cls, valuations: Valuations, rfq: Rfq, lot: int) -> "LotYields":
        legs, values = rfq.of_lot(lot, rfq.legs), rfq.of_lot(lot, rfq.point_values)
        return cls(valuations, legs, values, rfq.settlement_date)

    @classmethod
    def of_result(cls, valuations: Valuations, result: RfqResult) -> "LotYields":
        return cls(valuations, result.legs, result.point_values, result.settlement_date)

    def level(self, prices: Sequence[Decimal]) -> float | None:
        """One bond's yield in percent, or a package's spread in basis points.

        A switch's is the yield bought less the yield sold. A butterfly's is twice the body's less
        both wings'.
        """
        if not prices:
            return None
        try:
            yields = [
                self.valuations.on(leg.isin, self.settlement).yield_at(float(price))
                for leg, price in zip(self.legs, prices, strict=True)
            ]
        except (PlainError, KeyError):
            return None
        if len(yields) == 1:
            return yields[0]
        if len(yields) == 2:
            return (yields[0] - yields[1]) * (100 if self.legs[0].side is Side.BUY else -100)
        return (3 * yields[body_index(self.legs)] - sum(yields)) * 100

    def distance_bp(self, prices: Sequence[Decimal], mids: Sequence[Decimal]) -> float | None:
        """How much worse than `mids` the prices are for the client.

        It is the extra cash over the risk of the largest leg. For legs weighted by BPV that is the
        change in `level`; for others it also counts a move of every leg together.
        """
        if not (prices and mids):
            return None
        try:
            risk = max(
                abs(float(value)) * self.valuations.on(leg.isin, self.settlement).bpv(float(mid))
                for leg, value, mid in zip(self.legs, self.point_values, mids, strict=True)
            )
        except (PlainError, KeyError):
            return None
        extra = float(cost_of(self.point_values, prices) - cost_of(self.point_values, mids))
        return extra * (200 if len(self.legs) == 3 else 100) / risk if risk else None
