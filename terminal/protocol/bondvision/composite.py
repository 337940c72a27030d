"""The price that the dealers make together."""

from decimal import Decimal
from typing import ClassVar

from terminal.protocol.base import Record


class BondVisionMid(Record, frozen=True, tag="bondvision_mid"):
    """The median dealer bid and offer. With fewer than three dealers there is none."""

    public: ClassVar[bool] = True
    stored: ClassVar[bool] = False
    conflated: ClassVar[bool] = True

    isin: str
    bid: Decimal | None
    ask: Decimal | None
    dealers: int

    @property
    def key(self) -> str:
        return self.isin

    @property
    def mid(self) -> Decimal | None:
        return None if self.bid is None or self.ask is None else (self.bid + self.ask) / 2
