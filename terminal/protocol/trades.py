"""Trades as their parties see them, and as everyone else does."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, Self

from msgspec.structs import replace

from terminal.protocol.base import Part, Record, Side, listing_key

CCP = "CCP"
"""Stands in for the counterparty of a cleared trade."""


class TradeKind(StrEnum):
    BOOK = "book"
    MID_PRICE = "mid-price"
    REGISTRATION = "registration"
    RFQ = "rfq"
    CLICK_TO_TRADE = "click-to-trade"


class TradeStatus(StrEnum):
    DONE = "done"
    AMENDED = "amended"
    CANCELLED = "cancelled"


class Deferral(StrEnum):
    """Why a trade is published late."""

    ILLIQUID = "illiquid"
    LARGE_IN_SCALE = "large-in-scale"
    SIZE_SPECIFIC = "size-specific"
    PACKAGE = "package"


class Trade(Record, frozen=True, tag="trade", kw_only=True):
    """`cash` is what the buyer pays, and includes `accrued`."""

    trade_id: str
    at: datetime
    market: str
    isin: str
    kind: TradeKind
    price: Decimal
    size: int
    buyer: str
    seller: str
    aggressor: Side
    cleared: bool
    settlement_date: date
    currency: str
    accrued: Decimal
    cash: Decimal
    reference: str = ""
    """The negotiation that it came from, where both parties know of one."""
    late: bool = False
    """It was registered after the time allowed."""
    status: TradeStatus = TradeStatus.DONE
    note: str = ""
    """What has happened to it since it was concluded."""
    revision: int = 0
    """Zero for a new trade. It is posted again, one higher, whenever it is changed."""
    revealed: bool = False
    """The operator has told each party who the other is."""
    when_issued: bool = False
    """Its bond is on the grey market, so it is kept until that is issued or withdrawn."""
    under_incident: bool = False
    """A major incident covers it and has not ended, so it is kept while it may be cancelled."""
    bondvision_mid: Decimal | None = None
    """As it stood at the time, in case the price is disputed."""
    deferral: Deferral | None = None
    publish_at: datetime | None = None
    """Set with `deferral`. Any other trade is published as it is concluded."""

    @property
    def key(self) -> str:
        return self.trade_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.buyer, self.seller)

    @property
    def lasting(self) -> bool:
        return self.when_issued or self.under_incident

    @property
    def anonymous(self) -> bool:
        return self.cleared and not self.revealed

    def seen_by(self, viewer: str) -> Self:
        if self.anonymous and viewer == self.buyer:
            return replace(self, seller=CCP)
        if self.anonymous and viewer == self.seller:
            return replace(self, buyer=CCP)
        return self

    def side_of(self, firm: str) -> Side:
        return Side.BUY if firm == self.buyer else Side.SELL

    def counterparty_of(self, firm: str) -> str:
        return self.seller if firm == self.buyer else self.buyer


class Print(Record, frozen=True, tag="print"):
    """A trade as published: no names."""

    public: ClassVar[bool] = True

    trade_id: str
    at: datetime
    market: str
    isin: str
    kind: TradeKind
    price: Decimal
    size: int
    aggressor: Side
    status: TradeStatus = TradeStatus.DONE
    deferral: Deferral | None = None
    published: datetime | None = None
    """When this version came out, if that was later than the trade."""

    @property
    def key(self) -> str:
        return self.trade_id

    @property
    def public_since(self) -> datetime:
        return self.published or self.at


class DayFigures(Part, frozen=True):
    """`turnover` is the sum of price × size, which keeps the average exact."""

    low: Decimal
    high: Decimal
    last: Decimal
    last_size: int
    last_at: datetime
    volume: int
    turnover: Decimal
    trades: int

    @property
    def average(self) -> Decimal:
        return self.turnover / self.volume


class Statistics(Record, frozen=True, tag="statistics"):
    """`reference` is the previous day's closing price, and `close` becomes the next day's."""

    public: ClassVar[bool] = True

    market: str
    isin: str
    today: DayFigures | None = None
    yesterday: DayFigures | None = None
    reference: Decimal | None = None
    close: Decimal | None = None

    @property
    def key(self) -> str:
        return listing_key(self.market, self.isin)

    @property
    def lasting(self) -> bool:
        return True


class MidHistory(Part, frozen=True):
    """Today's mids of one listing, for charts. Times are seconds since the Unix epoch."""

    times: list[float]
    mids: list[float]
