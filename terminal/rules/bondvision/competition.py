"""Which quote is best, and what each dealer is told afterwards.

Nothing here knows what a price is a price of: a lot's cost is its prices times its point values.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from terminal.protocol.bondvision.results import Answer, LotResult, Outcome, RfqResult, result_key
from terminal.protocol.bondvision.rfq import (
    Acceptance,
    AnswerStatus,
    Enquiry,
    Reply,
    Rfq,
    RfqPhase,
    RfqQuote,
    answer_key,
)
from terminal.protocol.records import Records
from terminal.protocol.repo_rfq.rfq import RepoRfqResult


class Standing(NamedTuple):
    """One dealer in one lot. It is `competing` while the client could accept its prices."""

    dealer: str
    status: AnswerStatus
    quote: RfqQuote | None
    prices: tuple[Decimal, ...]
    cost: Decimal
    competing: bool


def cost_of(point_values: Sequence[Decimal], prices: Sequence[Decimal]) -> Decimal:
    """What the client pays, net and clean. The lowest is best."""
    pairs = zip(point_values, prices, strict=True)
    return sum((value * price for value, price in pairs), Decimal())


def lot_prices(rfq: Enquiry, lot: int, quote: RfqQuote | None) -> tuple[Decimal, ...]:
    prices = rfq.of_lot(lot, quote.prices) if quote else ()
    return tuple(price for price in prices if price is not None)


def standings(records: Records, rfq: Enquiry, lot: int) -> list[Standing]:
    """Every dealer asked. Competing quotes come first, by cost and then by time."""
    found = [_standing(records, rfq, lot, dealer) for dealer in rfq.dealers]
    return sorted(
        found,
        key=lambda s: (not s.competing, not s.prices, s.cost, s.quote.at if s.quote else rfq.at),
    )


def competing(records: Records, rfq: Enquiry, lot: int) -> list[Standing]:
    return [standing for standing in standings(records, rfq, lot) if standing.competing]


def open_lots(records: Records, rfq: Enquiry) -> list[int]:
    return [lot for lot in rfq.lots if decided(records, rfq, lot) is None]


def decided(records: Records, rfq: Enquiry, lot: int) -> LotResult | None:
    key = result_key(rfq.rfq_id, lot)
    return records.get(RfqResult, key) or records.get(RepoRfqResult, key)


def result_of(records: Records, rfq: Rfq, lot: int) -> RfqResult | None:
    return records.get(RfqResult, result_key(rfq.rfq_id, lot))


def quote_of(records: Records, rfq: Enquiry, dealer: str) -> RfqQuote | None:
    return records.get(RfqQuote, answer_key(rfq.rfq_id, dealer))


def pending_acceptances(records: Records, rfq: Enquiry) -> list[Acceptance]:
    if rfq.phase is not RfqPhase.EXTENDED:
        return []
    return [
        acceptance
        for acceptance in records.all(Acceptance)
        if acceptance.rfq_id == rfq.rfq_id and acceptance.status is Reply.PENDING
    ]


def judge(
    ranked: list[Standing], winner: Standing | None
) -> tuple[tuple[Answer, ...], tuple[Decimal, ...]]:
    """Each dealer's outcome, and the cover: the best competing prices that did not trade."""
    rivals = [s for s in ranked if winner and s.competing and s.dealer != winner.dealer]

    def answer(standing: Standing) -> Answer:
        if winner is None:
            outcome = Outcome.NOT_TRADED
        elif standing.dealer == winner.dealer:
            standing, outcome = winner, Outcome.DONE
        elif standing.competing and standing.cost == winner.cost:
            outcome = Outcome.TIED
        elif standing.competing and standing.cost == rivals[0].cost:
            outcome = Outcome.COVER
        else:
            outcome = Outcome.DONE_AWAY
        at = standing.quote.at if standing.quote else None
        return Answer(standing.dealer, standing.status, standing.prices, at, outcome)

    return tuple(map(answer, ranked)), rivals[0].prices if rivals else ()


def _standing(records: Records, rfq: Enquiry, lot: int, dealer: str) -> Standing:
    quote = quote_of(records, rfq, dealer)
    if quote is None:
        return Standing(dealer, AnswerStatus.SILENT, None, (), Decimal(), False)
    if not (prices := lot_prices(rfq, lot, quote)):
        return Standing(dealer, AnswerStatus.PASSED, quote, (), Decimal(), False)
    acceptable = AnswerStatus.SUSPENDED if rfq.phase is RfqPhase.EXTENDED else AnswerStatus.LIVE
    cost = cost_of(rfq.of_lot(lot, rfq.point_values), prices)
    return Standing(dealer, quote.status, quote, prices, cost, quote.status is acceptable)
