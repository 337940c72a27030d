"""Limits on bilateral repo, and the check that a bilateral match waits for (IT 41)."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from terminal.protocol.base import Code, Command, Record, Side, Size
from terminal.protocol.repo.contracts import Contract


class SetCreditLine(Command, frozen=True, tag="repo_credit_line"):
    """Caps or bars bilateral repo with a counterparty. With neither, there is no limit."""

    counterparty: Code
    limit: Size | None = None
    barred: bool = False


class CreditLine(Record, frozen=True, tag="repo_credit_line_state"):
    """Its counterparty never sees it."""

    firm: str
    counterparty: str
    limit: int | None = None
    barred: bool = False

    @property
    def key(self) -> str:
        return line_key(self.firm, self.counterparty)

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def lasting(self) -> bool:
        return self.barred or self.limit is not None


def line_key(firm: str, counterparty: str) -> str:
    return f"{firm}/{counterparty}"


class Ground(StrEnum):
    """The only grounds for refusing a match."""

    CREDIT_LINES = "credit-lines"
    DOCUMENTATION = "documentation"

    @property
    def words(self) -> str:
        return self.value.replace("-", " ")


class AcceptMatch(Command, frozen=True, tag="repo_accept_match"):
    match_id: Code


class RefuseMatch(Command, frozen=True, tag="repo_refuse_match"):
    match_id: Code
    ground: Ground


class MatchStatus(StrEnum):
    WAITING = "waiting"
    ACCEPTED = "accepted"
    REFUSED = "refused"
    ENDED = "ended"
    """A suspension overtook it."""


class Match(Record, frozen=True, tag="repo_match", kw_only=True):
    """A bilateral match in its credit check. It trades once both accept, or at `expires`."""

    match_id: str
    at: datetime
    market: str
    contract: Contract
    name: str
    rate: Decimal
    size: int
    buyer: str
    seller: str
    aggressor: Side
    expires: datetime
    accepted_by: tuple[str, ...] = ()
    status: MatchStatus = MatchStatus.WAITING
    note: str = ""
    trade_id: str = ""

    @property
    def key(self) -> str:
        return self.match_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.buyer, self.seller)

    @property
    def waiting(self) -> bool:
        return self.status is MatchStatus.WAITING

    @property
    def deadline(self) -> datetime | None:
        return self.expires if self.waiting else None

    def waits_for(self, firm: str) -> bool:
        return self.waiting and firm in self.parties and firm not in self.accepted_by
