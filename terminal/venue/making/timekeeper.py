"""Times each maker's quotes: a stopwatch a bond, which runs while its quote counts."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from terminal.protocol.base import listing_key
from terminal.protocol.book import Quote, QuoteStatus
from terminal.protocol.directory import Listing
from terminal.protocol.making.today import Tally, TradingHours
from terminal.rules.making.criteria import is_maker
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger

# Simulated makers are hit all day long, and a record for each would swamp the journal.
SIMULATED_EVERY = timedelta(minutes=30)

Maker = tuple[str, str]
"""A firm and a market."""


@dataclass(slots=True)
class _Stopwatch:
    """While it runs, `since` is how many seconds of trading hours had passed when it started."""

    earned: float = 0.0
    since: float | None = None

    def reading(self, elapsed: float) -> float:
        return self.earned if self.since is None else self.earned + elapsed - self.since


class Timekeeper(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._watches: defaultdict[Maker, dict[str, _Stopwatch]] = defaultdict(dict)
        self._illustrative: set[Maker] = set()
        self._changed: set[Maker] = set()
        self._put_off: set[Maker] = set()
        self._due = ledger.now + SIMULATED_EVERY
        ledger.watch(Quote, self._follow)

    def recover(self) -> None:
        """Quotes come back suspended, so each counted until the journal's last moment."""
        for tally in self.ledger.all(Tally):
            maker = (tally.firm, tally.market)
            since = self._elapsed(tally.market) - self._elapsed(tally.market, tally.as_of)
            for isin, (earned, counting) in tally.bonds.items():
                if counting:
                    earned += since
                    self._changed.add(maker)
                self._watches[maker][isin] = _Stopwatch(earned)
            if tally.illustrative:
                self._illustrative.add(maker)

    def start_day(self) -> None:
        for held in (self._watches, self._illustrative, self._changed, self._put_off):
            held.clear()

    def publish(self) -> None:
        if self._changed:
            changed, self._changed = self._changed, set()
            for maker in sorted(changed):
                if maker[0] in self.ledger.simulated:
                    self._put_off.add(maker)
                else:
                    self._post(maker)
        if self.ledger.now >= self._due:
            self._due = self.ledger.now + SIMULATED_EVERY
            for maker in sorted(self._put_off):
                self._post(maker)

    def settle(self, market: str) -> None:
        """Brings every tally of a market up to date, the simulated ones too."""
        for maker in sorted(self._changed | self._put_off):
            if maker[1] == market:
                self._post(maker)

    def credit(self, firm: str, market: str, at_least: Mapping[str, float]) -> None:
        """For a practice venue, whose makers were not played while its clock jumped."""
        maker, elapsed = (firm, market), self._elapsed(market)
        for isin, seconds in at_least.items():
            watch = self._watches[maker].setdefault(isin, _Stopwatch())
            if (missing := seconds - watch.reading(elapsed)) > 0:
                watch.earned += missing
                self._illustrative.add(maker)
                self._changed.add(maker)

    def _follow(self, quote: Quote) -> None:
        maker = (quote.firm, quote.market)
        counts = quote.market_making and quote.status is QuoteStatus.LIVE
        if (watch := self._watches[maker].get(quote.isin)) is None:
            if not (counts or self._is_makers(quote)):
                return
            watch = self._watches[maker][quote.isin] = _Stopwatch()
            self._changed.add(maker)
        if counts == (watch.since is None):
            elapsed = self._elapsed(quote.market)
            watch.earned, watch.since = watch.reading(elapsed), elapsed if counts else None
            self._changed.add(maker)

    def _is_makers(self, quote: Quote) -> bool:
        listing = self.ledger.get(Listing, listing_key(quote.market, quote.isin))
        return listing is not None and is_maker(self.ledger, quote.firm, listing)

    def _elapsed(self, market: str, at: datetime | None = None) -> float:
        hours = self.ledger.get(TradingHours, market)
        return hours.elapsed(at or self.ledger.now) if hours else 0.0

    def _post(self, maker: Maker) -> None:
        self._changed.discard(maker)
        self._put_off.discard(maker)
        elapsed = self._elapsed(maker[1])
        bonds = {
            isin: (round(watch.reading(elapsed), 3), watch.since is not None)
            for isin, watch in self._watches[maker].items()
        }
        self.ledger.post(Tally(*maker, self.ledger.now, bonds, maker in self._illustrative))
