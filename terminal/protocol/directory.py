"""Who trades here, and what."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import ClassVar

from terminal.protocol.base import Record, listing_key
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.rulebook import Role, Sizes


class Participant(Record, frozen=True, tag="participant", forbid_unknown_fields=True):
    """A member firm. `class_roles` overrides its role on a market for single classes."""

    public: ClassVar[bool] = True

    code: str
    name: str
    roles: dict[str, Role] = {}
    class_roles: dict[str, dict[BondType, Role]] = {}
    ccp_member: bool = False
    operator: bool = False
    country: str = ""
    """Where it does business, as two letters."""
    bilateral_on: tuple[str, ...] = ()
    """The repo markets where it does not use the CCP, although it is a member."""
    agent_member: str = ""
    """The firm that clears its repo trades, on a market that has agent members."""

    @property
    def key(self) -> str:
        return self.code

    @property
    def lasting(self) -> bool:
        return True

    def role(self, market: str, bond_type: BondType | None = None) -> Role | None:
        if bond_type is not None and (by_class := self.class_roles.get(market)):
            return by_class.get(bond_type, self.roles.get(market))
        return self.roles.get(market)


class Instrument(Record, frozen=True, tag="instrument"):
    """A bond that the venue knows. It stays known once matured, so old trades keep their name."""

    public: ClassVar[bool] = True

    bond: Bond
    name: str
    first_settlement: date | None = None
    """Set on a bond that was listed before its issue."""
    grey: bool = False
    """It is announced, and not yet issued or withdrawn."""
    withdrawn: date | None = None

    @property
    def key(self) -> str:
        return self.bond.isin

    @property
    def lasting(self) -> bool:
        return True


class Listing(Record, frozen=True, tag="listing", dict=True, gc=True):
    """Today's terms for one bond on one market, worked out from the rulebook."""

    public: ClassVar[bool] = True
    stored: ClassVar[bool] = False

    market: str
    isin: str
    name: str
    bond_type: BondType
    currency: str
    maturity: date
    tick: Decimal
    sizes: Sizes
    settlement_date: date
    ccp_eligible: bool
    liquid: bool
    large_in_scale: int
    grey: bool = False
    max_spread: Decimal | None = None
    """The widest quote that counts as market making, where there are commitments."""

    @cached_property
    def key(self) -> str:
        return listing_key(self.market, self.isin)

    @cached_property
    def years_to_run(self) -> float:
        return (self.maturity - self.settlement_date).days / 365.25

    @property
    def decimals(self) -> int:
        return max(0, -int(self.tick.as_tuple().exponent))
