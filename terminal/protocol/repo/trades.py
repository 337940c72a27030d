"""Repo trades, with their clearing and their collateral (IT 41–42, 45; BV 4.7)."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, Self

from msgspec.structs import replace

from terminal.protocol.base import Code, Command, Part, Record, Side, Size
from terminal.protocol.repo.contracts import CollateralKind, Contract, RepoCash
from terminal.protocol.supervision.acts import Act
from terminal.protocol.trades import CCP, TradeKind, TradeStatus


class ClearingState(StrEnum):
    BILATERAL = "bilateral"
    WITH_AGENT = "with agent"
    """The client's agent member has yet to accept it."""
    PENDING = "pending"
    REGISTERED = "registered"
    VOID = "void"


class AllocationState(StrEnum):
    NONE = "none"
    """It is on one bond, or a tri-party agent chooses the collateral."""
    DUE = "due"
    ALLOCATED = "allocated"
    MISSED = "missed"
    LAPSED = "lapsed"
    """It left the system at the close. Its parties must still settle it."""


class Piece(Part, frozen=True):
    isin: Code
    nominal: Size


class Delivery(Part, frozen=True):
    """A bond given as collateral, at a clean `price`. `value` includes accrued interest."""

    isin: str
    nominal: int
    price: Decimal
    value: Decimal


class RepoTrade(Record, frozen=True, tag="repo_trade", kw_only=True):
    """The buyer gives cash and the seller bonds. `size` is nominal, or cash for a basket."""

    trade_id: str
    at: datetime
    market: str
    contract: Contract
    name: str
    collateral_kind: CollateralKind
    kind: TradeKind
    rate: Decimal
    size: int
    buyer: str
    seller: str
    aggressor: Side
    start: date
    end: date
    currency: str
    cash: RepoCash
    bonds: tuple[Delivery, ...] = ()
    clearing: ClearingState
    ccp_answers_at: datetime | None = None
    allocation: AllocationState = AllocationState.NONE
    allocate_by: datetime | None = None
    reference: str = ""
    """The negotiation or credit check that it came from."""
    status: TradeStatus = TradeStatus.DONE
    note: str = ""
    revision: int = 0
    """Zero for a new trade. It is posted again, one higher, whenever it is changed."""
    revealed: bool = False
    matured: bool = False
    """Its end date has come."""

    @property
    def key(self) -> str:
        return self.trade_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.buyer, self.seller)

    @property
    def cleared(self) -> bool:
        return self.clearing is not ClearingState.BILATERAL

    @property
    def anonymous(self) -> bool:
        return self.cleared and not self.revealed

    @property
    def stands(self) -> bool:
        return self.status is not TradeStatus.CANCELLED and self.clearing is not ClearingState.VOID

    @property
    def lasting(self) -> bool:
        """An open contract is kept until its end date."""
        return self.stands and not self.matured and self.allocation is not AllocationState.LAPSED

    @property
    def awaits_bonds(self) -> bool:
        return self.stands and self.allocation is AllocationState.DUE

    @property
    def deadline(self) -> datetime | None:
        if self.stands and self.clearing is ClearingState.PENDING:
            return self.ccp_answers_at
        return self.allocate_by if self.awaits_bonds else None

    def seen_by(self, viewer: str) -> Self:
        if not self.anonymous or viewer not in self.parties:
            return self
        return replace(self, seller=CCP) if viewer == self.buyer else replace(self, buyer=CCP)

    def side_of(self, firm: str) -> Side:
        return Side.BUY if firm == self.buyer else Side.SELL

    def counterparty_of(self, firm: str) -> str:
        return self.seller if firm == self.buyer else self.buyer


class RepoPrint(Record, frozen=True, tag="repo_print"):
    """A trade as published: no names. A void one is published as cancelled."""

    public: ClassVar[bool] = True

    trade_id: str
    at: datetime
    market: str
    contract: Contract
    rate: Decimal
    size: int
    aggressor: Side
    name: str = ""
    currency: str = "EUR"
    kind: TradeKind = TradeKind.BOOK
    status: TradeStatus = TradeStatus.DONE
    published: datetime | None = None
    """When this version came out, if that was later than the trade."""

    @property
    def key(self) -> str:
        return self.trade_id

    @property
    def price(self) -> Decimal:
        return self.rate

    @property
    def stands(self) -> bool:
        return self.status is not TradeStatus.CANCELLED

    @property
    def public_since(self) -> datetime:
        return self.published or self.at


class AllocateCollateral(Command, frozen=True, tag="repo_allocate"):
    """The seller of a GC trade names its bonds, once."""

    trade_id: Code
    bonds: tuple[Piece, ...]


class AgentRequest(Record, frozen=True, tag="repo_agent_request", kw_only=True):
    """Asks an agent member to clear its client's trade. `side` is the client's."""

    trade_id: str
    at: datetime
    agent: str
    client: str
    market: str
    name: str
    side: Side
    rate: Decimal
    size: int
    expires: datetime
    outcome: str = ""
    """Blank while it waits."""

    @property
    def key(self) -> str:
        return self.trade_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.agent, self.client)

    @property
    def deadline(self) -> datetime | None:
        return None if self.outcome else self.expires


class AnswerAsAgent(Command, frozen=True, tag="repo_answer_as_agent"):
    trade_id: Code
    accept: bool


class SetCcp(Act, frozen=True, tag="set_ccp"):
    """Makes the simulated CCP refuse every repo trade, or register them again."""

    refusing: bool


class CcpStatus(Record, frozen=True, tag="ccp_status"):
    """Without one, the simulated CCP registers every trade."""

    public: ClassVar[bool] = True

    refusing: bool

    @property
    def key(self) -> str:
        return ""

    @property
    def lasting(self) -> bool:
        return self.refusing
