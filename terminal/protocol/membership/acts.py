"""The operator's acts on the register."""

from terminal.protocol.base import Code, Size, Text
from terminal.protocol.bonds import BondType
from terminal.protocol.membership.register import SanctionKind
from terminal.protocol.rulebook import Role
from terminal.protocol.supervision.acts import Act


class FirmDetails(Act, frozen=True):
    """`capital` is in euros, and `country` is two letters."""

    firm: Code
    name: Text
    lei: Code
    capital: Size
    country: Code = ""
    ccp_member: bool = False
    settlement_agent: Text = ""
    exempt: bool = False


class AdmitFirm(FirmDetails, frozen=True, tag="admit_firm"):
    """It can trade once it is given a role."""


class AmendFirm(FirmDetails, frozen=True, tag="amend_firm"):
    """Replaces every detail."""


class SetRole(Act, frozen=True, tag="set_role"):
    """On a market, or on one class there. No `role` takes the market away, or the exception."""

    firm: Code
    market: Code
    role: Role | None
    bond_type: BondType | None = None


class RegisterTrader(Act, frozen=True, tag="register_trader"):
    """`user` is the person's login. It also restores a removed trader."""

    firm: Code
    user: Code
    name: Text
    short_code: Size


class RemoveTrader(Act, frozen=True, tag="remove_trader"):
    """That login can then only withdraw the firm's prices."""

    firm: Code
    user: Code


class RecordResignation(Act, frozen=True, tag="record_resignation"):
    """The firm loses its roles after three months' notice."""

    firm: Code


class WithdrawResignation(Act, frozen=True, tag="withdraw_resignation"):
    firm: Code


class ImposeSanction(Act, frozen=True, tag="impose_sanction"):
    """A fine needs `euros`, and a suspension `days`."""

    firm: Code
    kind: SanctionKind
    euros: Size | None = None
    days: Size | None = None
