"""Halts and suspensions, and the thresholds that guard prices."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar

from terminal.protocol.base import Record
from terminal.protocol.bonds import BondType
from terminal.protocol.words import ROME, moment_words


class StoppageKind(StrEnum):
    STATIC = "static breaker"
    DYNAMIC = "dynamic breaker"
    LINKED = "linked halt"
    """A circuit breaker halted the bond on its domestic market."""
    SUSPENSION = "suspension"
    WITHDRAWAL = "withdrawal"
    EXCLUSION = "exclusion"

    @property
    def is_halt(self) -> bool:
        return self in (StoppageKind.STATIC, StoppageKind.DYNAMIC, StoppageKind.LINKED)

    @property
    def is_final(self) -> bool:
        return self in (StoppageKind.WITHDRAWAL, StoppageKind.EXCLUSION)


_STATES = {
    StoppageKind.SUSPENSION: "suspended",
    StoppageKind.WITHDRAWAL: "withdrawn",
    StoppageKind.EXCLUSION: "excluded",
}


class Stoppage(Record, frozen=True, tag="stoppage", kw_only=True):
    """Stops a firm, or else a market, narrowed by a class or a bond. `subject` names it.

    A suspension lifts itself at `until`. For a halt that is only the end to expect.
    """

    public: ClassVar[bool] = True

    kind: StoppageKind
    subject: str
    market: str = ""
    bond_type: BondType | None = None
    isin: str = ""
    firm: str = ""
    reason: str
    since: datetime
    until: datetime | None = None
    ended: datetime | None = None

    @property
    def key(self) -> str:
        return self.firm or scope_key(self.market, self.bond_type, self.isin)

    @property
    def active(self) -> bool:
        return self.ended is None

    @property
    def lasting(self) -> bool:
        return self.active and self.kind in (StoppageKind.SUSPENSION, StoppageKind.EXCLUSION)

    @property
    def deadline(self) -> datetime | None:
        return self.until if self.lasting else None

    @property
    def label(self) -> str:
        return _STATES.get(self.kind, "halted").upper()

    @property
    def words(self) -> str:
        """What is stopped, until when, and why."""
        when = ""
        if self.until:
            about = "about " if self.kind.is_halt else ""
            when = f" until {about}{moment_words(self.until, self.since.astimezone(ROME).date())}"
        elif not self.kind.is_final:
            when = " until further notice"
        return f"{self.subject} is {self.label.lower()}{when}: {self.reason}"


class Thresholds(Record, frozen=True, tag="thresholds", kw_only=True):
    """The operator's thresholds for a market, a class or a bond. `None` leaves one as it was."""

    public: ClassVar[bool] = True

    subject: str
    market: str
    bond_type: BondType | None = None
    isin: str = ""
    static: Decimal | None = None
    dynamic: Decimal | None = None
    price_limit: Decimal | None = None
    size_limit: int | None = None

    @property
    def key(self) -> str:
        return scope_key(self.market, self.bond_type, self.isin)

    @property
    def in_force(self) -> bool:
        return any((self.static, self.dynamic, self.price_limit, self.size_limit))

    @property
    def lasting(self) -> bool:
        return self.in_force


def scope_key(market: str, bond_type: BondType | None = None, isin: str = "") -> str:
    return f"{market}/{isin or bond_type or ''}"
