"""Everything that follows from a bond, a settlement date, a nominal and a price."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from terminal.client.risk.portfolio import bpv_money
from terminal.pricing.rounding import half_up

if TYPE_CHECKING:
    from terminal.pricing.valuation import Valuation

_BUMP_PERCENT = 0.1


class Payment(NamedTuple):
    day: date
    days: int
    per_hundred: Decimal
    amount: Decimal


class Calculation(NamedTuple):
    """Prices, `accrued` and `bpv` are per 100. The rest of the money is for the nominal."""

    price: Decimal
    percent: float
    accrued: Decimal
    duration: float
    convexity: float
    bpv: float
    index_ratio: Decimal
    accrued_cash: Decimal
    cash: Decimal
    bpv_cash: Decimal
    payments: tuple[Payment, ...]


def calculate(valuation: Valuation, price: Decimal, nominal: int) -> Calculation:
    """Raises `PlainError` for a price with no yield. A linker's payments stay at today's ratio."""
    clean, flows = float(price), valuation.cash_flows
    percent, dirty = valuation.yield_at(clean), clean + float(valuation.accrued)
    bend = sum(valuation.price_at(percent + way * _BUMP_PERCENT) - clean for way in (1, -1))
    payments = tuple(
        Payment(
            day,
            (day - valuation.settlement).days,
            amount,
            half_up(amount * valuation.index_ratio * nominal / 100, 2),
        )
        for day, amount in flows
    )
    return Calculation(
        price=price,
        percent=percent,
        accrued=valuation.accrued,
        duration=valuation.modified_duration(clean),
        convexity=bend / dirty / (_BUMP_PERCENT / 100) ** 2,
        bpv=valuation.bpv(clean),
        index_ratio=valuation.index_ratio,
        accrued_cash=valuation.accrued_cash(nominal),
        cash=valuation.cash(price, nominal),
        bpv_cash=bpv_money(valuation, price, nominal),
        payments=payments,
    )
