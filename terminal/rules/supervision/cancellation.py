"""Who may ask to cancel or amend a trade, until when, and who may answer (EBM 4.10, BV 4.8–9)."""

from datetime import datetime, timedelta
from decimal import Decimal

from terminal.protocol.day import MarketStatus, TradingDay
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.rulebook import Phase, Rulebook
from terminal.protocol.supervision.cases import (
    AnswerCase,
    AnswerPoll,
    CancellationMethod,
    Case,
    Poll,
    PollStatus,
    Reply,
    RequestAmendment,
    RequestCancellation,
)
from terminal.protocol.supervision.terms import CancellationRules, Method
from terminal.protocol.trades import Trade, TradeStatus
from terminal.protocol.words import ROME, clock_words
from terminal.rules.permissions import find_listing
from terminal.rules.repo.contracts import check_rate, find_contract, repo_rules
from terminal.rules.repo_rfq.axes import check_rate_order
from terminal.rules.terms import check_price, check_price_limit, on_tick

AnyTrade = Trade | RepoTrade

_POLL_STEP = Decimal("0.00001")


def any_trade(records: Records, trade_id: str) -> AnyTrade | None:
    return records.get(Trade, trade_id) or records.get(RepoTrade, trade_id)


def level_of(trade: AnyTrade) -> Decimal:
    """Its price, or its rate."""
    return trade.price if isinstance(trade, Trade) else trade.rate


def check_request(
    records: Records, firm: str, request: RequestCancellation | RequestAmendment, now: datetime
) -> AnyTrade:
    trade = check_may_ask(records, firm, request.trade_id, now)
    was, level = level_of(trade), "price" if isinstance(trade, Trade) else "rate"
    if (
        isinstance(request, RequestAmendment)
        and amended_level(records, trade, request.price) == was
    ):
        raise Refused(Reason.PRICE, f"The {level} is already {was}", field="price")
    return trade


def amended_level(records: Records, trade: AnyTrade, level: Decimal) -> Decimal:
    """Checks a new price or rate, and returns it with the decimals that its market writes."""
    if isinstance(trade, RepoTrade):
        contract = find_contract(records, trade.market, trade.contract)
        check_rate(records, contract, level)
        return on_tick(level, contract.tick)
    listing = find_listing(records, trade.market, trade.isin)
    check_price(records, listing, level)
    return on_tick(level, listing.tick)


def check_may_ask(records: Records, firm: str, trade_id: str, now: datetime) -> AnyTrade:
    """A halt or suspension does not bar a request: a fat finger may be what caused it."""
    trade = any_trade(records, trade_id)
    today = records.table(TradingDay)[""].day
    # Another firm's trade gets the same answer as one that never was.
    if trade is None or firm not in trade.parties or trade.at.astimezone(ROME).date() != today:
        raise Refused(Reason.UNKNOWN, f"You made no trade {trade_id!r} today", field="trade_id")
    rulebook = records.table(Rulebook)[trade.market]
    if rulebook.cancellation is None:
        raise Refused(Reason.STATE, f"{rulebook.name} has no procedure for cancelling a trade")
    if trade.status is TradeStatus.CANCELLED:
        raise Refused(Reason.STATE, f"Trade {trade_id} is already cancelled")
    if isinstance(trade, RepoTrade) and not trade.stands:
        raise Refused(Reason.STATE, f"Trade {trade_id} is void, so there is nothing to cancel")
    if open_case(records, trade_id):
        raise Refused(Reason.STATE, f"A request about trade {trade_id} is already open")
    if now > (last := requests_end(records, trade)):
        cause = f"The time to ask about trade {trade_id} ended at {clock_words(last)}"
        raise Refused(Reason.DATE, cause, rule=rulebook.article("cancellation"))
    return trade


def one_sided_ends(records: Records, trade: AnyTrade) -> datetime:
    """A request at this very moment is still in time."""
    return trade.at + timedelta(seconds=rules_of(records, trade.market).one_sided_seconds)


def requests_end(records: Records, trade: AnyTrade) -> datetime:
    """The last moment to ask about one of today's trades. It follows an extended day."""
    after_close = rules_of(records, trade.market).after_close_seconds
    if after_close is None:
        return one_sided_ends(records, trade)
    status = records.table(MarketStatus)[trade.market]
    close = status.since if status.phase is Phase.CLOSED else status.next(Phase.CLOSED)
    return (close or trade.at) + timedelta(seconds=after_close)


def one_sided_method(records: Records, firm: str, trade: AnyTrade, now: datetime) -> Method | None:
    """How fair value would be found, or `None` if only agreement can now cancel the trade."""
    if now > one_sided_ends(records, trade) or any(
        # Otherwise a party could ask again and again, until a poll went its way.
        case.trade_id == trade.trade_id and case.requester == firm and case.finding
        for case in records.all(Case)
    ):
        return None
    method = selected_method(records, trade.market)
    before = rules_of(records, trade.market).poll_2018_before
    if before and trade.at.astimezone(ROME).date() < before:
        return Method.POLL_2018
    if method is Method.BV_MID and isinstance(trade, Trade) and trade.bondvision_mid is None:
        return Method.POLL_2020
    return method


def selected_method(records: Records, market: str) -> Method:
    methods = rules_of(records, market).methods
    chosen = records.get(CancellationMethod, market)
    return chosen.method if chosen and chosen.method in methods else methods[0]


def rules_of(records: Records, market: str) -> CancellationRules:
    rules = records.table(Rulebook)[market].cancellation
    assert rules is not None
    return rules


def open_case(records: Records, trade_id: str) -> Case | None:
    cases = records.all(Case)
    return next((case for case in cases if case.trade_id == trade_id and case.open), None)


def check_answer(records: Records, firm: str, answer: AnswerCase) -> Case:
    case = _own_open_case(records, firm, answer.case_id)
    if firm != case.counterparty:
        raise Refused(Reason.ROLE, "Only the other party can answer your request")
    if case.reply is Reply.AGREED or (case.reply is not Reply.AWAITED and not answer.agree):
        done = "let the time to refuse pass" if case.reply is Reply.SILENT else case.reply
        raise Refused(Reason.STATE, f"You have already {done}")
    return case


def check_withdrawal(records: Records, firm: str, case_id: str) -> Case:
    case = _own_open_case(records, firm, case_id)
    if firm != case.requester:
        raise Refused(Reason.ROLE, "Only the party that made a request can withdraw it")
    return case


def check_polled(records: Records, firm: str, poll_id: str) -> Poll:
    poll = records.get(Poll, poll_id)
    if poll is None or poll.firm != firm:
        raise Refused(Reason.UNKNOWN, f"You were sent no poll {poll_id!r}", field="poll_id")
    if poll.status is PollStatus.UNANSWERED:
        raise Refused(Reason.STATE, "The poll has closed")
    if poll.status is not PollStatus.WAITING:
        raise Refused(Reason.STATE, f"You have already {poll.status} this poll")
    return poll


def check_poll_answer(records: Records, firm: str, answer: AnswerPoll) -> Poll:
    poll = check_polled(records, firm, answer.poll_id)
    wanted = ("bid", "ask") if poll.two_way else ("price",)
    for field in ("bid", "ask", "price"):
        price: Decimal | None = getattr(answer, field)
        if (price is None) == (field in wanted):
            asks = "a bid and an ask" if poll.two_way else "one price"
            raise Refused(Reason.MALFORMED, f"This poll asks for {asks}", field=field)
        if price is not None:
            _check_polled_level(records, poll, price, field)
            if price != price.quantize(_POLL_STEP):
                cause = f"{field.title()} {str(price)[:24]} has more than five decimals"
                raise Refused(Reason.PRICE, cause, field=field)
    if answer.bid is None or answer.ask is None:
        return poll
    if poll.repo:
        check_rate_order(answer.bid, answer.ask, "bid")
    elif answer.bid >= answer.ask:
        cause = f"Bid {answer.bid} must be below the ask {answer.ask}"
        raise Refused(Reason.PRICE, cause, field="bid")
    return poll


def _check_polled_level(records: Records, poll: Poll, level: Decimal, field: str) -> None:
    if not poll.repo:
        check_price_limit(records, find_listing(records, poll.market, poll.isin), level, field)
        return
    rules = repo_rules(records, poll.market)
    if not (level.is_finite() and rules.lowest_rate <= level <= rules.highest_rate):
        limits = f"from {rules.lowest_rate}% to {rules.highest_rate}%"
        raise Refused(
            Reason.PRICE, f"{field.title()} {str(level)[:24]} must be {limits}", field=field
        )


def polls_of(records: Records, case: Case) -> list[Poll]:
    return [poll for poll in records.all(Poll) if poll.case_id == case.case_id]


def still_open(case: Case) -> Case:
    if not case.open:
        raise Refused(Reason.STATE, f"The case is closed. {case.outcome}")
    return case


def _own_open_case(records: Records, firm: str, case_id: str) -> Case:
    case = records.get(Case, case_id)
    if case is None or firm not in case.parties:
        raise Refused(Reason.UNKNOWN, f"You are party to no case {case_id!r}", field="case_id")
    return still_open(case)
