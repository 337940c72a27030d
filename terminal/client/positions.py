"""What a firm has bought, less what it has sold, today."""

from collections import Counter

from terminal.client.view import MarketView
from terminal.protocol.trades import Trade, TradeStatus


class Positions:
    def __init__(self, view: MarketView, firm: str) -> None:
        self._view, self._firm = view, firm
        self._changes = view.watch(Trade)
        self._net: Counter[str] = Counter()

    def net(self, isin: str) -> int:
        """Nominal, across every market and way of trading."""
        if self._changes.any():
            self._net.clear()
            for trade in self._view.all(Trade):
                if self._firm in trade.parties and trade.status is not TradeStatus.CANCELLED:
                    self._net[trade.isin] += trade.size * trade.side_of(self._firm).sign
        return self._net[isin]
