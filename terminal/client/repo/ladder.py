"""The cash that a firm's repo trades move, by date."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from terminal.protocol.repo.contracts import Form
from terminal.protocol.repo.trades import RepoTrade

_ZERO = Decimal("0.00")


class Rung(NamedTuple):
    """`running` is the net from today up to this day."""

    day: date
    currency: str
    received: Decimal
    paid: Decimal
    running: Decimal
    legs: int

    @property
    def net(self) -> Decimal:
        return self.received - self.paid


def flows(trade: RepoTrade, firm: str) -> Iterator[tuple[date, Decimal]]:
    """Between the two parties. What the firm receives is positive."""
    sign = trade.side_of(firm).sign
    yield trade.start, -sign * trade.cash.start_cash
    if trade.contract.form is Form.CLASSIC:
        yield from ((coupon.paid, -sign * coupon.amount) for coupon in trade.cash.coupons)
    yield trade.end, sign * trade.cash.end_cash


def cash_ladder(trades: Iterable[RepoTrade], firm: str, today: date) -> list[Rung]:
    amounts: defaultdict[tuple[date, str], list[Decimal]] = defaultdict(list)
    for trade in trades:
        if trade.stands and firm in trade.parties:
            for day, amount in flows(trade, firm):
                if day >= today:
                    amounts[day, trade.currency].append(amount)
    running: defaultdict[str, Decimal] = defaultdict(Decimal)
    ladder = []
    for (day, currency), legs in sorted(amounts.items()):
        received = sum((leg for leg in legs if leg > 0), _ZERO)
        running[currency] += (net := sum(legs, _ZERO))
        ladder.append(Rung(day, currency, received, received - net, running[currency], len(legs)))
    return ladder
