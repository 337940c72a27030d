"""Circuit breakers: a trade too far from a reference stands, and halts its bond (BV 2.1)."""

from datetime import timedelta

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.notices import NoticeKind
from terminal.protocol.supervision.stoppages import Stoppage, StoppageKind
from terminal.protocol.supervision.terms import ControlRules
from terminal.protocol.trades import Trade
from terminal.rules.supervision.decisions import stands
from terminal.rules.supervision.thresholds import (
    percent_words,
    reference_price,
    strays,
    thresholds,
)
from terminal.venue.ledger import Ledger
from terminal.venue.supervision.operator_desk import OperatorDesk
from terminal.venue.trade_register import TradeRegister


class CircuitBreakers(OperatorDesk):
    def __init__(self, ledger: Ledger, register: TradeRegister) -> None:
        super().__init__(ledger)
        self._trade_ids: dict[str, list[str]] = {}
        # Not a watcher, which would run only after a sweep had taken every level.
        register.on_conclusion.append(self._test)
        ledger.watch(Stoppage, self._start_afresh)

    def recover(self) -> None:
        for trade in self.ledger.all(Trade):
            key = listing_key(trade.market, trade.isin)
            if (stop := self.ledger.get(Stoppage, key)) is None or trade.at > stop.since:
                self._trade_ids.setdefault(key, []).append(trade.trade_id)

    def start_day(self) -> None:
        self._trade_ids.clear()

    def _test(self, listing: Listing, trade: Trade) -> None:
        rulebook = self.ledger.table(Rulebook)[listing.market]
        limits, rules = thresholds(self.ledger, listing), rulebook.controls
        if limits is None or rules is None:
            return
        reference, previous = reference_price(self.ledger, listing), self._previous(listing, rules)
        self._trade_ids.setdefault(listing.key, []).append(trade.trade_id)
        if reference and strays(trade.price, reference, limits.static):
            kind, percent, base = StoppageKind.STATIC, limits.static, f"the reference, {reference}"
        elif previous and strays(trade.price, previous.price, limits.dynamic):
            kind, percent = StoppageKind.DYNAMIC, limits.dynamic
            base = "an earlier one" if previous.deferral else f"the last, {previous.price}"
        else:
            return
        reason = f"{kind}: a trade at {trade.price} was over {percent_words(percent)} from {base}"
        if trade.deferral:
            # Everyone reads the reason, and this price is not public yet.
            reason = f"{kind}: the price moved by over {percent_words(percent)}"
        if self._halt(listing, kind, reason, rules):
            for market in rules.halts_spread_to:
                if linked := self.ledger.get(Listing, listing_key(market, listing.isin)):
                    reason = f"a circuit breaker has halted it on {rulebook.name}"
                    self._halt(linked, StoppageKind.LINKED, reason, rules)

    def _start_afresh(self, stop: Stoppage) -> None:
        """Or else the return to a fair price would trip the dynamic breaker again."""
        self._trade_ids.pop(stop.key, None)

    def _previous(self, listing: Listing, rules: ControlRules) -> Trade | None:
        for trade_id in reversed(self._trade_ids.get(listing.key, ())):
            trade = self.ledger.table(Trade)[trade_id]
            if (self.ledger.now - trade.at).total_seconds() > rules.dynamic_seconds:
                break
            if stands(trade):
                return trade
        return None

    def _halt(self, listing: Listing, kind: StoppageKind, reason: str, rules: ControlRules) -> bool:
        ledger = self.ledger
        if (stop := ledger.get(Stoppage, listing.key)) and stop.active:
            return False
        stop = Stoppage(
            kind=kind,
            subject=f"{listing.name} on {ledger.table(Rulebook)[listing.market].name}",
            market=listing.market,
            isin=listing.isin,
            reason=reason,
            since=ledger.now,
            until=ledger.now + timedelta(seconds=rules.halt_seconds),
        )
        ledger.post(stop)
        self.announce(NoticeKind.HALT, stop.words, listing.market, listing.isin)
        return True
