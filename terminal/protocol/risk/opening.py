"""Opening positions: with today's trades, they are all that a terminal needs of history."""

from datetime import date
from decimal import Decimal
from typing import Self

from msgspec.structs import replace

from terminal.protocol.base import Code, Command, Part, Record, Size


class OpeningLine(Part, frozen=True):
    """`nominal` is negative for a short. Zero clears the bond, and needs no price."""

    isin: Code
    nominal: Size
    average_price: Decimal | None = None


class SetOpeningPositions(Command, frozen=True, tag="set_opening_positions"):
    """Each line replaces what the firm brought into today in that bond, and its earlier profit.

    Today's trades count on top, so sending it twice does no harm. One bad line refuses them all.
    """

    lines: tuple[OpeningLine, ...]


class Holding(Part, frozen=True, omit_defaults=True):
    """What a firm's trades in one bond add up to. Money includes a linker's index ratio."""

    nominal: int = 0
    average_price: Decimal | None = None
    cost: Decimal = Decimal(0)
    """What the open nominal cost, without accrued interest. It is negative for a short."""
    realised: Decimal = Decimal(0)
    interest: Decimal = Decimal(0)
    """Accrued interest received less paid, and the coupons up to `settled`."""
    settled: date | None = None


class OpeningPositions(Record, frozen=True, tag="opening_positions"):
    """By ISIN. It counts every trade that the venue no longer holds, and no other."""

    firm: str
    holdings: dict[str, Holding]

    @property
    def key(self) -> str:
        return self.firm

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def lasting(self) -> bool:
        return True

    def seen_by(self, viewer: str) -> Self:
        """It may hold business done elsewhere, which is not the operator's to know."""
        return self if viewer == self.firm else replace(self, holdings={})
