"""Quotes, orders and depth on the order books."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, Self

from msgspec.structs import replace

from terminal.protocol.base import Code, Command, Part, Record, Side, Size, listing_key

DEPTH_LEVELS = 5


class QuoteSide(Part, frozen=True):
    """Without `visible`, the whole size shows."""

    price: Decimal
    size: Size
    visible: Size | None = None


class EnterQuote(Command, frozen=True, tag="quote"):
    """Enters a quote, replacing the firm's earlier one on that bond and market."""

    market: Code
    isin: Code
    bid: QuoteSide | None = None
    ask: QuoteSide | None = None


class CancelQuote(Command, frozen=True, tag="cancel_quote"):
    withdraws: ClassVar[bool] = True

    market: Code
    isin: Code


class SuspendQuote(Command, frozen=True, tag="suspend_quote"):
    withdraws: ClassVar[bool] = True

    market: Code
    isin: Code


class ResumeQuote(Command, frozen=True, tag="resume_quote"):
    """Puts a suspended quote back, with a new time priority."""

    market: Code
    isin: Code


class SuspendAll(Command, frozen=True, tag="suspend_all"):
    """Suspends the firm's quotes on every cash book."""

    withdraws: ClassVar[bool] = True


class ResumeAll(Command, frozen=True, tag="resume_all"):
    """Resumes each suspended quote that the rules allow now."""


class PullAll(Command, frozen=True, tag="pull_all"):
    """Cancels every price that the firm is showing, on every market. It is never refused."""

    withdraws: ClassVar[bool] = True


class OrderKind(StrEnum):
    FILL_AND_KILL = "fak"
    FILL_OR_KILL = "fok"


class SendOrder(Command, frozen=True, tag="order"):
    """Aggresses the book up to a limit price. An order never rests."""

    market: Code
    isin: Code
    side: Side
    price: Decimal
    size: Size
    kind: OrderKind = OrderKind.FILL_AND_KILL


class QuoteStatus(StrEnum):
    LIVE = "live"
    SUSPENDED = "suspended"
    ENDED = "ended"


class WorkingSide(Part, frozen=True):
    """What is left of a side: `size` in all, and `shown` now, which refills to `visible`."""

    price: Decimal
    size: int
    shown: int
    visible: int

    def without_hidden(self) -> "WorkingSide":
        return WorkingSide(self.price, self.shown, self.shown, self.shown)


class Quote(Record, frozen=True, tag="quote_state"):
    """A firm's quote. `note` says what the venue last did to it, if anything."""

    firm: str
    market: str
    isin: str
    bid: WorkingSide | None
    ask: WorkingSide | None
    status: QuoteStatus
    at: datetime
    note: str = ""
    market_making: bool = False
    """It is a Market Maker's, and counts towards its commitments while live."""

    @property
    def key(self) -> str:
        return quote_key(self.firm, self.market, self.isin)

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def author(self) -> str:
        return self.firm

    def seen_by(self, viewer: str) -> Self:
        if viewer == self.firm:
            return self
        return replace(
            self,
            bid=self.bid and self.bid.without_hidden(),
            ask=self.ask and self.ask.without_hidden(),
        )


def quote_key(firm: str, market: str, isin: str) -> str:
    return f"{firm}/{market}/{isin}"


class OrderStatus(StrEnum):
    FILLED = "filled"
    PARTLY_FILLED = "partly filled"
    KILLED = "killed"


class Order(Record, frozen=True, tag="order_report"):
    """What became of an order."""

    order_id: str
    at: datetime
    firm: str
    market: str
    isin: str
    side: Side
    price: Decimal
    size: int
    kind: OrderKind
    status: OrderStatus
    filled: int
    average_price: Decimal | None

    @property
    def key(self) -> str:
        return self.order_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def author(self) -> str:
        return self.firm


Level = tuple[Decimal, int]
"""A price, and the visible size at it."""


class Depth(Record, frozen=True, tag="depth"):
    """The best five levels a side, best first."""

    public: ClassVar[bool] = True
    stored: ClassVar[bool] = False
    conflated: ClassVar[bool] = True

    market: str
    isin: str
    bids: tuple[Level, ...]
    asks: tuple[Level, ...]

    @property
    def key(self) -> str:
        return listing_key(self.market, self.isin)

    @property
    def mid(self) -> Decimal | None:
        return (self.bids[0][0] + self.asks[0][0]) / 2 if self.bids and self.asks else None

    def against(self, side: Side) -> tuple[Level, ...]:
        """The levels that an order on `side` would take."""
        return self.asks if side is Side.BUY else self.bids
