"""Moves each market through its phases, and the venue from day to day (EBM 4.3, AM 4.3)."""

from collections.abc import Callable
from datetime import date, time

from msgspec.structs import replace

from terminal.pricing.fixings import illustrative_fixings
from terminal.protocol.day import MarketStatus, TradingDay
from terminal.protocol.directory import Instrument
from terminal.protocol.rulebook import Rulebook
from terminal.rules import phases
from terminal.rules.listings import listings
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger


class TradingDays(Desk):
    def __init__(
        self, ledger: Ledger, on_day_end: Callable[[], None], on_new_day: Callable[[], None]
    ) -> None:
        super().__init__(ledger)
        self._on_day_end, self._on_new_day = on_day_end, on_new_day
        ledger.on_deadline(MarketStatus, self._next_phase)
        ledger.on_deadline(TradingDay, self._turn)

    def recover(self) -> None:
        if self.ledger.get(TradingDay, ""):
            self._list(self.ledger.day)
        else:
            self._begin(phases.trading_day(self.ledger.now))

    def _turn(self, today: TradingDay) -> None:
        self._on_day_end()
        self._begin(today.ends.date())

    def _begin(self, day: date) -> None:
        rescheduled = [status for status in self.ledger.all(MarketStatus) if status.rescheduled]
        self.ledger.forget_day()
        ends = phases.rome_time(phases.next_trading_day(day), time.min)
        self.ledger.post(TradingDay(day, ends, illustrative_fixings(day)))
        for status in rescheduled:
            self._keep_hours(status, day)
        self._list(day)
        self._on_new_day()

    def _list(self, day: date) -> None:
        """Listings are not posted: a new day sends everyone a snapshot."""
        ledger = self.ledger
        for rulebook in ledger.all(Rulebook):
            for listing in listings(rulebook, ledger.all(Instrument), day):
                ledger.load(listing)
            if ledger.get(MarketStatus, rulebook.market) is None:
                starts = phases.schedule(rulebook, day)
                ledger.post(phases.status_at(rulebook.market, starts, ledger.now))

    def _keep_hours(self, old: MarketStatus, day: date) -> None:
        """An opening may be delayed the evening before."""
        starts = phases.schedule(self.ledger.table(Rulebook)[old.market], day)
        kept = [*old.upcoming, *starts[len(old.upcoming) :]]
        status = phases.status_at(old.market, kept, self.ledger.now)
        self.ledger.post(replace(status, rescheduled=kept != starts))

    def _next_phase(self, status: MarketStatus) -> None:
        start, *later = status.upcoming
        self.ledger.post(replace(status, phase=start.phase, upcoming=tuple(later), since=start.at))
