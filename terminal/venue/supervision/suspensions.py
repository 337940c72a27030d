"""The operator suspends and resumes markets, classes, bonds and firms (EBM 3.5, 3.6, 4.1)."""

from collections.abc import Callable

from msgspec.structs import replace

from terminal.protocol.base import listing_key
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Participant
from terminal.protocol.rulebook import Phase, Rulebook
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.notices import NoticeKind
from terminal.protocol.supervision.stoppages import Stoppage, StoppageKind
from terminal.rules.supervision.suspensions import end_after, firm_words, resumable, suspendable
from terminal.venue.ledger import Ledger
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers


class Suspensions(OperatorDesk):
    def __init__(self, ledger: Ledger, pull: Callable[[str, str], None]) -> None:
        super().__init__(ledger)
        self._pull = pull
        ledger.on_deadline(Stoppage, lambda stop: self._lift(stop, "its time is up"))
        ledger.watch(MarketStatus, self._end_halts_at_close)

    def performers(self) -> Performers:
        stoppages = self.ledger.table(Stoppage)
        return {
            acts.SuspendTrading: self._suspend_trading,
            acts.ResumeTrading: self._resume_trading,
            acts.SuspendParticipant: self._suspend_participant,
            acts.ResumeParticipant: lambda act: self._lift(stoppages[act.firm], act.reason),
            acts.ExcludeParticipant: self._exclude,
            acts.PullParticipant: self._pull_participant,
        }

    def start_day(self) -> None:
        """Yesterday's notices are gone, so what is still in force is announced again."""
        for stop in self.ledger.all(Stoppage):
            if stop.kind is StoppageKind.SUSPENSION:
                self.announce(NoticeKind.SUSPENSION, stop.words, stop.market, stop.isin)

    def _suspend_trading(self, act: acts.SuspendTrading) -> None:
        now = self.ledger.now
        for scope in suspendable(self.ledger, act):
            self._impose(
                Stoppage(
                    kind=StoppageKind.SUSPENSION,
                    subject=scope.subject,
                    market=scope.market,
                    bond_type=scope.bond_type,
                    isin=scope.isin,
                    reason=act.reason,
                    since=now,
                    until=end_after(act.minutes, now),
                )
            )

    def _resume_trading(self, act: acts.ResumeTrading) -> None:
        for stop in resumable(self.ledger, act):
            self._lift(stop, act.reason)

    def _suspend_participant(self, act: acts.SuspendParticipant) -> None:
        self._impose(
            Stoppage(
                kind=StoppageKind.SUSPENSION,
                subject=firm_words(self.ledger.table(Participant)[act.firm]),
                firm=act.firm,
                reason=act.reason,
                since=self.ledger.now,
                until=end_after(act.minutes, self.ledger.now),
            )
        )
        self._pull(act.firm, "You were suspended")

    def _exclude(self, act: acts.ExcludeParticipant) -> None:
        stop = self.ledger.table(Stoppage)[act.firm]
        self._impose(replace(stop, kind=StoppageKind.EXCLUSION, reason=act.reason, until=None))

    def _pull_participant(self, act: acts.PullParticipant) -> None:
        self.tell(act.firm, f"Your prices were pulled: {act.reason}")
        self._pull(act.firm, "Pulled by the operator")

    def _impose(self, stop: Stoppage) -> None:
        self.ledger.post(stop)
        self.announce(NoticeKind.SUSPENSION, stop.words, stop.market, stop.isin)

    def _lift(self, stop: Stoppage, why: str, *, with_links: bool = True) -> None:
        ledger = self.ledger
        if ledger.get(Stoppage, stop.key) is not stop:
            return  # A linked halt that has just ended with its cause.
        ledger.post(replace(stop, ended=ledger.now))
        text = f"{stop.subject} is no longer {stop.label.lower()}: {why}"
        self.announce(NoticeKind.RESUMPTION, text, stop.market, stop.isin)
        rulebook = ledger.get(Rulebook, stop.market)
        if with_links and stop.isin and rulebook and rulebook.controls:
            for market in rulebook.controls.halts_spread_to:
                linked = ledger.get(Stoppage, listing_key(market, stop.isin))
                if linked and linked.active and linked.kind is StoppageKind.LINKED:
                    self._lift(linked, f"it has resumed on {rulebook.name}")

    def _end_halts_at_close(self, status: MarketStatus) -> None:
        """A linked halt stays: the price that caused it has not been looked into."""
        if status.phase is Phase.CLOSED:
            for stop in list(self.ledger.all(Stoppage)):
                if stop.active and stop.kind.is_halt and stop.market == status.market:
                    self._lift(stop, "the market has closed", with_links=False)
