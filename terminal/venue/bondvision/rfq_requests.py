"""The client's side of an RFQ: ask, start execution, accept, extend, cancel (BV 4.6.1)."""

from datetime import timedelta

from terminal.protocol.bondvision.rfq import (
    Acceptance,
    AcceptQuote,
    CancelRfq,
    ExtendExecution,
    Reply,
    RequestQuotes,
    Rfq,
    RfqPhase,
    StartExecution,
)
from terminal.rules.bondvision import negotiation
from terminal.rules.bondvision.market import rfq_rules
from terminal.rules.bondvision.requests import life_seconds
from terminal.venue.bondvision.bond_legs import BondLegs
from terminal.venue.bondvision.rfq_life import RfqLife
from terminal.venue.desk import Desk, Handlers

# Dealers read it too, so it never says why.
_CANCELLED = "The client cancelled it"


class RfqRequests(Desk):
    def __init__(self, life: RfqLife, legs: BondLegs) -> None:
        super().__init__(life.ledger)
        self._life, self._legs = life, legs

    def handlers(self) -> Handlers:
        return {
            RequestQuotes: self._request,
            StartExecution: self._start,
            AcceptQuote: self._accept,
            ExtendExecution: self._extend,
            CancelRfq: self._cancel,
        }

    def pull(self, firm: str, why: str) -> None:
        for rfq in self._life.open():
            if rfq.client == firm:
                self._life.end(rfq, _CANCELLED)

    def stand_down(self, firm: str, why: str) -> None:
        for rfq in self._life.open():
            if rfq.client == firm:
                self._life.disarm(rfq, _CANCELLED)

    def _request(self, firm: str, request: RequestQuotes) -> None:
        settlement, point_values = self._legs.terms(firm, request)
        seconds = life_seconds(rfq_rules(self.ledger, request.market), request.kind)
        expires = self.ledger.now + timedelta(seconds=seconds)
        self._life.post(
            Rfq(
                rfq_id=self.ledger.next_id(Rfq, "Q"),
                at=self.ledger.now,
                market=request.market,
                kind=request.kind,
                client=firm,
                dealers=request.dealers,
                asked=len(request.dealers),
                legs=request.legs,
                point_values=point_values,
                settlement_date=settlement,
                phase=RfqPhase.COLLECTION,
                phase_ends=expires,
                expires=expires,
                auto=request.auto,
            )
        )

    def _start(self, firm: str, command: StartExecution) -> None:
        self._life.start_execution(negotiation.check_start(self.ledger, firm, command.rfq_id))

    def _extend(self, firm: str, command: ExtendExecution) -> None:
        self._life.extend(negotiation.check_extension(self.ledger, firm, command.rfq_id))

    def _cancel(self, firm: str, command: CancelRfq) -> None:
        self._life.end(negotiation.own_rfq(self.ledger, firm, command.rfq_id), _CANCELLED)

    def _accept(self, firm: str, accept: AcceptQuote) -> None:
        rfq, lot, prices = negotiation.check_acceptance(self.ledger, firm, accept)
        if rfq.phase is RfqPhase.EXECUTION:
            self._life.trade(rfq, lot, accept.dealer, prices)
            return
        seconds = rfq_rules(self.ledger, rfq.market).confirmation_seconds
        self.ledger.post(
            Acceptance(
                acceptance_id=self.ledger.next_id(Acceptance, "A"),
                at=self.ledger.now,
                rfq_id=rfq.rfq_id,
                lot=lot,
                client=firm,
                dealer=accept.dealer,
                prices=prices,
                status=Reply.PENDING,
                expires=self._life.within_life(rfq, seconds),
            )
        )
