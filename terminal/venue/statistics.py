"""Today's and yesterday's figures for each listing (EBM 6.1)."""

from msgspec.structs import replace

from terminal.protocol.base import listing_key
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.day import MarketStatus
from terminal.protocol.rulebook import Phase
from terminal.protocol.trades import DayFigures, Print, Statistics, TradeStatus
from terminal.protocol.words import ROME
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger


class MarketStatistics(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._revised: dict[str, Print] = {}
        ledger.watch(Print, self._count)
        ledger.watch(MarketStatus, self._note_closing_mids)

    def start_day(self) -> None:
        for old in list(self.ledger.all(Statistics)):
            reference = old.close or (old.today.last if old.today else old.reference)
            new = Statistics(old.market, old.isin, yesterday=old.today, reference=reference)
            if new != old:
                self.ledger.post(new)

    def publish(self) -> None:
        """Counts again where a trade was cancelled or amended: once, however many were."""
        if not self._revised:
            return
        figures: dict[str, DayFigures | None] = dict.fromkeys(self._revised)
        for trade in self.ledger.all(Print):
            key = listing_key(trade.market, trade.isin)
            if key in figures and trade.status is not TradeStatus.CANCELLED and self._today(trade):
                figures[key] = _including(figures[key], trade)
        for key, trade in self._revised.items():
            self.ledger.post(replace(self._of(trade.market, trade.isin), today=figures[key]))
        self._revised.clear()

    def _today(self, trade: Print) -> bool:
        """A deferred print belongs to the day of its trade, whose figures have closed."""
        return trade.at.astimezone(ROME).date() == self.ledger.day

    def _count(self, trade: Print) -> None:
        if not self._today(trade):
            return
        if trade.status is not TradeStatus.DONE:
            self._revised[listing_key(trade.market, trade.isin)] = trade
            return
        statistics = self._of(trade.market, trade.isin)
        self.ledger.post(replace(statistics, today=_including(statistics.today, trade)))

    def _note_closing_mids(self, status: MarketStatus) -> None:
        """The depth on record is still the last one published before the close."""
        if status.phase is Phase.CLOSED:
            for depth in self.ledger.all(Depth):
                if depth.market == status.market and depth.mid is not None:
                    self.ledger.post(replace(self._of(depth.market, depth.isin), close=depth.mid))
        elif status.phase is Phase.SPLIT_ONLY:
            # BondVision has no book. Its last trade in a bond may be weeks old.
            for composite in self.ledger.all(BondVisionMid):
                if composite.mid is not None:
                    statistics = self._of(status.market, composite.isin)
                    self.ledger.post(replace(statistics, close=composite.mid))

    def _of(self, market: str, isin: str) -> Statistics:
        return self.ledger.get(Statistics, listing_key(market, isin)) or Statistics(market, isin)


def _including(figures: DayFigures | None, trade: Print) -> DayFigures:
    price, size = trade.price, trade.size
    if figures is None:
        return DayFigures(price, price, price, size, trade.at, size, price * size, 1)
    return DayFigures(
        low=min(figures.low, price),
        high=max(figures.high, price),
        last=price,
        last_size=size,
        last_at=trade.at,
        volume=figures.volume + size,
        turnover=figures.turnover + price * size,
        trades=figures.trades + 1,
    )
