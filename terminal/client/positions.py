"""A firm's positions: what it brought into the day, and its trades since."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from terminal.client.view import Changes, MarketView
from terminal.protocol.day import TradingDay
from terminal.protocol.risk.opening import Holding, OpeningPositions
from terminal.protocol.trades import Trade, TradeStatus
from terminal.protocol.words import ROME
from terminal.rules.risk.holdings import FLAT, Accounts, in_time_order
from terminal.rules.risk.opening import listings_of


class Positions:
    """Across every market and way of trading. Each change costs only its own bond's work.

    Opening positions are loaded by sending `SetOpeningPositions`, and the venue keeps them.
    """

    def __init__(self, view: MarketView, firm: str) -> None:
        self._view, self._firm = view, firm
        self.accounts = Accounts(view, view.valuations)
        self._trade_changes = view.watch(Trade)
        self._opening_changes = view.watch(OpeningPositions)
        self._watchers: list[Changes] = []
        self._opening: dict[str, Holding] = {}
        self._trades: defaultdict[str, dict[str, Trade]] = defaultdict(dict)
        self._net: Counter[str] = Counter()
        self._added: dict[str, tuple[Holding, int]] = {}
        """Each bond's holding, and how many of its trades are in it."""

    def net(self, isin: str) -> int:
        """Nominal, negative for a short."""
        self.catch_up()
        return self._net[isin]

    def isins(self) -> set[str]:
        """Every bond with a position, a profit or a trade today."""
        self.catch_up()
        return {*self._opening, *self._trades}

    def holding(self, isin: str) -> Holding:
        trades = self._trades_in(isin)
        holding, count = self._added.get(isin) or (self._opening.get(isin, FLAT), 0)
        holding = self.accounts.after(holding, self._firm, trades[count:])
        self._added[isin] = (holding, len(trades))
        return holding

    def overnight(self, isin: str) -> Holding:
        """As it stood at the last close. Grey-market trades stay in view for days."""
        earlier = [trade for trade in self._trades_in(isin) if not self._is_todays(trade)]
        return self.accounts.after(self._opening.get(isin, FLAT), self._firm, earlier)

    def todays_trades(self, isin: str) -> list[Trade]:
        """Those that stand."""
        return [
            each for each in self._trades_in(isin) if self._signed(each) and self._is_todays(each)
        ]

    def watch(self) -> Changes:
        """The ISINs that changed, as of the last `catch_up`."""
        self._watchers.append(changes := Changes())
        return changes

    def catch_up(self) -> None:
        keys, reopened = self._trade_changes.take(), self._opening_changes.any()
        if keys is None or reopened:
            self._start_again()
        elif keys:
            self._add(keys)

    def _start_again(self) -> None:
        opening = self._view.get(OpeningPositions, self._firm)
        self._opening = opening.holdings if opening else {}
        # A bond that is no longer listed has been repaid.
        listed = (isin for isin in self._opening if listings_of(self._view, isin))
        self._net = Counter({isin: self._opening[isin].nominal for isin in listed})
        self._trades.clear()
        self._added.clear()
        self._add(self._view.table(Trade))
        self._tell(None)

    def _add(self, keys: Iterable[str]) -> None:
        found = filter(None, (self._view.get(Trade, key) for key in keys))
        for trade in in_time_order(each for each in found if self._firm in each.parties):
            key, trades = trade.key, self._trades[trade.isin]
            if old := trades.get(key):
                self._net[trade.isin] -= self._signed(old)
                self._added.pop(trade.isin, None)
            trades[key] = trade
            self._net[trade.isin] += self._signed(trade)
            self._tell([trade.isin])

    def _tell(self, isins: list[str] | None) -> None:
        for changes in self._watchers:
            changes.note(isins)

    def _trades_in(self, isin: str) -> list[Trade]:
        self.catch_up()
        return list(self._trades.get(isin, {}).values())

    def _signed(self, trade: Trade) -> int:
        stands = trade.status is not TradeStatus.CANCELLED
        return trade.size * trade.side_of(self._firm).sign if stands else 0

    def _is_todays(self, trade: Trade) -> bool:
        return trade.at.astimezone(ROME).date() >= self._view.table(TradingDay)[""].day
