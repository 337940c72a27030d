"""How fast a participant may send, and how much of what it sends trades."""

from typing import ClassVar

from terminal.protocol.base import Record


class ThrottleRate(Record, frozen=True, tag="throttle_rate"):
    """The default is illustrative."""

    public: ClassVar[bool] = True

    messages_per_second: int = 200

    @property
    def key(self) -> str:
        return ""

    @property
    def lasting(self) -> bool:
        return True


class OrderRatio(Record, frozen=True, tag="order_ratio", kw_only=True):
    """One firm's day on one order book. Each side of a quote counts as an order.

    It is reported to the operator, which as its party also sees simulated firms' unstored counts.
    """

    firm: str
    operator: str
    market: str
    orders: int = 0
    trades: int = 0

    @property
    def key(self) -> str:
        return f"{self.firm}/{self.market}"

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.operator,)

    @property
    def author(self) -> str:
        return self.firm

    @property
    def ratio(self) -> float:
        """Unexecuted orders for each trade. A day with no trade is counted as having one."""
        return max(self.orders - self.trades, 0) / max(self.trades, 1)
