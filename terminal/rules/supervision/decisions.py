"""What the operator may do in a dispute over a trade (EBM 4.10, BV 4.8)."""

from datetime import datetime

from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import ClosePoll, DecideCase, RevealIdentities
from terminal.protocol.supervision.cases import Case, CaseStatus, PollStatus
from terminal.protocol.trades import TradeStatus
from terminal.rules.supervision.cancellation import AnyTrade, any_trade, polls_of, still_open

FEWEST_QUOTES, MOST_QUOTES = 3, 5


def close_poll(records: Records, act: ClosePoll, now: datetime) -> str:
    case = _find_case(records, act.case_id)
    if case.status is not CaseStatus.POLLING:
        raise Refused(Reason.STATE, "No poll is running in this case")
    answers = sum(poll.status is PollStatus.ANSWERED for poll in polls_of(records, case))
    if answers < FEWEST_QUOTES:
        cause = f"A poll needs three answers, and has {answers}"
        raise Refused(Reason.STATE, cause, rule=_article(records, case), until=case.due)
    return f"Close the poll on trade {case.trade_id} with {answers} answers"


def decide_case(records: Records, act: DecideCase, now: datetime) -> str:
    """An amendment is at the operator's discretion. A cancellation must follow the finding."""
    case = _find_case(records, act.case_id)
    if case.status is not CaseStatus.REVIEW:
        awaited = "The poll" if case.status is CaseStatus.POLLING else "The other party's answer"
        raise Refused(Reason.STATE, f"{awaited} is still awaited", until=case.due)
    if case.finding and act.grant != case.finding.off:
        must = "stand" if act.grant else "be cancelled"
        cause = f"{finding_words(case)}, so the trade must {must}"
        raise Refused(Reason.PRICE, cause, rule=_article(records, case))
    if not act.grant:
        return f"Let trade {case.trade_id} stand at {case.price}"
    if case.new_price is None:
        return f"Cancel trade {case.trade_id} one-sidedly"
    level = "rate" if case.repo else "price"
    return f"Amend the {level} of trade {case.trade_id} from {case.price} to {case.new_price}"


def reveal_identities(records: Records, act: RevealIdentities, now: datetime) -> str:
    trade = find_trade(records, act.trade_id)
    if not trade.anonymous:
        cause = f"The parties to trade {trade.trade_id} already know each other"
        raise Refused(Reason.STATE, cause, field="trade_id")
    return f"Reveal {trade.buyer} and {trade.seller} to each other on trade {trade.trade_id}"


def finding_words(case: Case) -> str:
    """`96.00 is below the band of 99.32 to 99.72`."""
    assert case.finding is not None
    if (band := case.finding.band) is None:
        return "No fair value could be found"
    edges = f"the band of {band.low} to {band.high}"
    if not case.finding.off and band.low <= case.price <= band.high:
        return f"{case.price} is within {edges}"
    words = f"{case.price} is {'below' if case.price < band.bid else 'above'} {edges}"
    if case.price in (band.low, band.high):
        words = f"{case.price} is on the edge of {edges}"
    return words if case.finding.off else f"{words}, but in the requester's favour"


def find_trade(records: Records, trade_id: str, field: str = "trade_id") -> AnyTrade:
    if trade := any_trade(records, trade_id):
        return trade
    raise Refused(Reason.UNKNOWN, f"There is no trade {trade_id!r} today", field=field)


def stands(trade: AnyTrade) -> bool:
    return (
        trade.stands if isinstance(trade, RepoTrade) else trade.status is not TradeStatus.CANCELLED
    )


def _find_case(records: Records, case_id: str) -> Case:
    if case := records.get(Case, case_id):
        return still_open(case)
    raise Refused(Reason.UNKNOWN, f"There is no case {case_id!r}", field="case_id")


def _article(records: Records, case: Case) -> str:
    return records.table(Rulebook)[case.market].article("cancellation")
