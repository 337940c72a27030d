"""Each firm's daily ratio of unexecuted orders to trades. It is only reported (EBM 7.1)."""

from collections import Counter
from datetime import datetime, timedelta

from msgspec.structs import replace

from terminal.protocol.supervision.traffic import OrderRatio
from terminal.protocol.trades import Trade, TradeKind
from terminal.venue.ledger import Ledger
from terminal.venue.order_books import OrderBooks
from terminal.venue.supervision.operator_desk import OperatorDesk

# Posting on every quote would double the venue's traffic.
REPORT_EVERY = timedelta(seconds=30)


class OrderRatios(OperatorDesk):
    def __init__(self, ledger: Ledger, books: OrderBooks) -> None:
        super().__init__(ledger)
        self._orders = books.entered
        self._trades: Counter[tuple[str, str]] = Counter()
        self._due: datetime | None = None
        ledger.watch(Trade, self._count)

    def start_day(self) -> None:
        self._reset()

    def publish(self) -> None:
        if self._due is None:
            if self._orders or self._trades:
                self._due = self.ledger.now + REPORT_EVERY
        elif self.ledger.now >= self._due:
            self._report()
            self._reset()

    def _count(self, trade: Trade) -> None:
        if trade.kind is TradeKind.BOOK and not trade.revision:
            for firm in trade.parties:
                self._trades[firm, trade.market] += 1

    def _report(self) -> None:
        operator = self.operator
        for firm, market in self._orders | self._trades:
            ratio = OrderRatio(firm=firm, operator=operator, market=market)
            ratio = self.ledger.get(OrderRatio, ratio.key) or ratio
            orders, trades = self._orders[firm, market], self._trades[firm, market]
            self.ledger.post(
                replace(ratio, orders=ratio.orders + orders, trades=ratio.trades + trades)
            )

    def _reset(self) -> None:
        self._orders.clear()
        self._trades.clear()
        self._due = None
