"""Answers RFQs by rule, and hands over to the dealer whatever the rules do not cover."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from terminal.client.bondvision.pricer import Pricer
from terminal.client.sent import Sent
from terminal.protocol.base import Command
from terminal.protocol.bondvision.rfq import (
    AnswerRfq,
    AnswerStatus,
    PassRfq,
    Rfq,
    RfqPhase,
    RfqQuote,
)
from terminal.protocol.refusals import Refused
from terminal.rules.bondvision.competition import open_lots, quote_of
from terminal.rules.bondvision.negotiation import check_answer

_REQUOTE_AFTER = timedelta(seconds=2)
_REFRESH_BEFORE = timedelta(seconds=5)


@dataclass
class _Job:
    """An RFQ that it is quoting, and the last command sent for it."""

    sent: Sent
    at: datetime


class AutoQuoter:
    """It starts disarmed. While `tick` is not called, its quotes lapse at the venue."""

    def __init__(self, pricer: Pricer, firm: str, send: Callable[[Command], Sent]) -> None:
        self.armed = False
        self.handed_over: dict[str, str] = {}
        """Why each of these RFQs needs the dealer."""
        self._pricer, self._view, self._firm, self._send = pricer, pricer.view, firm, send
        self._jobs: dict[str, _Job] = {}
        self._dealers_own: set[str] = set()

    def is_quoting(self, rfq_id: str) -> bool:
        return rfq_id in self._jobs and rfq_id not in self.handed_over

    def leave(self, rfq_id: str) -> None:
        """The dealer has answered this one in person."""
        self._dealers_own.add(rfq_id)
        self._jobs.pop(rfq_id, None)
        self.handed_over.pop(rfq_id, None)

    def disarm(self) -> None:
        """The next ticks take back its quotes, even one that was still on its way."""
        self.armed = False
        for rfq_id in self._jobs:
            self.handed_over.setdefault(rfq_id, "Auto-quoting was stopped")

    def tick(self, open_rfqs: list[Rfq], now: datetime) -> None:
        keys = {rfq.key for rfq in open_rfqs}
        self._dealers_own &= keys
        self._jobs = {key: job for key, job in self._jobs.items() if key in keys}
        self.handed_over = {key: why for key, why in self.handed_over.items() if key in keys}
        quotes = {rfq.key: quote_of(self._view, rfq, self._firm) for rfq in open_rfqs}
        mine = (quotes[key] for key in self._jobs)
        if any(quote and quote.status is AnswerStatus.WITHDRAWN for quote in mine):
            # Pull all in another of the firm's windows, or a connection that was lost.
            self.disarm()
        for rfq in open_rfqs:
            job, quote = self._jobs.get(rfq.key), quotes[rfq.key]
            if job and job.sent.result is None:
                continue
            if rfq.key in self.handed_over:
                self._retire(rfq, quote)
            elif job or (self.armed and quote is None and rfq.key not in self._dealers_own):
                self._attend(rfq, job, quote, now)

    def _attend(self, rfq: Rfq, job: _Job | None, quote: RfqQuote | None, now: datetime) -> None:
        if job and quote and quote.status is AnswerStatus.PASSED:
            self.leave(rfq.key)
            return
        answer, objection = self._answer(rfq)
        if job and job.sent.refusal:
            objection = str(job.sent.refusal)
        if objection:
            self.handed_over[rfq.key] = objection
            self._retire(rfq, quote)
        elif job is None or (now - job.at >= _REQUOTE_AFTER and _due(rfq, quote, answer, now)):
            self._jobs[rfq.key] = _Job(self._send(answer), now)

    def _answer(self, rfq: Rfq) -> tuple[AnswerRfq, str]:
        """The prices by rule, and the first objection to sending them."""
        lots = open_lots(self._view, rfq)
        legs = [
            self._pricer.leg(rfq, index) if rfq.lot_of(index) in lots else None
            for index in range(len(rfq.legs))
        ]
        answer = AnswerRfq(rfq.key, tuple(leg.price if leg else None for leg in legs))
        objections = (leg.objection for leg in legs if leg and leg.objection)
        try:
            if objection := next(objections, ""):
                return answer, objection
            check_answer(self._view, self._firm, answer)
            return answer, "; ".join(self._pricer.vet(answer))
        except Refused as refused:
            return answer, str(refused)

    def _retire(self, rfq: Rfq, quote: RfqQuote | None) -> None:
        """In an extension nothing trades without the dealer, so there is nothing to take back."""
        job = self._jobs.pop(rfq.key, None)
        # The answer to a command can arrive before the feed shows the quote that it made.
        standing = job and (job.sent.records(RfqQuote) or (quote and quote.stands))
        if standing and rfq.phase is not RfqPhase.EXTENDED:
            self._send(PassRfq(rfq.key))


def _due(rfq: Rfq, quote: RfqQuote | None, answer: AnswerRfq, now: datetime) -> bool:
    if quote is None or rfq.phase is RfqPhase.EXTENDED:
        return False
    pairs = zip(answer.prices, quote.prices, strict=True)
    moved = any(new is not None and new != old for new, old in pairs)
    lapsing = quote.expires < rfq.expires and quote.expires - now <= _REFRESH_BEFORE
    return moved or lapsing or quote.status is AnswerStatus.SUSPENDED
