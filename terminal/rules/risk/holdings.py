"""Average-cost accounting for one bond. The venue and the terminal both add up with it."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from terminal.pricing.fixings import index_ratio
from terminal.pricing.rounding import half_up
from terminal.pricing.schedule import regular_dates
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument
from terminal.protocol.records import Records
from terminal.protocol.risk.opening import Holding
from terminal.protocol.trades import Trade, TradeStatus
from terminal.rules.valuations import Valuations

FLAT = Holding()

_PRICE_DECIMALS = 10


def in_time_order(trades: Iterable[Trade]) -> list[Trade]:
    """An average price depends on the order, and deferred trades are numbered apart."""
    return sorted(trades, key=lambda trade: (trade.at, trade.key))


class Accounts:
    def __init__(self, records: Records, valuations: Valuations) -> None:
        self._records, self._valuations = records, valuations

    def after(self, holding: Holding, firm: str, trades: Iterable[Trade]) -> Holding:
        """`trades` are in one bond, oldest first."""
        for trade in trades:
            if trade.status is not TradeStatus.CANCELLED:
                sign = trade.side_of(firm).sign
                holding = self.moved_to(holding, trade.isin, trade.settlement_date)
                holding = _dealt(
                    replace(holding, interest=holding.interest - sign * trade.accrued),
                    sign * trade.size,
                    trade.price,
                    sign * (trade.cash - trade.accrued),
                )
        return holding

    def opened(self, isin: str, nominal: int, price: Decimal, settlement: date) -> Holding:
        """As if it had been dealt in one trade."""
        cost, accrued = self.worth(isin, nominal, price, settlement)
        return Holding(nominal, price, cost, interest=-accrued, settled=settlement)

    def worth(
        self, isin: str, nominal: int, price: Decimal, settlement: date
    ) -> tuple[Decimal, Decimal]:
        """The principal and the accrued interest that closing the position would bring in."""
        valuation, sign = self._valuations.on(isin, settlement), 1 if nominal > 0 else -1
        accrued = valuation.accrued_cash(abs(nominal))
        return sign * (valuation.cash(price, abs(nominal)) - accrued), sign * accrued

    def moved_to(self, holding: Holding, isin: str, settlement: date) -> Holding:
        """With the coupons up to another settlement date, and at maturity the redemption.

        Going back gives coupons up, since a trade for a later date does not earn them.
        """
        start, instrument = holding.settled, self._records.get(Instrument, isin)
        if start == settlement:
            return holding
        if not (holding.nominal and start and instrument):
            return replace(holding, settled=settlement)
        bond, nominal = instrument.bond, holding.nominal
        coupons = self._coupons(bond, nominal, min(start, settlement), max(start, settlement))
        interest = holding.interest + (coupons if start < settlement else -coupons)
        holding = replace(holding, interest=interest, settled=settlement)
        if settlement < bond.maturity:
            return holding
        # A linker never repays less than par.
        repaid = half_up(nominal * max(Decimal(1), self._index_ratio(bond, bond.maturity)), 2)
        return _dealt(holding, -nominal, Decimal(100), -repaid)

    def _coupons(self, bond: Bond, nominal: int, start: date, end: date) -> Decimal:
        *flows, last = self._valuations.on(bond.isin, start).cash_flows
        due = [(day, amount) for day, amount in flows if day <= end]
        if end >= bond.maturity:
            due.append((bond.maturity, last.amount - 100))
        paid = (amount * nominal / 100 * self._index_ratio(bond, day) for day, amount in due)
        return sum((half_up(amount, 2) for amount in paid), Decimal(0))

    def _index_ratio(self, bond: Bond, paid: date) -> Decimal:
        """On the day that the payment was due, which may be a holiday before it is made."""
        if bond.type is not BondType.BTPEI or bond.accrual_start is None:
            return Decimal(1)
        fixings = self._records.table(TradingDay)[""].fixings
        return index_ratio(fixings, bond.accrual_start, regular_dates(bond.maturity, 2, paid)[0])


def _dealt(holding: Holding, nominal: int, price: Decimal, principal: Decimal) -> Holding:
    """`nominal` and `principal` are negative for a sale. No cent is lost to rounding."""
    held, net = holding.nominal, holding.nominal + nominal
    if held * nominal >= 0:
        turnover = Fraction((holding.average_price or 0) * held + price * nominal)
        average = half_up(turnover / net, _PRICE_DECIMALS) if held else price
        return replace(holding, nominal=net, average_price=average, cost=holding.cost + principal)
    if held * net > 0:
        cost, kept = half_up(Fraction(holding.cost) * net / held, 2), holding.average_price
    else:
        cost, kept = half_up(Fraction(principal) * net / nominal, 2), price if net else None
    realised = holding.realised + cost - holding.cost - principal
    return replace(holding, nominal=net, average_price=kept, cost=cost, realised=realised)
