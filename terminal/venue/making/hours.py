"""Keeps each book's trading hours, with every halt and suspension that interrupted them."""

from msgspec.structs import replace

from terminal.protocol.day import MarketStatus
from terminal.protocol.making.today import Pause, TradingHours
from terminal.protocol.rulebook import Action, Phase, Rulebook
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.rules.phases import schedule
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger


class Hours(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        ledger.watch(MarketStatus, self._follow_phases)
        ledger.watch(Stoppage, self._note_pause)

    def recover(self) -> None:
        self.start_day()

    def start_day(self) -> None:
        ledger = self.ledger
        for rulebook in ledger.all(Rulebook):
            market, first = rulebook.market, _first_trading_phase(rulebook)
            if not rulebook.commitments or not first or ledger.get(TradingHours, market):
                continue
            starts = schedule(rulebook, ledger.day)
            if today := {each.phase: each.at for each in starts if each.at.date() == ledger.day}:
                pauses = tuple(
                    Pause(stop.key, stop.since)
                    for stop in ledger.all(Stoppage)
                    if stop.active and stop.market == market
                )
                hours = TradingHours(market, today[first], today[Phase.CLOSED], pauses)
                ledger.post(self._as_scheduled(hours))

    def _follow_phases(self, status: MarketStatus) -> None:
        hours = self.ledger.get(TradingHours, status.market)
        if hours and (now := self._as_scheduled(hours)) != hours:
            self.ledger.post(now)

    def _as_scheduled(self, hours: TradingHours) -> TradingHours:
        """The operator may have delayed the opening or extended the day."""
        ledger = self.ledger
        upcoming = ledger.table(MarketStatus)[hours.market].upcoming
        today = {each.phase: each.at for each in upcoming if each.at.date() == ledger.day}
        first = _first_trading_phase(ledger.table(Rulebook)[hours.market])
        return replace(
            hours,
            opens=today.get(first, hours.opens) if first else hours.opens,
            closes=today.get(Phase.CLOSED, hours.closes),
            over=hours.over or Phase.CLOSED not in today,
        )

    def _note_pause(self, stop: Stoppage) -> None:
        """A stoppage's own record is replaced by the next with its scope, so it is copied here."""
        if (hours := self.ledger.get(TradingHours, stop.market)) is None:
            return
        running = [each for each in hours.pauses if each.scope == stop.key and each.end is None]
        if stop.active and not running:
            self.ledger.post(replace(hours, pauses=(*hours.pauses, Pause(stop.key, stop.since))))
        elif running and not stop.active:
            pauses = (replace(p, end=stop.ended) if p in running else p for p in hours.pauses)
            self.ledger.post(replace(hours, pauses=tuple(pauses)))


def _first_trading_phase(rulebook: Rulebook) -> Phase | None:
    return next((rule.phase for rule in rulebook.phases if Action.ORDER in rule.allows), None)
