"""Quotes, orders and depth on the repo book (IT 39–40).

A bid gives cash, so the lowest rate is best. An offer takes cash, so the highest is.
"""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, Self

from msgspec.structs import replace

from terminal.protocol.base import Code, Command, Part, Record, Side, Size
from terminal.protocol.book import QuoteStatus
from terminal.protocol.repo.contracts import Contract


class RateSide(Part, frozen=True):
    """Without `visible`, the whole size shows."""

    rate: Decimal
    size: Size
    visible: Size | None = None


class EnterRepoQuote(Command, frozen=True, tag="repo_quote"):
    """Replaces the firm's quote on that contract. `named` shows who it is from."""

    market: Code
    contract: Contract
    bid: RateSide | None = None
    ask: RateSide | None = None
    named: bool = False
    ccp_only: bool = False


class CancelRepoQuote(Command, frozen=True, tag="repo_cancel_quote"):
    withdraws: ClassVar[bool] = True

    market: Code
    contract: Contract


class SuspendRepoQuote(Command, frozen=True, tag="repo_suspend_quote"):
    withdraws: ClassVar[bool] = True

    market: Code
    contract: Contract


class ResumeRepoQuote(Command, frozen=True, tag="repo_resume_quote"):
    market: Code
    contract: Contract


class RepoOrderKind(StrEnum):
    FILL_AND_KILL = "fak"
    ALL_OR_NOTHING = "aon"


class SendRepoOrder(Command, frozen=True, tag="repo_order"):
    """A buy gives cash at `rate` or higher. A sell takes cash at `rate` or lower."""

    market: Code
    contract: Contract
    side: Side
    rate: Decimal
    size: Size
    kind: RepoOrderKind = RepoOrderKind.FILL_AND_KILL


class WorkingRate(Part, frozen=True):
    """What is left of a side: `size` in all, and `shown` now, which refills to `visible`."""

    rate: Decimal
    size: int
    shown: int
    visible: int

    def without_hidden(self) -> "WorkingRate":
        return WorkingRate(self.rate, self.shown, self.shown, self.shown)


class RepoQuote(Record, frozen=True, tag="repo_quote_state", kw_only=True):
    """Size that a credit check has reserved is not in it."""

    firm: str
    market: str
    contract: Contract
    bid: WorkingRate | None
    ask: WorkingRate | None
    named: bool
    ccp_only: bool
    status: QuoteStatus
    at: datetime
    note: str = ""

    @property
    def key(self) -> str:
        return repo_quote_key(self.firm, self.market, self.contract)

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def author(self) -> str:
        return self.firm

    def on(self, side: Side) -> WorkingRate | None:
        return self.bid if side is Side.BUY else self.ask

    def seen_by(self, viewer: str) -> Self:
        if viewer == self.firm:
            return self
        bid, ask = (side and side.without_hidden() for side in (self.bid, self.ask))
        return replace(self, bid=bid, ask=ask)


def repo_quote_key(firm: str, market: str, contract: Contract) -> str:
    return f"{firm}/{contract.key_on(market)}"


class RepoOrder(Record, frozen=True, tag="repo_order_report", kw_only=True):
    """What became of an order: `traded` at once, and `reserved` for credit checks."""

    order_id: str
    at: datetime
    firm: str
    market: str
    contract: Contract
    side: Side
    rate: Decimal
    size: int
    kind: RepoOrderKind
    traded: int
    reserved: int

    @property
    def key(self) -> str:
        return self.order_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def author(self) -> str:
        return self.firm


class DepthLine(Part, frozen=True, omit_defaults=True):
    """A named quote, or the anonymous quotes of one kind at one rate."""

    rate: Decimal
    size: int
    firm: str = ""
    ccp_only: bool = False


class RepoDepth(Record, frozen=True, tag="repo_depth"):
    """The best five rates a side, best first. A rate can have several lines."""

    public: ClassVar[bool] = True
    stored: ClassVar[bool] = False
    conflated: ClassVar[bool] = True

    market: str
    contract: Contract
    bids: tuple[DepthLine, ...]
    asks: tuple[DepthLine, ...]

    @property
    def key(self) -> str:
        return self.contract.key_on(self.market)

    @property
    def mid(self) -> Decimal | None:
        return (self.bids[0].rate + self.asks[0].rate) / 2 if self.bids and self.asks else None

    def against(self, side: Side) -> tuple[DepthLine, ...]:
        """The lines that an order on `side` would take."""
        return self.asks if side is Side.BUY else self.bids
