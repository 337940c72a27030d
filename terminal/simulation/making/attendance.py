"""Illustrative quoting time, for the hours and days that a practice venue has not played."""

from datetime import datetime
from zlib import crc32

from terminal.protocol.book import Quote
from terminal.protocol.day import MarketStatus
from terminal.protocol.making.record import MonthRecord
from terminal.protocol.making.today import Tally, TradingHours
from terminal.protocol.rulebook import Phase
from terminal.rules.making.allocation import allocated
from terminal.rules.making.criteria import makers_on
from terminal.rules.making.scoring import owed_listings
from terminal.rules.supervision.stoppages import stoppage, suspension
from terminal.simulation.crowd import Crowd, Stage
from terminal.simulation.making.history import invent_month, invent_standings


class Attendance(Crowd):
    """A new venue also credits a person's seat, so that its month is not lost before it starts."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        ledger = self.ledger
        new = not ledger.table(Tally) and not ledger.table(MonthRecord)
        self._without_history = set(ledger.table(MarketStatus)) if new else set()
        self._played_to = ledger.now
        self._quoted: dict[tuple[str, str], set[str]] = {}
        ledger.watch(MarketStatus, self._before_the_day_is_recorded)

    def step(self, seconds: float) -> None:
        self._played_to = self.ledger.now

    def refresh(self) -> None:
        for hours in list(self.ledger.all(TradingHours)):
            self._make_up(hours)
        self._played_to = self.ledger.now

    def _before_the_day_is_recorded(self, status: MarketStatus) -> None:
        hours = self.ledger.get(TradingHours, status.market)
        if status.phase is Phase.CLOSED and hours and status.since == hours.closes:
            self._make_up(hours, closing=True)

    def _make_up(self, hours: TradingHours, closing: bool = False) -> None:
        ledger, market, timekeeper = self.ledger, hours.market, self.stage.venue.timekeeper
        if closing and hours.closes <= self._played_to:
            return
        new = market in self._without_history
        self._without_history.discard(market)
        skipped = _skipped(hours, self._played_to, ledger.now) and (closing or not hours.over)
        if not (new or skipped):
            return
        self._note_quotes(market)
        elapsed = hours.elapsed(ledger.now)
        for firm in (maker.code for maker in makers_on(ledger, market)):
            mine = allocated(ledger, firm, market)
            shares = self._shares(firm, market, mine)
            if new:
                invent_month(ledger, firm, hours, shares)
            if firm not in ledger.simulated:
                shares = {isin: share for isin, share in shares.items() if new and isin in mine}
            if skipped and not suspension(ledger, firm):
                seconds = {isin: round(elapsed * share) for isin, share in shares.items()}
                timekeeper.credit(firm, market, seconds)
        if new:
            invent_standings(ledger, market)
        timekeeper.settle(market)

    def _note_quotes(self, market: str) -> None:
        for quote in self.ledger.all(Quote):
            if quote.market == market and quote.firm in self.ledger.simulated:
                self._quoted.setdefault((quote.firm, market), set()).add(quote.isin)

    def _shares(self, firm: str, market: str, mine: set[str]) -> dict[str, float]:
        """The share of the time that a maker usually quotes each of its bonds, from 55% to 95%."""
        quoted, shares = self._quoted.get((firm, market)), {}
        for listing in owed_listings(self.ledger, firm, market):
            isin = listing.isin
            habit = crc32(f"{firm}{isin}".encode()) % 1000 / 1000
            usual = isin in quoted if quoted else habit > 0.5
            if (usual or isin in mine) and not stoppage(self.ledger, listing):
                shares[isin] = 0.55 + 0.4 * habit
        return shares


def _skipped(hours: TradingHours, played_to: datetime, now: datetime) -> bool:
    """More than the step of a fast clock."""
    return hours.seconds_within(played_to, now) > 120
