"""Today's and yesterday's figures for each listing (EBM 6.1)."""

from msgspec.structs import replace

from terminal.protocol.base import listing_key
from terminal.protocol.book import Depth
from terminal.protocol.day import MarketStatus
from terminal.protocol.rulebook import Phase
from terminal.protocol.trades import DayFigures, Print, Statistics
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger


class MarketStatistics(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        ledger.watch(Print, self._count)
        ledger.watch(MarketStatus, self._note_closing_mids)

    def start_day(self) -> None:
        for old in list(self.ledger.all(Statistics)):
            reference = old.close or (old.today.last if old.today else old.reference)
            new = Statistics(old.market, old.isin, yesterday=old.today, reference=reference)
            if new != old:
                self.ledger.post(new)

    def _count(self, trade: Print) -> None:
        statistics = self._of(trade.market, trade.isin)
        self.ledger.post(replace(statistics, today=_including(statistics.today, trade)))

    def _note_closing_mids(self, status: MarketStatus) -> None:
        """The depth on record is still the last one published before the close."""
        if status.phase is Phase.CLOSED:
            for depth in self.ledger.all(Depth):
                if depth.market == status.market and depth.mid is not None:
                    self.ledger.post(replace(self._of(depth.market, depth.isin), close=depth.mid))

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
