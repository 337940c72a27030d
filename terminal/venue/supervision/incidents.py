"""Major market incidents (EBM 4.9, 4.10)."""

from collections import Counter

from msgspec.structs import replace

from terminal.protocol.supervision.acts import (
    ALL_MARKETS,
    CancelIncidentTrades,
    DeclareIncident,
    EndIncident,
)
from terminal.protocol.supervision.notices import Incident, NoticeKind
from terminal.protocol.trades import Trade
from terminal.protocol.words import counted
from terminal.rules.phases import in_rome
from terminal.rules.supervision.decisions import find_trade, stands
from terminal.rules.supervision.incidents import falls_within
from terminal.rules.supervision.scopes import place_words
from terminal.venue.ledger import Ledger
from terminal.venue.repo.register import RepoRegister
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers
from terminal.venue.trade_register import TradeRegister


class Incidents(OperatorDesk):
    def __init__(self, ledger: Ledger, register: TradeRegister, repos: RepoRegister) -> None:
        super().__init__(ledger)
        self._register, self._repos = register, repos

    def performers(self) -> Performers:
        return {
            DeclareIncident: self._declare,
            EndIncident: self._end,
            CancelIncidentTrades: self._cancel_trades,
        }

    def end_day(self) -> None:
        """An incident that runs overnight keeps its trades within reach, until they settle."""
        running = [each for each in self.ledger.all(Incident) if each.end is None]
        for trade in list(self.ledger.all(Trade)):
            kept = (
                any(falls_within(trade, incident) for incident in running)
                and stands(trade)
                and trade.settlement_date > self.ledger.day
            )
            if kept != trade.under_incident:
                self._register.revise(replace(trade, under_incident=kept))

    def start_day(self) -> None:
        for incident in self.ledger.all(Incident):
            self.announce(NoticeKind.INCIDENT, incident.words, incident.market)

    def _declare(self, act: DeclareIncident) -> None:
        incident = Incident(
            incident_id=self.ledger.next_id(Incident, "I"),
            market="" if act.market == ALL_MARKETS else act.market,
            subject=place_words(self.ledger, act.market),
            reason=act.reason,
            start=in_rome(act.start),
            end=act.end and in_rome(act.end),
        )
        self._publish(incident, incident.words)

    def _end(self, act: EndIncident) -> None:
        incident = replace(self.ledger.table(Incident)[act.incident_id], end=self.ledger.now)
        self._publish(incident, f"The major incident on {incident.subject} is over: {act.reason}")

    def _cancel_trades(self, act: CancelIncidentTrades) -> None:
        incident = self.ledger.table(Incident)[act.incident_id]
        trades = [find_trade(self.ledger, each) for each in dict.fromkeys(act.trade_ids)]
        why = f"major incident {incident.incident_id}: {act.reason}"
        public = 0
        for trade in trades:
            if isinstance(trade, Trade):
                self._register.cancel(trade, f"Cancelled for {why}")
            else:
                self._repos.cancel(trade, f"Cancelled for {why}")
            # The public count must not give away a trade that is still deferred.
            due = trade.publish_at if isinstance(trade, Trade) else None
            public += due is None or due <= self.ledger.now
        for firm, count in Counter(firm for trade in trades for firm in trade.parties).items():
            self.tell(firm, f"The operator cancelled {counted(count, 'trade')} of yours for {why}")
        if public:
            self._publish(
                replace(incident, cancelled=incident.cancelled + public),
                f"The operator cancelled {counted(public, 'trade')} for {why}",
            )

    def _publish(self, incident: Incident, text: str) -> None:
        self.ledger.post(incident)
        self.announce(NoticeKind.INCIDENT, text, incident.market)
