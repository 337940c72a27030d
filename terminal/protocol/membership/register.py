"""What the register holds beyond the public list of participants (EBM 3, 7; IT 5-10)."""

from datetime import datetime
from enum import StrEnum

from terminal.protocol.base import Record


class Entry(Record, frozen=True):
    """About one firm, and seen only by it and the operator."""

    firm: str

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def lasting(self) -> bool:
        return True


class Membership(Entry, frozen=True, tag="membership"):
    """`capital` is in euros. An `exempt` party's BondVision prices are not published."""

    lei: str
    capital: int
    settlement_agent: str = ""
    exempt: bool = False
    leaves: datetime | None = None
    """When its notice of resignation runs out."""
    left: bool = False

    @property
    def key(self) -> str:
        return self.firm

    @property
    def deadline(self) -> datetime | None:
        return None if self.left else self.leaves


class Trader(Entry, frozen=True, tag="trader"):
    """`user` is the person's login. A removed trader stays, so that the audit trail can be read."""

    user: str
    name: str
    short_code: int
    active: bool = True

    @property
    def key(self) -> str:
        return trader_key(self.firm, self.user)


def trader_key(firm: str, user: str) -> str:
    """Logins ignore case."""
    return f"{firm}/{user.lower()}"


class SanctionKind(StrEnum):
    CENSURE = "censure"
    FINE = "fine"
    SUSPENSION = "suspension"
    EXCLUSION = "exclusion"


class Sanction(Entry, frozen=True, tag="sanction"):
    """A fine has `euros`, and a suspension `until`."""

    sanction_id: str
    at: datetime
    kind: SanctionKind
    reason: str
    euros: int | None = None
    until: datetime | None = None

    @property
    def key(self) -> str:
        return self.sanction_id
