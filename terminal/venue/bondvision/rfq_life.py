"""An RFQ's phases and endings (BV 4.6.1). The other RFQ desks check commands, then come here."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Protocol, TypeVar

from msgspec.structs import replace

from terminal.protocol.bondvision.results import LotResult
from terminal.protocol.bondvision.rfq import (
    Acceptance,
    AnswerStatus,
    Reply,
    RfqPhase,
    RfqQuote,
)
from terminal.protocol.day import MarketStatus
from terminal.protocol.repo_rfq.rfq import AnyRfq
from terminal.rules.bondvision import competition
from terminal.rules.bondvision.market import rfq_rules
from terminal.venue.bondvision.close import CLOSED, RESTARTED, trading_is_over
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger

Q = TypeVar("Q", bound=AnyRfq)


class Legs(Protocol):
    """What is being traded in one type of RFQ: bonds at a price, or repos at a rate."""

    def written(self, rfq: Any, index: int, price: Decimal) -> Decimal:
        """A valid price, with the decimals that its market writes."""

    def conclude(
        self, rfq: Any, lot: int, dealer: str, prices: tuple[Decimal, ...]
    ) -> tuple[str, ...]:
        """Returns the ids of the trades."""

    def result(self, rfq: Any, lot: int, common: dict[str, Any]) -> LotResult:
        """Adds the lot's legs to the fields that every result has."""


class RfqLife(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self.legs: dict[type[AnyRfq], Legs] = {}
        self._open: dict[str, AnyRfq] = {}
        ledger.on_deadline(Acceptance, lambda waiting: self.reply(waiting, Reply.LAPSED))
        ledger.watch(MarketStatus, self._close)

    def serve(self, kind: type[AnyRfq], legs: Legs) -> None:
        self.legs[kind] = legs
        self.ledger.on_deadline(kind, self._phase_over)

    def recover(self) -> None:
        """Nobody is connected yet, so nothing may trade until its owner acts again."""
        rfqs = (rfq for kind in self.legs for rfq in self.ledger.all(kind))
        self._open = {rfq.key: rfq for rfq in rfqs if rfq.is_open}
        for rfq in self.open():
            self._suspend_quotes(rfq, RESTARTED)
            self.disarm(rfq, RESTARTED)

    def start_day(self) -> None:
        self._open.clear()

    def open(self) -> list[AnyRfq]:
        return list(self._open.values())

    def post(self, rfq: Q) -> Q:
        self.ledger.post(rfq)
        if rfq.is_open:
            self._open[rfq.key] = rfq
        else:
            del self._open[rfq.key]
        return rfq

    def within_life(self, rfq: AnyRfq, seconds: int) -> datetime:
        return min(self.ledger.now + timedelta(seconds=seconds), rfq.expires)

    def start_execution(self, rfq: Q) -> Q:
        ends = self.within_life(rfq, rfq_rules(self.ledger, rfq.market).execution_seconds)
        return self.post(replace(rfq, phase=RfqPhase.EXECUTION, phase_ends=ends))

    def extend(self, rfq: AnyRfq) -> None:
        self.post(replace(rfq, phase=RfqPhase.EXTENDED, phase_ends=rfq.expires, auto=None))
        self._suspend_quotes(rfq, "Execution was extended")

    def trade(
        self,
        rfq: AnyRfq,
        lot: int,
        dealer: str,
        prices: tuple[Decimal, ...],
        *,
        automatic: bool = False,
    ) -> None:
        """For a lot that `check_tradable` has just passed."""
        ranked = competition.standings(self.ledger, rfq, lot)
        cost = competition.cost_of(rfq.of_lot(lot, rfq.point_values), prices)
        # A dealer may confirm an acceptance of prices that it has since replaced.
        winner = next(s for s in ranked if s.dealer == dealer)._replace(prices=prices, cost=cost)
        answers, cover = competition.judge(ranked, winner)
        self.ledger.post(
            replace(
                self._untraded(rfq, lot, ""),
                answers=answers,
                winner=dealer,
                prices=prices,
                cover=cover,
                trade_ids=self.legs[type(rfq)].conclude(rfq, lot, dealer, prices),
                automatic=automatic,
            )
        )
        if not competition.open_lots(self.ledger, rfq):
            self.end(rfq, "It traded")

    def end(self, rfq: AnyRfq, why: str) -> None:
        for waiting in competition.pending_acceptances(self.ledger, rfq):
            self.reply(waiting, Reply.CANCELLED, why)
        for lot in competition.open_lots(self.ledger, rfq):
            self.ledger.post(self._untraded(rfq, lot, why))
        for quote in self._quotes(rfq):
            if quote.stands:
                self.ledger.post(replace(quote, status=AnswerStatus.ENDED, note=""))
        self.post(replace(rfq, phase=RfqPhase.ENDED, phase_ends=self.ledger.now, note=why))

    def disarm(self, rfq: AnyRfq, why: str) -> None:
        """Leaves the RFQ open, with nothing that could trade without its client."""
        for waiting in competition.pending_acceptances(self.ledger, rfq):
            self.reply(waiting, Reply.CANCELLED, why)
        if rfq.auto:
            self.post(replace(rfq, auto=None))

    def reply(self, acceptance: Acceptance, status: Reply, why: str = "") -> None:
        self.ledger.post(replace(acceptance, status=status, note=why))

    def _phase_over(self, rfq: AnyRfq) -> None:
        if rfq.phase_ends >= rfq.expires:
            self.end(rfq, "Its time ran out")
        elif rfq.auto:
            # The lines of a list that auto-execution left must not die unseen.
            self.extend(rfq)
        else:
            self.end(rfq, "The execution phase ran out")

    def _close(self, status: MarketStatus) -> None:
        for rfq in self.open() if trading_is_over(status) else ():
            if rfq.market == status.market:
                self.end(rfq, CLOSED)

    def _suspend_quotes(self, rfq: AnyRfq, why: str) -> None:
        for quote in self._quotes(rfq):
            if quote.status is AnswerStatus.LIVE:
                self.ledger.post(replace(quote, status=AnswerStatus.SUSPENDED, note=why))

    def _quotes(self, rfq: AnyRfq) -> Iterator[RfqQuote]:
        return filter(None, (competition.quote_of(self.ledger, rfq, each) for each in rfq.dealers))

    def _untraded(self, rfq: AnyRfq, lot: int, why: str) -> LotResult:
        answers, _ = competition.judge(competition.standings(self.ledger, rfq, lot), None)
        common = {
            "rfq_id": rfq.rfq_id,
            "lot": lot,
            "at": self.ledger.now,
            "market": rfq.market,
            "kind": rfq.kind,
            "client": rfq.client,
            "asked": rfq.asked,
            "point_values": rfq.of_lot(lot, rfq.point_values),
            "answers": answers,
            "note": why,
        }
        return self.legs[type(rfq)].result(rfq, lot, common)
