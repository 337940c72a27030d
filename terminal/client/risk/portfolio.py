"""Each position at its mark: profit and BPV, worked out again only for the bonds that moved."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from terminal.client.positions import Positions
from terminal.client.risk.marks import MARKET_DATA, Mark, Marks, Source, isins_of
from terminal.client.view import Changes, MarketView
from terminal.protocol.base import Side
from terminal.protocol.bonds import Bond
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.risk.opening import Holding

if TYPE_CHECKING:
    from terminal.pricing.valuation import Valuation

ZERO = Decimal(0)

_CENT = Decimal("0.01")
_PAR = Decimal(100)


class Profit(NamedTuple):
    """`carry` is coupons and accrued interest, before funding."""

    realised: Decimal
    unrealised: Decimal
    carry: Decimal

    @property
    def total(self) -> Decimal:
        return self.realised + self.unrealised + self.carry


@dataclass(frozen=True, slots=True)
class Line:
    """One bond. Money is in its currency; `bpv` is what a fall of 1 bp in its yield would make."""

    isin: str
    name: str
    bond: Bond
    years: float
    nominal: int
    average_price: Decimal | None
    overnight: int
    bought: int
    sold: int
    mark: Mark | None
    value: Decimal
    """With accrued interest."""
    bpv: Decimal
    profit: Profit
    today: Decimal

    @property
    def active(self) -> bool:
        return bool(self.nominal or self.overnight or self.bought or self.sold)


class _Dealings(NamedTuple):
    """The part of a line that market data leaves alone."""

    holding: Holding
    overnight: Holding
    bought: int
    sold: int


class Portfolio:
    def __init__(self, view: MarketView, firm: str, positions: Positions) -> None:
        self.view, self.firm, self.marks = view, firm, Marks(view)
        self.version = 0
        """Rises whenever a line changes."""
        self._positions, self._accounts = positions, positions.accounts
        self._traded = positions.watch()
        self._moved = view.watch(*MARKET_DATA)
        self._relisted = view.watch(Listing, Instrument, TradingDay)
        self._dealings: dict[str, _Dealings] = {}
        self._lines: dict[str, Line] = {}
        self._watchers: list[Changes] = []

    def lines(self) -> dict[str, Line]:
        """By ISIN, and up to date."""
        self._positions.catch_up()
        traded, moved, relisted = self._traded.take(), self._moved.take(), self._relisted.any()
        if traded is None or moved is None or relisted:
            self._lines, self._dealings = {}, {}
            self._revalue(self._positions.isins())
            self._tell(None)
        elif traded or moved:
            for isin in traded:
                self._dealings.pop(isin, None)
            if changed := self._revalue(traded | (isins_of(moved) & self._lines.keys())):
                self._tell(changed)
        return self._lines

    def watch(self) -> Changes:
        """The lines that changed, as of the last call of `lines`."""
        self._watchers.append(changes := Changes())
        return changes

    def bpv(self, isin: str, nominal: int) -> Decimal:
        """Of any nominal, at the bond's mark. Without one, at its cost or else at par."""
        if not nominal or (listing := self.marks.listing(isin)) is None:
            return ZERO
        mark = self.marks.of(isin)
        price = mark.price if mark else self._positions.holding(isin).average_price or _PAR
        return bpv_money(self.view.valuations.of(listing), price, nominal)

    def _tell(self, isins: set[str] | None) -> None:
        self.version += 1
        for changes in self._watchers:
            changes.note(isins)

    def _revalue(self, isins: set[str]) -> set[str]:
        changed = set()
        for isin in isins & self.view.table(Instrument).keys():
            old, mark = self._lines.get(isin), self.marks.of(isin)
            if old is None or isin not in self._dealings or mark != old.mark:
                self._lines[isin] = self._line(isin, mark)
                changed.add(isin)
        return changed

    def _line(self, isin: str, mark: Mark | None) -> Line:
        instrument = self.view.table(Instrument)[isin]
        before, settlement = self.marks.settlements(isin)
        holding, overnight, bought, sold = self._dealt(isin, before, settlement)
        if mark is None and holding.average_price:
            mark = Mark(holding.average_price, Source.COST)
        profit, value = self._profit(isin, holding, mark.price if mark else None)
        close = self.marks.last_close(isin) or overnight.average_price
        bond, day = instrument.bond, self.view.table(TradingDay)[""].day
        return Line(
            isin=isin,
            name=instrument.name,
            bond=bond,
            years=years_left(bond.maturity, day),
            nominal=holding.nominal,
            average_price=holding.average_price,
            overnight=overnight.nominal,
            bought=bought,
            sold=sold,
            mark=mark,
            value=value,
            bpv=self.bpv(isin, holding.nominal),
            profit=profit,
            today=profit.total - self._profit(isin, overnight, close)[0].total,
        )

    def _dealt(self, isin: str, before: date, settlement: date) -> _Dealings:
        if isin not in self._dealings:
            positions, sizes = self._positions, dict.fromkeys(Side, 0)
            for trade in positions.todays_trades(isin):
                sizes[trade.side_of(self.firm)] += trade.size
            self._dealings[isin] = _Dealings(
                self._accounts.moved_to(positions.holding(isin), isin, settlement),
                self._accounts.moved_to(positions.overnight(isin), isin, before),
                sizes[Side.BUY],
                sizes[Side.SELL],
            )
        return self._dealings[isin]

    def _profit(self, isin: str, held: Holding, price: Decimal | None) -> tuple[Profit, Decimal]:
        """With the position's value."""
        principal = accrued = ZERO
        if held.nominal and price and held.settled:
            principal, accrued = self._accounts.worth(isin, held.nominal, price, held.settled)
        profit = Profit(held.realised, principal - held.cost, held.interest + accrued)
        return profit, principal + accrued


def years_left(maturity: date, day: date) -> float:
    """Exact on anniversaries, so that a bond changes bucket on the day a trader expects."""
    months = (maturity.year - day.year) * 12 + maturity.month - day.month
    return (months + (maturity.day - day.day) / 31) / 12


def bpv_money(valuation: Valuation, price: Decimal, nominal: int) -> Decimal:
    return (_bpv_per_unit(valuation, price) * nominal).quantize(_CENT)


@lru_cache(maxsize=20_000)
def _bpv_per_unit(valuation: Valuation, price: Decimal) -> Decimal:
    try:
        cents = valuation.bpv(float(price))
    except PlainError:
        # A price too wild to have a yield must not make the risk vanish.
        cents = valuation.bpv(float(_PAR))
    return Decimal(f"{cents:.10f}") * valuation.index_ratio / 10_000
