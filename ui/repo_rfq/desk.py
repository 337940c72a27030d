"""The repo RFQs that wait for the trader, and news of how their quotes fared."""

from collections.abc import Iterator
from functools import partial

from terminal.client.bondvision.words import rivals_words
from terminal.client.repo_rfq.lines import RfqLines
from terminal.protocol.bondvision.results import Outcome
from terminal.protocol.bondvision.rfq import AnswerStatus, PassRfq, RfqQuote
from terminal.protocol.repo_rfq.rfq import RepoRfq, RepoRfqResult
from terminal.rules.bondvision import competition
from ui.bondvision.parts import OUTCOME_TONES
from ui.kit.context import Context
from ui.kit.feature import Answer, Service, Waiting
from ui.repo.parts import rate_words
from ui.repo_rfq.parts import rfq_words, want_words
from ui.supervision.watch import News


class RepoRfqDesk(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        view = context.view
        self.lines = RfqLines(view)
        self._results = News(view, RepoRfqResult)
        self._changes = view.watch(RepoRfq, RfqQuote, RepoRfqResult)
        self._waiting: list[Waiting] = []

    def tick(self) -> None:
        """A trade speaks for itself."""
        context = self.context
        for _, result in self._results.take():
            answer, leg = result.answer_of(context.firm), result.leg
            if answer and answer.prices and answer.outcome is not Outcome.DONE:
                want = want_words(leg.side.opposite, leg.size, result.name)
                terms = f"{want} at {rate_words(answer.prices[0])}"
                words = f"{answer.outcome.upper()} · {result.client} · {terms}"
                context.shell.announce(words, OUTCOME_TONES[answer.outcome])

    def waiting(self) -> list[Waiting]:
        if self._changes.any():
            rfqs = (rfq for rfq in self.context.view.all(RepoRfq) if rfq.is_open)
            self._waiting = [item for rfq in rfqs for item in self._waits(rfq)]
        return self._waiting

    def _waits(self, rfq: RepoRfq) -> Iterator[Waiting]:
        context, view = self.context, self.context.view
        if context.firm == rfq.client:
            lots = competition.open_lots(view, rfq)
            if any(competition.competing(view, rfq, lot) for lot in lots):
                yield Waiting(
                    rfq.key, "Repo quoted", rfq_words(context, rfq), rfq.expires, "repo-rfqs"
                )
        elif context.firm in rfq.dealers:
            quote = competition.quote_of(view, rfq, context.firm)
            if quote is None or quote.status not in (AnswerStatus.LIVE, AnswerStatus.PASSED):
                words = f"{rfq.client} · {rfq_words(context, rfq)} · {rivals_words(rfq.asked)}"
                answers = (Answer("Pass", partial(pass_on, context, rfq)),)
                yield Waiting(rfq.key, "Repo RFQ", words, rfq.expires, "repo-requests", answers)


def pass_on(context: Context, rfq: RepoRfq) -> None:
    context.send_once(PassRfq(rfq.key), f"Pass: {rfq.client}, {rfq_words(context, rfq)}")
