"""The unseen book that crosses at the mid."""

from decimal import Decimal
from typing import ClassVar

from terminal.protocol.base import Code, Command, Record, listing_key


class CancelMidOrder(Command, frozen=True, tag="cancel_mid_order"):
    order_id: Code


class MidPrice(Record, frozen=True, tag="mid_price"):
    public: ClassVar[bool] = True
    stored: ClassVar[bool] = False
    conflated: ClassVar[bool] = True

    market: str
    isin: str
    price: Decimal | None

    @property
    def key(self) -> str:
        return listing_key(self.market, self.isin)
