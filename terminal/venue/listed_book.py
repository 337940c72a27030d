"""One bond's book on one market: turns quotes into resting sides, and fills into trades."""

from collections.abc import Iterable
from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.book import (
    DEPTH_LEVELS,
    Depth,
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
from terminal.rules.terms import ladder, min_quote
from terminal.venue.book import Book, Fill, Resting
from terminal.venue.ledger import Ledger
from terminal.venue.trade_register import TradeRegister

_BUY, _SELL = Side.BUY, Side.SELL

Sides = tuple[Resting | None, Resting | None]
"""A quote's bid and ask."""


class ListedBook:
    def __init__(self, listing: Listing, ledger: Ledger, register: TradeRegister) -> None:
        self.relist(listing)
        self._ledger = ledger
        self._register = register
        self._book = Book(listing.sizes.min_trade)
        self._live: dict[str, Sides] = {}

    def relist(self, listing: Listing) -> None:
        """A grey-market bond's terms change when it is issued."""
        self.listing, self._price = listing, ladder(str(listing.tick))

    def enter(
        self, firm: str, bid: WorkingSide | None, ask: WorkingSide | None, *, matching: bool
    ) -> None:
        """Replaces the firm's quote. Both old sides leave before either new one can trade."""
        old_bid, old_ask = self._live.get(firm, (None, None))
        minimum = min_quote(self.listing, bool(bid and ask))
        sides = self._live[firm] = (
            self._replace(firm, _BUY, old_bid, bid, minimum),
            self._replace(firm, _SELL, old_ask, ask, minimum),
        )
        traded = False
        for resting in sides:
            if resting and resting is not old_bid and resting is not old_ask:
                traded |= self._arrive(resting, matching)
        self._report(firm, "Traded on entry" if traded else "")

    def take_out(self, firm: str) -> None:
        for resting in self._live.pop(firm, ()):
            if resting and resting.size:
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
        bids = self._book.sides[_BUY].depth(DEPTH_LEVELS, self._price)
        asks = self._book.sides[_SELL].depth(DEPTH_LEVELS, self._price)
        return Depth(self.listing.market, self.listing.isin, bids, asks)

    def _replace(
        self, firm: str, side: Side, old: Resting | None, new: WorkingSide | None, minimum: int
    ) -> Resting | None:
        """The old side if it keeps its place. Otherwise the new one, which has yet to arrive."""
        ticks = self._ticks(new.price) if new else 0
        if old and old.size:
            if new and ticks == old.ticks and new.size <= old.size and new.shown <= old.shown:
                self._book.amend(old, new.size, new.shown, new.visible, minimum)
                return old
            self._book.withdraw(old)
        if new is None:
            return None
        return Resting(firm, side, ticks, new.size, new.shown, new.visible, minimum)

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
            name, verb = ("Bid", "hit") if resting.side is _BUY else ("Ask", "lifted")
            if not size:
                self._report(firm, f"{name} withdrawn: it would have traded with your own order")
                continue
            price = self._price(resting.ticks)
            trades.append(
                self._register.conclude(
                    self.listing, TradeKind.BOOK, firm, side, resting.firm, price, size
                )
            )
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
        resting_bid, resting_ask = self._live[firm]
        bid, ask = self._working(resting_bid), self._working(resting_ask)
        status = QuoteStatus.LIVE if bid or ask else QuoteStatus.ENDED
        listing, ledger = self.listing, self._ledger
        flag = makes_market(ledger, firm, listing, bid, ask)
        ledger.post(
            Quote(firm, listing.market, listing.isin, bid, ask, status, ledger.now, note, flag)
        )

    def _working(self, resting: Resting | None) -> WorkingSide | None:
        if resting is None or not resting.size:
            return None
        return WorkingSide(self._price(resting.ticks), resting.size, resting.shown, resting.visible)

    def _ticks(self, price: Decimal) -> int:
        return int(price / self.listing.tick)
