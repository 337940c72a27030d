"""What past RFQs say: a client's ranking of its dealers, and a dealer's hit ratios."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from terminal.client.view import MarketView
from terminal.protocol.bondvision.results import Outcome, RfqResult
from terminal.rules.bondvision.competition import cost_of

# A dealer starts as if it had been best in one lot of four, so one lucky lot does not top the list.
_PRIOR_BEST, _PRIOR_ASKED = 1, 4


@dataclass
class Score:
    """Counts of lots. `best` is known only to the client, which sees every answer."""

    subject: str
    asked: int = 0
    quoted: int = 0
    best: int = 0
    won: int = 0
    covered: int = 0
    """Cover or tied."""
    lost: int = 0
    """Quoted, and traded with another dealer."""
    volume: int = 0

    @property
    def quote_ratio(self) -> float | None:
        return self.quoted / self.asked if self.asked else None

    @property
    def hit_ratio(self) -> float | None:
        """Of the lots that it quoted and that traded, the share that it won."""
        return self.won / (self.won + self.lost) if self.won + self.lost else None

    @property
    def merit(self) -> float:
        return (self.best + _PRIOR_BEST) / (self.asked + _PRIOR_ASKED)

    def count(self, result: RfqResult, dealer: str, size: int) -> None:
        if (answer := result.answer_of(dealer)) is None:
            return
        self.asked += 1
        if not answer.prices:
            return
        self.quoted += 1
        self.covered += answer.outcome in (Outcome.COVER, Outcome.TIED)
        if answer.outcome is Outcome.DONE:
            self.won += 1
            self.volume += size
        elif answer.outcome is not Outcome.NOT_TRADED:
            self.lost += 1


def all_results(view: MarketView) -> list[RfqResult]:
    """Today's, and the earlier ones that have been fetched."""
    return list((view.earlier.table(RfqResult) | view.table(RfqResult)).values())


def rank_dealers(results: Iterable[RfqResult], dealers: Sequence[str]) -> list[Score]:
    """By how often each had the best price when asked. Equals keep the order given."""
    scores = {dealer: Score(dealer) for dealer in dealers}
    for result in results:
        values, leader = result.point_values, result.answers[0]
        for answer in result.answers:
            if score := scores.get(answer.dealer):
                score.count(result, answer.dealer, sum(leg.size for leg in result.legs))
                if answer.prices and leader.prices and answer.status is leader.status:
                    score.best += cost_of(values, answer.prices) == cost_of(values, leader.prices)
    return sorted(scores.values(), key=lambda score: -score.merit)


def hit_ratios_by_client(results: Iterable[RfqResult], dealer: str) -> dict[str, Score]:
    return _grouped(results, dealer, lambda r: [(r.client, sum(leg.size for leg in r.legs))])


def hit_ratios_by_bond(results: Iterable[RfqResult], dealer: str) -> dict[str, Score]:
    """A package counts for each of its legs."""
    return _grouped(results, dealer, lambda result: [(leg.isin, leg.size) for leg in result.legs])


def _grouped(
    results: Iterable[RfqResult], dealer: str, parts: Callable[[RfqResult], list[tuple[str, int]]]
) -> dict[str, Score]:
    scores: dict[str, Score] = {}
    for result in results:
        for subject, size in parts(result):
            scores.setdefault(subject, Score(subject)).count(result, dealer, size)
    return scores
