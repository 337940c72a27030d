"""Bonds, and the index values that their cash amounts depend on."""

from datetime import date
from decimal import Decimal
from enum import StrEnum

from msgspec import Struct


class BondType(StrEnum):
    """Decides a bond's coupon and yield conventions, and is its class on a market."""

    BTP = "BTP"
    BTPEI = "BTPEI"
    CCTEU = "CCTEU"
    BOT = "BOT"
    CTZ = "CTZ"
    STRIP = "STRIP"
    BUND = "BUND"
    DSL = "DSL"
    OAT = "OAT"
    OLO = "OLO"
    RFGB = "RFGB"
    DGB = "DGB"
    BONO = "BONO"
    SUPRA = "SUPRA"
    COVERED = "COVERED"
    CORPORATE = "CORPORATE"


class Bond(
    Struct,
    frozen=True,
    kw_only=True,
    omit_defaults=True,
    cache_hash=True,
    forbid_unknown_fields=True,
):
    """A bond's terms.

    `coupon` is percent a year: real for a BTPEI, and the spread over Euribor for a CCTEU.
    Without `accrual_start`, every coupon is regular.
    """

    isin: str
    type: BondType
    issuer: str
    currency: str
    coupon: Decimal
    maturity: date
    accrual_start: date | None = None
    first_coupon: date | None = None


class Fixings(Struct, frozen=True, kw_only=True):
    """Six-month Euribor in percent, and euro HICP ex tobacco by month (`2026-09`)."""

    euribor: Decimal
    hicp: dict[str, Decimal]
