"""One bond's book on one market: turns quotes into resting sides, and fills into trades."""

from collections.abc import Iterable
from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.book import (
    DEPTH_LEVELS,
    Depth,
    Level,
    OrderKind,
    Quote,
    QuoteStatus,
    SendOrder,
    WorkingSide,
)
from terminal.protocol.directory import Listing
from terminal.protocol.trades import Trade, TradeKind
from terminal.rules.making.criteria import makes_market
from terminal.rules.supervision.stoppages import stoppage
from terminal.rules.terms import min_quote
from terminal.venue.book import Book, Fill, Resting
from terminal.venue.ledger import Ledger
from terminal.venue.trade_register import TradeRegister


class ListedBook:
    def __init__(self, listing: Listing, ledger: Ledger, register: TradeRegister) -> None:
        self.listing = listing
        self._ledger = ledger
        self._register = register
        self._book = Book(listing.sizes.min_trade)
        self._live: dict[str, dict[Side, Resting]] = {}

    def enter(
        self, firm: str, bid: WorkingSide | None, ask: WorkingSide | None, *, matching: bool
    ) -> None:
        """Replaces the firm's quote. Both old sides leave before either new one can trade."""
        old = self._live.get(firm, {})
        sides = self._live[firm] = {}
        minimum = min_quote(self.listing, bool(bid and ask))
        arriving = []
        for side, wanted in ((Side.BUY, bid), (Side.SELL, ask)):
            resting = old.get(side)
            if resting and wanted and self._keeps_place(resting, wanted):
                resting.size, resting.shown = wanted.size, wanted.shown
                resting.visible, resting.minimum = wanted.visible, minimum
                sides[side] = resting
                continue
            if resting and resting.size:
                self._book.withdraw(resting)
            if wanted:
                ticks = self._ticks(wanted.price)
                sides[side] = Resting(
                    firm, side, ticks, wanted.size, wanted.shown, wanted.visible, minimum
                )
                arriving.append(sides[side])
        traded = [self._arrive(resting, matching) for resting in arriving]
        self._report(firm, "Traded on entry" if any(traded) else "")

    def take_out(self, firm: str) -> None:
        for resting in self._live.pop(firm, {}).values():
            if resting.size:
                self._book.withdraw(resting)

    def execute(self, firm: str, order: SendOrder) -> list[Trade]:
        terms = (firm, order.side, self._ticks(order.price), order.size)
        whole = order.kind is OrderKind.FILL_OR_KILL
        if whole and not self._book.can_fill(*terms):
            return []
        return self._conclude(firm, order.side, self._book.sweep(*terms), whole=whole)

    def uncross(self) -> None:
        """Enters every side again in time order, so each trade is at the earlier side's price."""
        if self._book.crossed:
            for resting in self._book.take_out_all():
                if self._arrive(resting, matching=True):
                    self._report(resting.firm, "Traded at the open")

    def best_owner(self, side: Side, but: str) -> str | None:
        owners = (resting.firm for resting in self._book.sides[side.opposite])
        return next((firm for firm in owners if firm != but), None)

    def depth(self) -> Depth:
        listing = self.listing
        return Depth(listing.market, listing.isin, self._levels(Side.BUY), self._levels(Side.SELL))

    def _levels(self, side: Side) -> tuple[Level, ...]:
        tick = self.listing.tick
        levels = self._book.sides[side].depth(DEPTH_LEVELS)
        return tuple([(ticks * tick, size) for ticks, size in levels])

    def _keeps_place(self, resting: Resting, wanted: WorkingSide) -> bool:
        return (
            resting.ticks == self._ticks(wanted.price)
            and wanted.size <= resting.size
            and wanted.shown <= resting.shown
        )

    def _arrive(self, resting: Resting, matching: bool) -> bool:
        """Aggresses with the whole size, then rests. Returns whether it traded."""
        trades = []
        if matching and self._book.meets(resting.side, resting.ticks) and not self._halted:
            fills = self._book.sweep(resting.firm, resting.side, resting.ticks, resting.size)
            trades = self._conclude(resting.firm, resting.side, fills)
        if trades:
            resting.size -= sum(trade.size for trade in trades)
            resting.shown = min(resting.visible, resting.size)
        if resting.size >= resting.minimum:
            self._book.rest(resting)
        else:
            resting.size = resting.shown = 0
        return bool(trades)

    def _conclude(
        self, firm: str, side: Side, fills: Iterable[Fill], *, whole: bool = False
    ) -> list[Trade]:
        """A fill that trips a circuit breaker is the last, unless the order must fill `whole`."""
        trades = []
        for resting, size in fills:
            name = "Bid" if resting.side is Side.BUY else "Ask"
            if not size:
                self._report(firm, f"{name} withdrawn: it would have traded with your own order")
                continue
            price = resting.ticks * self.listing.tick
            trades.append(
                self._register.conclude(
                    self.listing, TradeKind.BOOK, firm, side, resting.firm, price, size
                )
            )
            verb = "hit" if resting.side is Side.BUY else "lifted"
            self._report(
                resting.firm, f"{name} {verb}" + ("" if resting.size else " and withdrawn")
            )
            if self._halted and not whole:
                break
        return trades

    @property
    def _halted(self) -> bool:
        return stoppage(self._ledger, self.listing) is not None

    def _report(self, firm: str, note: str) -> None:
        sides = self._live[firm]
        bid, ask = self._working(sides.get(Side.BUY)), self._working(sides.get(Side.SELL))
        status = QuoteStatus.LIVE if bid or ask else QuoteStatus.ENDED
        listing, ledger = self.listing, self._ledger
        flag = makes_market(ledger, firm, listing, bid, ask)
        ledger.post(
            Quote(firm, listing.market, listing.isin, bid, ask, status, ledger.now, note, flag)
        )

    def _working(self, resting: Resting | None) -> WorkingSide | None:
        if resting is None or not resting.size:
            return None
        price = resting.ticks * self.listing.tick
        return WorkingSide(price, resting.size, resting.shown, resting.visible)

    def _ticks(self, price: Decimal) -> int:
        return int(price / self.listing.tick)
