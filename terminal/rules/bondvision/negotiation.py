"""May this step of an RFQ be taken now? (BV 4.6.1, 4.7; IT 41)"""

from collections.abc import Sequence
from decimal import Decimal

from terminal.protocol.bondvision.rfq import (
    Acceptance,
    AcceptQuote,
    AnswerRfq,
    AnswerStatus,
    ConfirmQuote,
    Reply,
    Rfq,
    RfqKind,
    RfqPhase,
)
from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo_rfq.rfq import AnyRfq, RepoRfq
from terminal.protocol.rulebook import Action
from terminal.protocol.words import counted
from terminal.rules.bondvision import competition
from terminal.rules.bondvision.market import about, article, rfq_rules
from terminal.rules.bondvision.requests import about_leg
from terminal.rules.permissions import permit
from terminal.rules.repo.contracts import RepoListing, check_rate, permit_repo
from terminal.rules.repo.credit import check_credit
from terminal.rules.terms import check_price


def own_rfq(records: Records, firm: str, rfq_id: str) -> AnyRfq:
    """An open RFQ that `firm` sent. Another's is unknown, so that an id gives nothing away."""
    rfq = _find(records, rfq_id)
    if rfq is None or rfq.client != firm:
        raise Refused(Reason.UNKNOWN, f"You have sent no RFQ {rfq_id!r} today", field="rfq_id")
    return _still_open(records, rfq)


def received_rfq(records: Records, firm: str, rfq_id: str) -> AnyRfq:
    rfq = _find(records, rfq_id)
    if rfq is None or firm not in rfq.dealers:
        raise Refused(Reason.UNKNOWN, f"You were sent no RFQ {rfq_id!r} today", field="rfq_id")
    return _still_open(records, rfq)


def check_answer(records: Records, firm: str, answer: AnswerRfq) -> AnyRfq:
    """Prices for lines that are already decided are ignored, since the dealer may not know yet."""
    rfq = received_rfq(records, firm, answer.rfq_id)
    if len(answer.prices) != len(rfq.legs):
        cause = f"This RFQ needs {counted(len(rfq.legs), 'price')}, not {len(answer.prices)}"
        raise Refused(Reason.MALFORMED, cause, field="prices")
    if rfq.kind is not RfqKind.LIST and None in answer.prices:
        cause = "Every leg needs a price: they trade together or not at all"
        raise Refused(Reason.PRICE, cause, field=f"prices[{answer.prices.index(None)}]")
    lots = competition.open_lots(records, rfq)
    priced = {
        index: price
        for index, price in enumerate(answer.prices)
        if price is not None and rfq.lot_of(index) in lots
    }
    if not priced:
        raise Refused(Reason.PRICE, "Price at least one open line, or pass", field="prices")
    for index, price in priced.items():
        check_leg_price(records, firm, rfq, index, price)
    longest = rfq_rules(records, rfq.market).quote_seconds
    if answer.seconds is not None and not 1 <= answer.seconds <= longest:
        cause = f"A quote lives from 1 to {longest} seconds"
        raise Refused(Reason.MALFORMED, cause, field="seconds")
    return rfq


def check_leg_price(records: Records, dealer: str, rfq: AnyRfq, index: int, price: Decimal) -> None:
    with about_leg(rfq.kind, index, f"prices[{index}]"):
        _check_price(records, _permit(records, dealer, Action.ANSWER_REQUEST, rfq, index), price)


def check_start(records: Records, firm: str, rfq_id: str) -> AnyRfq:
    rfq = own_rfq(records, firm, rfq_id)
    if rfq.phase is not RfqPhase.COLLECTION:
        raise _not_now(records, rfq, "Execution has already started")
    lots = competition.open_lots(records, rfq)
    if not any(competition.competing(records, rfq, lot) for lot in lots):
        raise _not_now(records, rfq, "There is no live quote to execute yet")
    return rfq


def check_extension(records: Records, firm: str, rfq_id: str) -> AnyRfq:
    rfq = own_rfq(records, firm, rfq_id)
    if rfq.phase is RfqPhase.COLLECTION:
        raise _not_now(records, rfq, "Only the execution phase can be extended")
    if rfq.phase is RfqPhase.EXTENDED:
        raise _not_now(records, rfq, "Execution is already extended to the end of the RFQ's life")
    if rfq.phase_ends >= rfq.expires:
        raise _not_now(records, rfq, "Execution already runs to the end of the RFQ's life")
    return rfq


def check_acceptance(
    records: Records, firm: str, accept: AcceptQuote
) -> tuple[AnyRfq, int, tuple[Decimal, ...]]:
    """Returns the RFQ, the lot and the prices that would trade."""
    rfq, dealer = own_rfq(records, firm, accept.rfq_id), accept.dealer
    lot = _open_lot(records, rfq, accept.lot)
    if rfq.phase is RfqPhase.COLLECTION:
        raise _not_now(records, rfq, "Quotes are indicative until you start execution")
    quote = competition.quote_of(records, rfq, dealer)
    prices = competition.lot_prices(rfq, lot, quote)
    if quote is None or not prices:
        raise _not_now(records, rfq, f"{dealer} has not quoted this")
    if not quote.stands:
        raise _not_now(records, rfq, f"{dealer} has taken back its quote")
    if not max(rfq.of_lot(lot, quote.since)) <= accept.version <= quote.version:
        cause = f"{dealer}'s quote is now version {quote.version}, not {accept.version}"
        raise _not_now(records, rfq, f"The price has been replaced: {cause}")
    if quote.status is AnswerStatus.SUSPENDED and rfq.phase is RfqPhase.EXECUTION:
        raise _not_now(records, rfq, f"{dealer}'s quote is suspended until it is refreshed")
    check_tradable(records, rfq, lot, dealer, prices)
    return rfq, lot, prices


def check_confirmation(records: Records, firm: str, answer: ConfirmQuote) -> tuple[Rfq, Acceptance]:
    acceptance = records.get(Acceptance, answer.acceptance_id)
    if acceptance is None or acceptance.dealer != firm:
        cause = f"You were sent no acceptance {answer.acceptance_id!r} today"
        raise Refused(Reason.UNKNOWN, cause, field="acceptance_id")
    rfq = records.table(Rfq)[acceptance.rfq_id]
    if acceptance.status is not Reply.PENDING:
        raise _not_now(records, rfq, f"Too late: the acceptance is {acceptance.status}")
    if answer.confirm:
        check_tradable(records, rfq, acceptance.lot, firm, acceptance.prices)
    return rfq, acceptance


def check_tradable(
    records: Records, rfq: AnyRfq, lot: int, dealer: str, prices: Sequence[Decimal]
) -> None:
    """Every leg, for both parties, before any leg trades: a halt may have come since the quote."""
    for index, price in zip(rfq.of_lot(lot, range(len(rfq.legs))), prices, strict=True):
        with about_leg(rfq.kind, index, ""):
            listing = _permit(records, rfq.client, Action.REQUEST_QUOTE, rfq, index)
            _check_price(records, listing, price)
            with about(f"{dealer} cannot trade", ""):
                _permit(records, dealer, Action.ANSWER_REQUEST, rfq, index)
            if isinstance(listing, RepoListing):
                check_credit(records, listing, rfq.client, dealer, rfq.legs[index].size)


def _find(records: Records, rfq_id: str) -> AnyRfq | None:
    return records.get(Rfq, rfq_id) or records.get(RepoRfq, rfq_id)


def _permit(
    records: Records, firm: str, action: Action, rfq: AnyRfq, index: int
) -> Listing | RepoListing:
    if isinstance(rfq, RepoRfq):
        return permit_repo(records, firm, action, rfq.market, rfq.legs[index].contract)
    return permit(records, firm, action, rfq.market, rfq.legs[index].isin)


def _check_price(records: Records, listing: Listing | RepoListing, price: Decimal) -> None:
    if isinstance(listing, RepoListing):
        check_rate(records, listing, price)
    else:
        check_price(records, listing, price)


def _open_lot(records: Records, rfq: AnyRfq, lot: int | None) -> int:
    if lot is None and rfq.kind is not RfqKind.LIST:
        lot = 1
    if lot is None or lot not in rfq.lots:
        cause = f"Name the lot to accept, from 1 to {len(rfq.lots)}"
        raise Refused(Reason.MALFORMED, cause, field="lot")
    if competition.decided(records, rfq, lot):
        raise _not_now(records, rfq, f"Line {lot} has already traded")
    for waiting in competition.pending_acceptances(records, rfq):
        if waiting.lot == lot:
            raise _not_now(records, rfq, f"Your acceptance is waiting for {waiting.dealer}")
    return lot


def _still_open(records: Records, rfq: AnyRfq) -> AnyRfq:
    if not rfq.is_open:
        raise _not_now(records, rfq, f"The RFQ has ended. {rfq.note}")
    return rfq


def _not_now(records: Records, rfq: AnyRfq, cause: str) -> Refused:
    return Refused(Reason.STATE, cause, rule=article(records, rfq.market, "rfq"))
