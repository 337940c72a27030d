"""Automatic acceptance (BV 4.6.1 b ii): the best of enough quotes, close enough to the mid."""

from functools import partial

from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.rfq import AutoExecution, Rfq, RfqPhase, RfqQuote
from terminal.rules.bondvision import competition
from terminal.rules.bondvision.competition import Standing
from terminal.rules.bondvision.negotiation import check_tradable
from terminal.rules.permissions import refusal_of
from terminal.venue.bondvision.bond_legs import BondLegs
from terminal.venue.bondvision.rfq_life import RfqLife
from terminal.venue.desk import Desk


class AutoExecutions(Desk):
    def __init__(self, life: RfqLife, legs: BondLegs) -> None:
        super().__init__(life.ledger)
        self._life, self._legs = life, legs
        self.ledger.watch(RfqQuote, lambda quote: self._try(quote.rfq_id))
        self.ledger.watch(BondVisionMid, self._mid_moved)

    def _mid_moved(self, mid: BondVisionMid) -> None:
        for rfq in self._life.open():
            if rfq.auto and isinstance(rfq, Rfq) and any(leg.isin == mid.isin for leg in rfq.legs):
                self._try(rfq.rfq_id)

    def _try(self, rfq_id: str) -> None:
        rfq = self.ledger.get(Rfq, rfq_id)
        if rfq is None or not rfq.is_open or (auto := rfq.auto) is None:
            return
        for lot in competition.open_lots(self.ledger, rfq):
            if best := self._acceptable(rfq, lot, auto):
                if rfq.phase is RfqPhase.COLLECTION:
                    rfq = self._life.start_execution(rfq)
                self._life.trade(rfq, lot, best.dealer, best.prices, automatic=True)

    def _acceptable(self, rfq: Rfq, lot: int, auto: AutoExecution) -> Standing | None:
        """Without a mid there is nothing to measure against, so the client must decide."""
        quotes = competition.competing(self.ledger, rfq, lot)
        if len(quotes) < auto.min_quotes:
            return None
        best = quotes[0]
        distance = self._legs.distance_bp(rfq, lot, best.prices)
        if distance is None or distance > float(auto.tolerance_bp):
            return None
        check = partial(check_tradable, self.ledger, rfq, lot, best.dealer, best.prices)
        return None if refusal_of(check) else best
