"""Today's repo RFQs, a line for each contract, as their requester or a provider sees them."""

from decimal import Decimal
from typing import NamedTuple

from terminal.client.view import MarketView
from terminal.protocol.bondvision.results import LotResult, Outcome
from terminal.protocol.bondvision.rfq import AnswerStatus, RfqQuote
from terminal.protocol.repo_rfq.rfq import RepoLeg, RepoRfq, RepoRfqResult
from terminal.rules.bondvision import competition


class Offer(NamedTuple):
    """One provider in one line. `rank` is best or cover while it is open, and then the outcome."""

    dealer: str
    rank: str
    status: str
    rate: Decimal | None
    cost: Decimal
    version: int = 0
    firm: bool = False


class RfqLine(NamedTuple):
    """`offers` are best first. A provider has only its own."""

    rfq: RepoRfq
    lot: int
    offers: tuple[Offer, ...]
    result: LotResult | None

    @property
    def key(self) -> str:
        return f"{self.rfq.key}/{self.lot}"

    @property
    def leg(self) -> RepoLeg:
        return self.rfq.legs[self.lot - 1]

    @property
    def name(self) -> str:
        return self.rfq.names[self.lot - 1]

    @property
    def best(self) -> Offer | None:
        """What traded, or else what could."""
        winner = self.result.winner if self.result else ""
        return next((each for each in self.offers if each.firm or each.dealer == winner), None)

    @property
    def cover(self) -> Decimal | None:
        if self.result:
            return next(iter(self.result.cover), None)
        return next((each.rate for each in self.offers[1:] if each.firm), None)


class RfqLines:
    """Newest RFQ first. Those that have ended are worked out once."""

    def __init__(self, view: MarketView) -> None:
        self._view, self._changes = view, view.watch(RepoRfq, RfqQuote, RepoRfqResult)
        self._of_rfq: dict[str, list[RfqLine]] = {}
        self._lines: dict[str, RfqLine] = {}

    def __call__(self) -> dict[str, RfqLine]:
        if self._changes.any():
            old, rfqs = self._of_rfq, sorted(self._view.table(RepoRfq).items(), reverse=True)
            self._of_rfq = {key: self._kept(rfq, old.get(key, [])) for key, rfq in rfqs}
            self._lines = {line.key: line for lines in self._of_rfq.values() for line in lines}
        return self._lines

    def of(self, rfq_id: str) -> list[RfqLine]:
        self()
        return self._of_rfq.get(rfq_id, [])

    def _kept(self, rfq: RepoRfq, old: list[RfqLine]) -> list[RfqLine]:
        if old and all(line.rfq is rfq and line.result for line in old):
            return old
        return [self._line(rfq, lot) for lot in rfq.lots]

    def _line(self, rfq: RepoRfq, lot: int) -> RfqLine:
        if result := competition.decided(self._view, rfq, lot):
            return RfqLine(rfq, lot, _as_ended(result), result)
        ranked = competition.standings(self._view, rfq, lot)
        costs = sorted({each.cost for each in ranked if each.competing})
        ranks = dict(zip(costs, ("best", "cover"), strict=False))
        words = {AnswerStatus.SILENT: "waiting", AnswerStatus.LIVE: "firm"}
        offers = tuple(
            Offer(
                dealer,
                ranks.get(cost, "") if firm else "",
                words.get(status, status.value),
                next(iter(rates), None),
                cost,
                quote.version if quote else 0,
                firm,
            )
            for dealer, status, quote, rates, cost, firm in ranked
        )
        return RfqLine(rfq, lot, offers, None)


def _as_ended(result: LotResult) -> tuple[Offer, ...]:
    return tuple(
        Offer(
            answer.dealer,
            "" if answer.outcome is Outcome.NOT_TRADED else answer.outcome.value,
            "quoted" if answer.status is AnswerStatus.LIVE else answer.status.value,
            next(iter(answer.prices), None),
            competition.cost_of(result.point_values, answer.prices) if answer.prices else Decimal(),
        )
        for answer in result.answers
    )
