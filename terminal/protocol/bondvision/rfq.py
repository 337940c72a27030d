"""A request for quotes while it is negotiated (BV 4.4, 4.6.1).

A lot is what one acceptance trades: every leg of an outright, switch or butterfly, or one line of
a list. Lots are numbered from 1.
"""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, Self, TypeVar

from msgspec.structs import replace

from terminal.protocol.base import Code, Command, Part, Record, Side, Size

T = TypeVar("T")


class RfqKind(StrEnum):
    OUTRIGHT = "outright"
    SWITCH = "switch"
    BUTTERFLY = "butterfly"
    LIST = "list"


class Leg(Part, frozen=True):
    """`side` is the client's."""

    isin: Code
    side: Side
    size: Size


class AutoExecution(Part, frozen=True):
    """Takes the best of at least `min_quotes`, once it is within `tolerance_bp` of the mid."""

    min_quotes: int
    tolerance_bp: Decimal


class RequestQuotes(Command, frozen=True, tag="request_quotes"):
    """Without `settlement_date`, settlement is standard."""

    market: Code
    kind: RfqKind
    legs: tuple[Leg, ...]
    dealers: tuple[Code, ...]
    settlement_date: date | None = None
    auto: AutoExecution | None = None


class AnswerRfq(Command, frozen=True, tag="answer_rfq"):
    """A price for each leg, or null for a line of a list. Sending it again refreshes it.

    It lives for `seconds`, or else as long as the rulebook allows.
    """

    rfq_id: Code
    prices: tuple[Decimal | None, ...]
    seconds: int | None = None


class PassRfq(Command, frozen=True, tag="pass_rfq"):
    """Declines to quote, or takes back a quote. The dealer may still answer later."""

    withdraws: ClassVar[bool] = True

    rfq_id: Code


class StartExecution(Command, frozen=True, tag="start_execution"):
    rfq_id: Code


class AcceptQuote(Command, frozen=True, tag="accept_quote"):
    """Fails if the lot's prices have changed since the quote's `version`. A list needs `lot`."""

    rfq_id: Code
    dealer: Code
    version: int
    lot: int | None = None


class ExtendExecution(Command, frozen=True, tag="extend_execution"):
    rfq_id: Code


class ConfirmQuote(Command, frozen=True, tag="confirm_quote"):
    """The dealer's answer to an acceptance made in an extended execution phase."""

    acceptance_id: Code
    confirm: bool


class CancelRfq(Command, frozen=True, tag="cancel_rfq"):
    withdraws: ClassVar[bool] = True

    rfq_id: Code


class RfqPhase(StrEnum):
    COLLECTION = "collection"
    EXECUTION = "execution"
    EXTENDED = "extended"
    ENDED = "ended"


class Enquiry(Record, frozen=True, kw_only=True):
    """An RFQ, whatever its legs are.

    A dealer sees how many were `asked`, but neither who they are nor the client's `auto`.
    """

    rfq_id: str
    at: datetime
    market: str
    kind: RfqKind
    client: str
    dealers: tuple[str, ...]
    asked: int
    point_values: tuple[Decimal, ...]
    """What one more point on each leg's price costs the client. Quotes are ranked by these."""
    phase: RfqPhase
    phase_ends: datetime
    expires: datetime
    auto: AutoExecution | None = None
    note: str = ""

    @property
    def key(self) -> str:
        return self.rfq_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.client, *self.dealers)

    @property
    def deadline(self) -> datetime | None:
        return self.phase_ends if self.is_open else None

    def seen_by(self, viewer: str) -> Self:
        return replace(self, dealers=(viewer,), auto=None) if viewer in self.dealers else self

    @property
    def is_open(self) -> bool:
        return self.phase is not RfqPhase.ENDED

    @property
    def lots(self) -> range:
        return range(1, 1 + (len(self.point_values) if self.kind is RfqKind.LIST else 1))

    def of_lot(self, lot: int, per_leg: Sequence[T]) -> tuple[T, ...]:
        """The lot's share of anything that has one item for each leg."""
        return (per_leg[lot - 1],) if self.kind is RfqKind.LIST else tuple(per_leg)

    def lot_of(self, leg_index: int) -> int:
        return leg_index + 1 if self.kind is RfqKind.LIST else 1


class Rfq(Enquiry, frozen=True, tag="rfq", kw_only=True):
    legs: tuple[Leg, ...]
    settlement_date: date


class AnswerStatus(StrEnum):
    LIVE = "live"
    SUSPENDED = "suspended"
    PASSED = "passed"
    WITHDRAWN = "withdrawn"
    ENDED = "ended"
    SILENT = "no answer"
    """Only in a result: a dealer that never answered has no quote."""


class RfqQuote(Record, frozen=True, tag="rfq_quote", kw_only=True):
    """One dealer's answer. A refresh at the same prices keeps its `version`."""

    rfq_id: str
    client: str
    dealer: str
    status: AnswerStatus
    prices: tuple[Decimal | None, ...]
    version: int
    since: tuple[int, ...]
    """The version in which each leg's price was set."""
    at: datetime
    """When the prices were set, which decides between equal ones."""
    expires: datetime
    note: str = ""

    @property
    def key(self) -> str:
        return answer_key(self.rfq_id, self.dealer)

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.client, self.dealer)

    @property
    def deadline(self) -> datetime | None:
        return self.expires if self.status is AnswerStatus.LIVE else None

    @property
    def stands(self) -> bool:
        """The dealer has not taken it back."""
        return self.status in (AnswerStatus.LIVE, AnswerStatus.SUSPENDED)


def answer_key(rfq_id: str, dealer: str) -> str:
    return f"{rfq_id}/{dealer}"


class Reply(StrEnum):
    """Where a client's firm offer stands with the dealer that alone can take it."""

    PENDING = "pending"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    LAPSED = "lapsed"
    CANCELLED = "cancelled"


class Acceptance(Record, frozen=True, tag="rfq_acceptance", kw_only=True):
    """A client's acceptance of a suspended quote, which trades only if the dealer confirms."""

    acceptance_id: str
    at: datetime
    rfq_id: str
    lot: int
    client: str
    dealer: str
    prices: tuple[Decimal, ...]
    status: Reply
    expires: datetime
    note: str = ""

    @property
    def key(self) -> str:
        return self.acceptance_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.client, self.dealer)

    @property
    def deadline(self) -> datetime | None:
        return self.expires if self.status is Reply.PENDING else None
