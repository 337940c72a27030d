"""Keeps each book's average best spread, which sets the width of the `bv-mid` band (EBM 4.10)."""

from collections import defaultdict
from datetime import timedelta
from decimal import Decimal

from terminal.protocol.base import listing_key
from terminal.protocol.book import Depth
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Phase, Rulebook
from terminal.protocol.supervision.spreads import DailySpreads, SpreadSamples
from terminal.rules.supervision.fair_value import SPREAD_STEP
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger

SAMPLE_EVERY = timedelta(minutes=15)


class BestSpreads(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._due = ledger.now + SAMPLE_EVERY
        ledger.watch(MarketStatus, self._close_day)

    def publish(self) -> None:
        if self.ledger.now >= self._due:
            self._due = self.ledger.now + SAMPLE_EVERY
            self._sample()

    def _sample(self) -> None:
        ledger = self.ledger
        spreads: defaultdict[str, dict[str, Decimal]] = defaultdict(dict)
        for depth in ledger.all(Depth):
            if depth.bids and depth.asks:
                spreads[depth.market][depth.isin] = depth.asks[0][0] - depth.bids[0][0]
        for market, now in spreads.items():
            if ledger.table(MarketStatus)[market].phase is Phase.OPEN:
                earlier = ledger.get(SpreadSamples, market)
                totals = dict(earlier.totals) if earlier else {}
                for isin, spread in now.items():
                    total, count = totals.get(isin, (Decimal(), 0))
                    totals[isin] = (total + spread, count + 1)
                ledger.post(SpreadSamples(market, totals))

    def _close_day(self, status: MarketStatus) -> None:
        ledger, market = self.ledger, status.market
        samples = ledger.get(SpreadSamples, market)
        rules = ledger.table(Rulebook)[market].cancellation
        if status.phase is Phase.CLOSED and samples and samples.totals and rules and rules.spreads:
            history = ledger.get(DailySpreads, market) or DailySpreads(market, {})
            days = {
                isin: earlier
                for isin, earlier in history.days.items()
                if ledger.get(Listing, listing_key(market, isin))
            }
            for isin, (total, count) in samples.totals.items():
                today = (total / count).quantize(SPREAD_STEP)
                days[isin] = (*days.get(isin, ()), today)[-rules.spreads.days :]
            ledger.post(DailySpreads(market, days))
            ledger.post(SpreadSamples(market, {}))
