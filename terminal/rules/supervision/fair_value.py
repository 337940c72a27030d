"""Finds a disputed trade's fair value, and whether its price is off it (EBM 4.10, BV 4.8)."""

from collections.abc import Sequence
from decimal import Decimal
from statistics import median

from terminal.pricing import fair_value
from terminal.protocol.base import Side
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.records import Records
from terminal.protocol.supervision.cases import Case, FairBand, Finding, PolledQuote
from terminal.protocol.supervision.spreads import DailySpreads
from terminal.protocol.supervision.terms import Method
from terminal.protocol.words import counted
from terminal.rules.supervision.cancellation import rules_of
from terminal.rules.supervision.decisions import FEWEST_QUOTES
from terminal.rules.valuations import Valuations

SPREAD_STEP = Decimal("0.0001")


def by_mid(records: Records, case: Case, listing: Listing, mid: Decimal) -> Finding:
    rules = rules_of(records, case.market).spreads
    assert rules is not None
    history = records.get(DailySpreads, case.market)
    if days := (history.days.get(case.isin, ())[-rules.days :] if history else ()):
        spread, source = sum(days, Decimal()) / len(days), f"over {counted(len(days), 'day')}"
    else:
        spread = rules.starting_spread * Decimal(listing.years_to_run)
        spread, source = max(spread, listing.tick), "(illustrative: it has no history)"
    spread = spread.quantize(SPREAD_STEP)
    band = fair_value.bv_mid(mid, spread, rules.factor)
    basis = (
        f"BondVision mid {mid} ± half of {rules.factor} × the average best spread,"
        f" {spread.normalize():f} {source}"
    )
    return _finding(case, listing, basis, band, mid, mid)


def by_poll(
    valuations: Valuations, case: Case, listing: Listing, answers: Sequence[PolledQuote]
) -> Finding:
    if short := too_few_answers(answers):
        return short
    if case.method is Method.BV_CASH:
        return _by_dealers(valuations, case, listing, answers)
    assert case.method is not None
    band = fair_value.POLLS[case.method]([(quote.bid, quote.ask) for quote in answers])
    dropped = (
        "the quotes with the best bid and the best offer"
        if case.method is Method.POLL_2018
        else "the highest and lowest on each side"
    )
    basis = f"Without {dropped}: {band.bid} / {band.ask}, widened each way by half that spread"
    quotes = _marked(answers, band.discarded_bids, band.discarded_offers)
    return _finding(case, listing, basis, band, band.bid, band.ask, quotes)


def too_few_answers(answers: Sequence[PolledQuote]) -> Finding | None:
    if len(answers) >= FEWEST_QUOTES:
        return None
    return Finding(f"A poll needs three answers, and had {len(answers)}", quotes=tuple(answers))


def _by_dealers(
    valuations: Valuations, case: Case, listing: Listing, answers: Sequence[PolledQuote]
) -> Finding:
    prices = [quote.bid for quote in answers]
    try:
        bpv = Decimal(f"{valuations.of(listing).bpv(float(median(prices))):.5f}")
        band = fair_value.bv_cash(prices, bpv, listing.years_to_run)
    except PlainError as error:
        return Finding(f"The dealers' prices give no BPV. {error}", quotes=tuple(answers))
    fair = written(band.fair_value, listing.tick)
    basis = (
        f"Without the highest and lowest price: {fair} ± {counted(band.ticks, 'tick')} of 0.01,"
        f" from a BPV of {bpv}"
    )
    quotes = _marked(answers, band.discarded, band.discarded)
    return _finding(case, listing, basis, band, fair, fair, quotes)


def _finding(
    case: Case,
    listing: Listing,
    basis: str,
    band: fair_value.Band,
    bid: Decimal,
    ask: Decimal,
    quotes: tuple[PolledQuote, ...] = (),
) -> Finding:
    shown = FairBand(bid, ask, written(band.low, listing.tick), written(band.high, listing.tick))
    return Finding(
        basis, shown, band.is_off(case.price, requester_bought=case.side is Side.BUY), quotes
    )


def _marked(
    answers: Sequence[PolledQuote], bids: tuple[int, ...], asks: tuple[int, ...]
) -> tuple[PolledQuote, ...]:
    return tuple(
        PolledQuote(quote.firm, quote.bid, quote.ask, n in bids, n in asks)
        for n, quote in enumerate(answers)
    )


def written(price: Decimal, tick: Decimal) -> Decimal:
    """With the tick's decimals, and more only where they are needed."""
    padded = price.quantize(tick)
    return padded if padded == price else price.normalize()
