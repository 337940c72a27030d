"""Stands in for the operator while no person does: it decides cases, and ends halts."""

from terminal.protocol.supervision.acts import DecideCase, ResumeTrading
from terminal.protocol.supervision.cases import Case, CaseStatus
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.simulation.crowd import Stage
from terminal.simulation.supervision.clerks import Clerks

_SECONDS_TO_DECIDE = (8, 20)
_REASON = "simulated operator"


class StandInOperator(Clerks):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.ledger.watch(Case, self._decide)
        self.ledger.watch(Stoppage, self._plan_resumption)

    def refresh(self) -> None:
        """Takes up what a person, or an earlier run of the venue, has left."""
        for case in self.ledger.all(Case):
            self._decide(case)
        for stop in self.ledger.all(Stoppage):
            self._plan_resumption(stop)

    def _decide(self, case: Case) -> None:
        if case.status is CaseStatus.REVIEW:
            grant = case.finding.off if case.finding else True
            decision = DecideCase(case.case_id, grant, reason=_REASON)
            self.send_soon(self.operator, decision, _SECONDS_TO_DECIDE)

    def _plan_resumption(self, stop: Stoppage) -> None:
        """A suspension was a person's decision, so it is left alone."""
        if stop.active and stop.kind.is_halt and stop.until:
            seconds = max(0, (stop.until - self.ledger.now).total_seconds())
            self.stage.agenda.after(seconds, lambda: self._resume(stop))

    def _resume(self, stop: Stoppage) -> None:
        if self.operator in self.ledger.simulated and self.ledger.get(Stoppage, stop.key) is stop:
            act = ResumeTrading(stop.market, isin=stop.isin, reason=_REASON)
            self.stage.venue.submit(self.operator, act)
