"""How each type of bond accrues and is discounted. This module does not load QuantLib."""

from dataclasses import dataclass, replace

from terminal.protocol.bonds import BondType


@dataclass(frozen=True, slots=True, kw_only=True)
class Convention:
    coupons_a_year: int
    # Actual days over a year of this length. Without one, ACT/ACT ICMA.
    days_a_year: int | None = None
    accrued_decimals: int | None = None
    # Whether a payment due on a holiday is discounted from the day it is really made.
    discounts_rolled_dates: bool = False
    # Whether the yield is simple interest once a single payment is left.
    simple_last_period: bool = False
    floating: bool = False
    indexed: bool = False


_BTP = Convention(
    coupons_a_year=2, accrued_decimals=5, discounts_rolled_dates=True, simple_last_period=True
)
_BUND = Convention(coupons_a_year=1, simple_last_period=True)
_OAT = Convention(coupons_a_year=1)
_ZERO = Convention(coupons_a_year=0, days_a_year=365)

CONVENTIONS = {
    BondType.BTP: _BTP,
    BondType.BTPEI: replace(_BTP, indexed=True),
    BondType.CCTEU: Convention(
        coupons_a_year=2,
        days_a_year=360,
        accrued_decimals=5,
        simple_last_period=True,
        floating=True,
    ),
    BondType.BOT: Convention(coupons_a_year=0, days_a_year=360, simple_last_period=True),
    BondType.CTZ: _ZERO,
    BondType.STRIP: _ZERO,
    BondType.BUND: _BUND,
    BondType.DSL: _BUND,
    BondType.OAT: _OAT,
    BondType.OLO: _OAT,
    BondType.RFGB: _OAT,
    BondType.DGB: _OAT,
    BondType.BONO: _OAT,
    BondType.SUPRA: _OAT,
    BondType.COVERED: _OAT,
    BondType.CORPORATE: _OAT,
}
