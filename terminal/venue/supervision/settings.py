"""The operator changes hours, thresholds and methods, and everyone is told (EBM 4.1, BV 2.1)."""

from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.cases import CancellationMethod
from terminal.protocol.supervision.notices import NoticeKind
from terminal.protocol.supervision.stoppages import Thresholds
from terminal.protocol.supervision.traffic import ThrottleRate
from terminal.rules.supervision.hours import hours_words, new_hours
from terminal.rules.supervision.scopes import scope_words, scopes_of
from terminal.rules.supervision.settings import threshold_words
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers


class Settings(OperatorDesk):
    def performers(self) -> Performers:
        return {
            acts.DelayOpening: self._change_hours,
            acts.ExtendDay: self._change_hours,
            acts.SetThresholds: self._set_thresholds,
            acts.SetThrottle: self._set_throttle,
            acts.SetMethod: self._set_method,
        }

    def _change_hours(self, act: acts.DelayOpening | acts.ExtendDay) -> None:
        now = self.ledger.now
        status = new_hours(self.ledger, act, now)
        self.ledger.post(status)
        text = f"{self._name(act.market)} now {hours_words(status, act, now)}: {act.reason}"
        self.announce(NoticeKind.HOURS, text, act.market)

    def _set_thresholds(self, act: acts.SetThresholds) -> None:
        for scope in scopes_of(self.ledger, act):
            self.ledger.post(
                Thresholds(
                    subject=scope.subject,
                    market=scope.market,
                    bond_type=scope.bond_type,
                    isin=scope.isin,
                    static=act.static,
                    dynamic=act.dynamic,
                    price_limit=act.price_limit,
                    size_limit=act.size_limit,
                )
            )
        now = threshold_words(act) or "as they were before the operator's change"
        text = f"Thresholds for {scope_words(self.ledger, act)} are now {now}: {act.reason}"
        self.announce(NoticeKind.CONTROLS, text, act.market, act.isin)

    def _set_throttle(self, act: acts.SetThrottle) -> None:
        self.ledger.post(ThrottleRate(act.messages_per_second))
        text = f"Each participant may send {act.messages_per_second:,} messages a second"
        self.announce(NoticeKind.CONTROLS, f"{text}: {act.reason}")

    def _set_method(self, act: acts.SetMethod) -> None:
        self.ledger.post(CancellationMethod(act.market, act.method))
        text = f"Fair value on {self._name(act.market)} is now found by {act.method}: {act.reason}"
        self.announce(NoticeKind.CONTROLS, text, act.market)

    def _name(self, market: str) -> str:
        return self.ledger.table(Rulebook)[market].name
