"""A request to cancel a trade or amend its price, and the poll that may decide it."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, Self

from msgspec.structs import replace

from terminal.protocol.base import Code, Command, Part, Record, Side, Text
from terminal.protocol.supervision.terms import Method
from terminal.protocol.trades import CCP


class Ground(StrEnum):
    WRONG_PRICE = "wrong price"
    WRONG_SIZE = "wrong size"
    WRONG_SIDE = "wrong side"
    WRONG_BOND = "wrong bond"
    SYSTEM_FAULT = "system fault"


class RequestCancellation(Command, frozen=True, tag="request_cancellation"):
    """While the parties are anonymous, only the operator reads `note`."""

    trade_id: Code
    ground: Ground = Ground.WRONG_PRICE
    note: Text = ""


class RequestAmendment(Command, frozen=True, tag="request_amendment"):
    """Proposes another price. It needs the other party's agreement, and then the operator's."""

    trade_id: Code
    price: Decimal
    note: Text = ""


class AnswerCase(Command, frozen=True, tag="answer_case"):
    """A party that refused or stayed silent may still agree, until the case is decided."""

    case_id: Code
    agree: bool


class WithdrawCase(Command, frozen=True, tag="withdraw_case"):
    withdraws: ClassVar[bool] = True

    case_id: Code


class AnswerPoll(Command, frozen=True, tag="answer_poll"):
    """A two-way poll takes `bid` and `ask`, and BondVision's takes one `price`."""

    poll_id: Code
    bid: Decimal | None = None
    ask: Decimal | None = None
    price: Decimal | None = None


class DeclinePoll(Command, frozen=True, tag="decline_poll"):
    withdraws: ClassVar[bool] = True

    poll_id: Code


class PollStatus(StrEnum):
    WAITING = "waiting"
    ANSWERED = "answered"
    DECLINED = "declined"
    UNANSWERED = "unanswered"


class Poll(Record, frozen=True, tag="poll", kw_only=True):
    """Asks one dealer what a bond was worth at `as_of`. It names no party, side or price.

    The answer to a poll for one price is held as both `bid` and `ask`.
    """

    poll_id: str
    case_id: str
    firm: str
    market: str
    isin: str
    as_of: datetime
    two_way: bool
    at: datetime
    answer_by: datetime
    status: PollStatus = PollStatus.WAITING
    bid: Decimal | None = None
    ask: Decimal | None = None
    repo: str = ""
    """The contract's name, if it asks for repo rates. Then `isin` is blank."""

    @property
    def key(self) -> str:
        return self.poll_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)


class PolledQuote(Part, frozen=True):
    firm: str
    bid: Decimal
    ask: Decimal
    bid_discarded: bool = False
    ask_discarded: bool = False


class FairBand(Part, frozen=True):
    """Fair value is `bid` to `ask`, which are equal where the method gives one price."""

    bid: Decimal
    ask: Decimal
    low: Decimal
    high: Decimal


class Finding(Part, frozen=True):
    """`off` is whether the price is off the band against the requester. `basis` is the working."""

    basis: str
    band: FairBand | None = None
    off: bool = False
    quotes: tuple[PolledQuote, ...] = ()


class Reply(StrEnum):
    AWAITED = "awaited"
    AGREED = "agreed"
    REFUSED = "refused"
    SILENT = "silent"


class CaseStatus(StrEnum):
    ASKED = "asked"
    POLLING = "polling"
    REVIEW = "in review"
    CANCELLED = "cancelled"
    AMENDED = "amended"
    STANDS = "stands"
    WITHDRAWN = "withdrawn"


class Case(Record, frozen=True, tag="cancellation_case", kw_only=True):
    """`side` is the requester's. With `new_price` it asks for an amendment.

    `due` ends the present stage, and `outcome` says how the case ended.
    """

    case_id: str
    at: datetime
    trade_id: str
    traded_at: datetime
    market: str
    isin: str
    price: Decimal
    size: int
    side: Side
    requester: str
    counterparty: str
    anonymous: bool
    ground: Ground
    note: str
    new_price: Decimal | None
    method: Method | None
    """Set where a one-sided cancellation is open to the requester."""
    status: CaseStatus = CaseStatus.ASKED
    reply: Reply = Reply.AWAITED
    due: datetime | None
    decision_by: datetime
    finding: Finding | None = None
    outcome: str = ""
    repo: str = ""
    """The contract's name, if the trade is a repo. Then `isin` is blank and prices are rates."""

    @property
    def key(self) -> str:
        return self.case_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.requester, self.counterparty)

    @property
    def deadline(self) -> datetime | None:
        return self.due

    @property
    def open(self) -> bool:
        return self.due is not None

    def seen_by(self, viewer: str) -> Self:
        if viewer not in self.parties:
            return self
        seen = self
        if finding := self.finding:
            # No party is polled, so the dealers' names would narrow down who the other is.
            quotes = tuple(replace(quote, firm="") for quote in finding.quotes)
            seen = replace(seen, finding=replace(finding, quotes=quotes))
        if not self.anonymous:
            return seen
        if viewer == self.requester:
            return replace(seen, counterparty=CCP)
        return replace(seen, requester=CCP, note="")


class CancellationMethod(Record, frozen=True, tag="cancellation_method"):
    """The operator's choice among a rulebook's methods."""

    public: ClassVar[bool] = True

    market: str
    method: Method

    @property
    def key(self) -> str:
        return self.market

    @property
    def lasting(self) -> bool:
        return True
