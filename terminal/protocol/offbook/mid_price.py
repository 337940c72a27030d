"""The unseen book that crosses at the mid."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar

from terminal.protocol.base import Code, Command, Record, Side, Size
from terminal.protocol.words import size_words


class MidOrderKind(StrEnum):
    FILL_AND_STORE = "fas"
    FILL_OR_KILL = "fok"


class SendMidOrder(Command, frozen=True, tag="mid_order"):
    """Trades at the mid, if that is no worse than `price`.

    No fill is smaller than `min_execution`, which is the market's minimum unless given.
    """

    market: Code
    isin: Code
    side: Side
    price: Decimal
    size: Size
    kind: MidOrderKind = MidOrderKind.FILL_AND_STORE
    min_execution: Size | None = None


class CancelMidOrder(Command, frozen=True, tag="cancel_mid_order"):
    withdraws: ClassVar[bool] = True

    order_id: Code


class ResumeMidOrder(Command, frozen=True, tag="resume_mid_order"):
    """Stores a suspended order again, with a new time priority."""

    order_id: Code


class MidOrderStatus(StrEnum):
    STORED = "stored"
    SUSPENDED = "suspended"
    FILLED = "filled"
    KILLED = "killed"
    CANCELLED = "cancelled"


class MidOrder(Record, frozen=True, tag="mid_order_state", kw_only=True):
    """`price` is the limit, and `turnover` the sum of price × size over its fills."""

    order_id: str
    at: datetime
    firm: str
    market: str
    isin: str
    side: Side
    price: Decimal
    size: int
    kind: MidOrderKind
    min_execution: int
    status: MidOrderStatus
    filled: int = 0
    turnover: Decimal = Decimal(0)
    note: str = ""

    @property
    def key(self) -> str:
        return self.order_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def author(self) -> str:
        return self.firm

    @property
    def working(self) -> bool:
        """It may yet trade."""
        return self.status in (MidOrderStatus.STORED, MidOrderStatus.SUSPENDED)

    @property
    def left(self) -> int:
        return self.size - self.filled

    @property
    def average_price(self) -> Decimal | None:
        return self.turnover / self.filled if self.filled else None

    @property
    def fell_short(self) -> bool:
        return self.status in (MidOrderStatus.KILLED, MidOrderStatus.CANCELLED)

    @property
    def outcome(self) -> str:
        """`Filled 6m at 99.525; 14m stored`, or `Killed` and why."""
        words = (
            self.status.capitalize()
            if self.fell_short
            else f"{size_words(self.left)} {self.status}"
        )
        if (average := self.average_price) is not None:
            shown = average if average == round(average, 5) else round(average, 5)
            rest = f"; {size_words(self.left)} {self.status}" if self.left else ""
            words = f"Filled {size_words(self.filled)} at {shown}{rest}"
        return f"{words}: {self.note[0].lower()}{self.note[1:]}" if self.note else words

    def allows(self, mid: Decimal) -> bool:
        return mid <= self.price if self.side is Side.BUY else mid >= self.price
