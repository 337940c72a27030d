"""The dealer's side of an RFQ: quote, refresh, pass, confirm (BV 4.4.4, 4.6.1)."""

from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.bondvision.rfq import (
    AnswerRfq,
    AnswerStatus,
    ConfirmQuote,
    PassRfq,
    Reply,
    RfqPhase,
    RfqQuote,
)
from terminal.protocol.repo_rfq.rfq import AnyRfq
from terminal.rules.bondvision import competition, negotiation
from terminal.rules.bondvision.market import rfq_rules
from terminal.venue.bondvision.rfq_life import RfqLife
from terminal.venue.desk import Desk, Handlers


class RfqAnswers(Desk):
    def __init__(self, life: RfqLife) -> None:
        super().__init__(life.ledger)
        self._life = life
        self.ledger.on_deadline(RfqQuote, self._lapse)

    def handlers(self) -> Handlers:
        return {AnswerRfq: self._answer, PassRfq: self._pass, ConfirmQuote: self._confirm}

    def pull(self, firm: str, why: str) -> None:
        """The client reads the quote too, so `why` is left out of it."""
        for rfq in self._life.open():
            quote = competition.quote_of(self.ledger, rfq, firm)
            if quote and quote.stands:
                self._take_back(rfq, quote, AnswerStatus.WITHDRAWN)

    def stand_down(self, firm: str, why: str) -> None:
        self.pull(firm, why)

    def _answer(self, firm: str, answer: AnswerRfq) -> None:
        rfq = negotiation.check_answer(self.ledger, firm, answer)
        old = self._quote(rfq, firm)
        prices = self._prices(rfq, old, answer)
        kept = [old.stands and was == now for was, now in zip(old.prices, prices, strict=True)]
        version = old.version if all(kept) else old.version + 1
        seconds = answer.seconds or rfq_rules(self.ledger, rfq.market).quote_seconds
        extended = rfq.phase is RfqPhase.EXTENDED
        self.ledger.post(
            replace(
                old,
                status=AnswerStatus.SUSPENDED if extended else AnswerStatus.LIVE,
                prices=prices,
                version=version,
                since=tuple(
                    since if same else version for since, same in zip(old.since, kept, strict=True)
                ),
                at=old.at if all(kept) else self.ledger.now,
                expires=self._life.within_life(rfq, seconds),
                note="",
            )
        )

    def _prices(self, rfq: AnyRfq, old: RfqQuote, answer: AnswerRfq) -> tuple[Decimal | None, ...]:
        """A line that is decided keeps the price it had."""
        prices, lots = list(old.prices), competition.open_lots(self.ledger, rfq)
        legs = self._life.legs[type(rfq)]
        for index, price in enumerate(answer.prices):
            if rfq.lot_of(index) in lots:
                prices[index] = None if price is None else legs.written(rfq, index, price)
        return tuple(prices)

    def _pass(self, firm: str, command: PassRfq) -> None:
        rfq = negotiation.received_rfq(self.ledger, firm, command.rfq_id)
        self._take_back(rfq, self._quote(rfq, firm), AnswerStatus.PASSED)

    def _confirm(self, firm: str, answer: ConfirmQuote) -> None:
        rfq, acceptance = negotiation.check_confirmation(self.ledger, firm, answer)
        self._life.reply(acceptance, Reply.ACCEPTED if answer.confirm else Reply.REJECTED)
        if answer.confirm:
            self._life.trade(rfq, acceptance.lot, firm, acceptance.prices)

    def _take_back(self, rfq: AnyRfq, quote: RfqQuote, status: AnswerStatus) -> None:
        for waiting in competition.pending_acceptances(self.ledger, rfq):
            if waiting.dealer == quote.dealer:
                self._life.reply(waiting, Reply.REJECTED, "The dealer took back its quote")
        self.ledger.post(replace(quote, status=status, note=""))

    def _lapse(self, quote: RfqQuote) -> None:
        self.ledger.post(replace(quote, status=AnswerStatus.SUSPENDED, note="It was not refreshed"))

    def _quote(self, rfq: AnyRfq, dealer: str) -> RfqQuote:
        """The dealer's quote, or a blank one to build on."""
        return competition.quote_of(self.ledger, rfq, dealer) or RfqQuote(
            rfq_id=rfq.rfq_id,
            client=rfq.client,
            dealer=dealer,
            status=AnswerStatus.SILENT,
            prices=(None,) * len(rfq.legs),
            version=0,
            since=(0,) * len(rfq.legs),
            at=self.ledger.now,
            expires=self.ledger.now,
        )
