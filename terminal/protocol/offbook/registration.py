"""Trades that two firms agree between themselves, and register on the market."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, ClassVar, Self

from msgspec import Meta
from msgspec.structs import replace

from terminal.protocol.base import Code, Command, Part, Record, Side, Size

ANONYMOUS = "anonymous"
"""Stands in for the other party to a registration from best."""


class RegisterTrade(Command, frozen=True, tag="register_trade"):
    """Reports, from scratch, terms that were agreed elsewhere. `side` is the sender's."""

    market: Code
    isin: Code
    counterparty: Code
    side: Side
    price: Decimal
    size: Size
    agreed_at: Annotated[datetime, Meta(tz=True)]
    settlement_date: date | None = None


class RegisterFromBest(Command, frozen=True, tag="register_from_best"):
    """Asks the owner of the best quote for another size or price. `side` is the sender's."""

    market: Code
    isin: Code
    side: Side
    price: Decimal
    size: Size


class AcceptRegistration(Command, frozen=True, tag="accept_registration"):
    """It names the version of the terms, and fails if those have been replaced."""

    registration_id: Code
    version: int


class CounterRegistration(Command, frozen=True, tag="counter_registration"):
    """Answers that version of the terms with others. Only from best."""

    registration_id: Code
    version: int
    price: Decimal
    size: Size


class RejectRegistration(Command, frozen=True, tag="reject_registration"):
    """Turns down the other party's terms."""

    withdraws: ClassVar[bool] = True

    registration_id: Code


class WithdrawRegistration(Command, frozen=True, tag="withdraw_registration"):
    """Takes back one's own terms before they are answered."""

    withdraws: ClassVar[bool] = True

    registration_id: Code


class RegistrationMethod(StrEnum):
    FROM_SCRATCH = "from-scratch"
    FROM_BEST = "from-best"


class RegistrationStatus(StrEnum):
    OPEN = "open"
    REGISTERED = "registered"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    LAPSED = "lapsed"
    CANCELLED = "cancelled"
    """By the venue."""


class Proposal(Part, frozen=True):
    """One version of the terms. It names its author by side, so that it gives no firm away."""

    by: Side
    price: Decimal
    size: int
    at: datetime


class Negotiation(Record, frozen=True, kw_only=True):
    """A registration, whatever is traded.

    The last of `proposals` stands, and the other party must answer it before `expires`.
    A report from scratch has `agreed_at`. The `note` on withdrawn terms is for their author only.
    """

    registration_id: str
    market: str
    method: RegistrationMethod
    buyer: str
    seller: str
    proposals: tuple[Proposal, ...]
    expires: datetime
    status: RegistrationStatus = RegistrationStatus.OPEN
    agreed_at: datetime | None = None
    late: bool = False
    trade_id: str = ""
    note: str = ""

    @property
    def key(self) -> str:
        return self.registration_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.buyer, self.seller)

    @property
    def deadline(self) -> datetime | None:
        return self.expires if self.open else None

    def seen_by(self, viewer: str) -> Self:
        if viewer not in self.parties:
            return self
        seen = self
        if self.status is RegistrationStatus.WITHDRAWN and viewer != self.proposer:
            seen = replace(seen, note="")
        if not self.from_best:
            return seen
        if viewer == self.buyer:
            return replace(seen, seller=ANONYMOUS)
        return replace(seen, buyer=ANONYMOUS)

    @property
    def open(self) -> bool:
        return self.status is RegistrationStatus.OPEN

    @property
    def from_best(self) -> bool:
        return self.method is RegistrationMethod.FROM_BEST

    @property
    def terms(self) -> Proposal:
        return self.proposals[-1]

    @property
    def version(self) -> int:
        return len(self.proposals)

    @property
    def proposer(self) -> str:
        """The firm whose terms stand."""
        return self.firm_on(self.terms.by)

    @property
    def awaited(self) -> str:
        """The firm that must answer them."""
        return self.firm_on(self.terms.by.opposite)

    @property
    def deal(self) -> tuple[str, Side, str, Decimal, int]:
        """The firm that opened it and its side, the other firm, and the terms that stand."""
        side, terms = self.proposals[0].by, self.terms
        return self.firm_on(side), side, self.firm_on(side.opposite), terms.price, terms.size

    def firm_on(self, side: Side) -> str:
        return self.buyer if side is Side.BUY else self.seller

    def side_of(self, firm: str) -> Side:
        return Side.BUY if firm == self.buyer else Side.SELL


class Registration(Negotiation, frozen=True, tag="registration", kw_only=True):
    isin: str
    settlement_date: date
