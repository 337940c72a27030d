"""The quotes for one lot side by side, as the client compares them: live, or as they ended."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from terminal.client.view import MarketView
from terminal.protocol.bondvision.results import Outcome, RfqResult
from terminal.protocol.bondvision.rfq import AnswerStatus, Rfq, RfqPhase
from terminal.rules.bondvision.competition import cost_of, result_of, standings
from terminal.rules.bondvision.market import mids_of
from terminal.rules.bondvision.yields import LotYields

BEST, COVER = "best", "cover"


class Compared(NamedTuple):
    """`rank` is best or cover while the lot is open, and then the dealer's outcome."""

    lot: int
    dealer: str
    rank: str
    status: str
    prices: tuple[Decimal, ...]
    cost: Decimal
    level: float | None
    distance_bp: float | None
    at: datetime | None
    version: int = 0
    competing: bool = False
    expires: datetime | None = None


def compare(view: MarketView, rfq: Rfq, lot: int) -> list[Compared]:
    """Best first."""
    if result := result_of(view, rfq, lot):
        return compare_result(view, result)
    yields = LotYields.of(view.valuations, rfq, lot)
    mids, ranked = mids_of(view, yields.legs), standings(view, rfq, lot)
    costs = sorted({each.cost for each in ranked if each.competing})
    ranks = dict(zip(costs, (BEST, COVER), strict=False))
    rows = []
    for dealer, status, quote, prices, cost, competing in ranked:
        words = "waiting" if status is AnswerStatus.SILENT else status.value
        rows.append(
            Compared(
                lot,
                dealer,
                ranks.get(cost, "") if competing else "",
                "subject" if competing and rfq.phase is RfqPhase.EXTENDED else words,
                prices,
                cost,
                yields.level(prices),
                yields.distance_bp(prices, mids),
                quote.at if quote else None,
                quote.version if quote else 0,
                competing,
                quote.deadline if quote and prices else None,
            )
        )
    return rows


def compare_result(view: MarketView, result: RfqResult) -> list[Compared]:
    yields, told = (
        LotYields.of_result(view.valuations, result),
        (Outcome.DONE_AWAY, Outcome.NOT_TRADED),
    )
    return [
        Compared(
            result.lot,
            answer.dealer,
            "" if answer.outcome in told else answer.outcome.value,
            "quoted" if answer.status is AnswerStatus.LIVE else answer.status.value,
            answer.prices,
            cost_of(result.point_values, answer.prices) if answer.prices else Decimal(),
            yields.level(answer.prices),
            yields.distance_bp(answer.prices, result.mids),
            answer.at,
        )
        for answer in result.answers
    ]
