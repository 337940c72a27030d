"""A disputed repo's fair rate, by the `bv-gcm` method (BV 4.9)."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from terminal.pricing.fair_value import bv_gcm
from terminal.protocol.base import Side
from terminal.protocol.records import Records
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.supervision.cases import Case, FairBand, Finding, PolledQuote
from terminal.protocol.trades import TradeKind
from terminal.protocol.words import clock_words, size_words
from terminal.rules.repo_rfq.parties import others_who
from terminal.rules.repo_rfq.requests import substance
from terminal.rules.supervision.fair_value import too_few_answers, written

_LEAST_SIZE = 5_000_000
_RECENT = timedelta(minutes=30)
_LARGEST_DEALERS = 10


def by_last_trade(records: Records, case: Case) -> Finding | None:
    """Interdealer trades are those on the book. They are public, so the finding tells no secret."""
    disputed = records.table(RepoTrade)[case.trade_id]
    earlier = [
        trade
        for trade in records.all(RepoTrade)
        if trade.kind is TradeKind.BOOK
        and trade.stands
        and trade.size >= _LEAST_SIZE
        and trade.key < disputed.key
        and trade.at >= disputed.at - _RECENT
        and substance(trade) == substance(disputed)
    ]
    if not earlier:
        return None
    last = max(earlier, key=lambda trade: trade.key)
    basis = f"The last interdealer trade, {size_words(last.size)} at {clock_words(last.at)}"
    return _finding(records, case, basis, [last.rate])


def by_rate_poll(records: Records, case: Case, answers: Sequence[PolledQuote]) -> Finding:
    if short := too_few_answers(answers):
        return short
    bought = case.side is Side.BUY
    quotes = tuple(PolledQuote(q.firm, q.bid, q.ask, bought, not bought) for q in answers)
    basis = "The mean offer, as the buyer asks" if bought else "The mean bid, as the seller asks"
    return _finding(records, case, basis, [q.ask if bought else q.bid for q in quotes], quotes)


def largest_dealers(records: Records, market: str) -> list[str]:
    """By the size of their open repo, on any market. Among equals, the longer-standing member."""
    volumes: Counter[str] = Counter()
    for trade in records.all(RepoTrade):
        if trade.stands:
            volumes.update(dict.fromkeys(trade.parties, trade.size))
    dealers = others_who(records, market, Action.ANSWER_REQUEST, but="")
    return sorted(dealers, key=lambda firm: -volumes[firm])[:_LARGEST_DEALERS]


def _finding(
    records: Records,
    case: Case,
    basis: str,
    rates: list[Decimal],
    quotes: tuple[PolledQuote, ...] = (),
) -> Finding:
    band, tick = bv_gcm(rates), records.table(Rulebook)[case.market].ticks.standard
    fair, low, high = (written(each, tick) for each in (band.fair_value, band.low, band.high))
    off = band.is_off(case.price, requester_bought=case.side is Side.BUY)
    return Finding(f"{basis}: {fair} ± 50 bp", FairBand(fair, fair, low, high), off, quotes)
