from datetime import date
from decimal import Decimal

import pytest

from terminal.pricing.valuation import Valuation
from terminal.protocol.bonds import Bond, BondType


def _day(text):
    return date.fromisoformat(str(text)) if text else None


@pytest.fixture(scope="session")
def value():
    """Values a bond given as in `value("BTP 2.5 2019-05-01", "2014-03-03")`."""

    def build(terms, settle, *, start=None, first=None, fixings=None, **options):
        kind, coupon, maturity = terms.split()
        bond = Bond(
            isin="",
            type=BondType(kind),
            issuer="",
            currency="EUR",
            coupon=Decimal(coupon),
            maturity=_day(maturity),
            accrual_start=_day(start),
            first_coupon=_day(first),
        )
        return Valuation(bond, _day(settle), fixings, **options)

    return build
