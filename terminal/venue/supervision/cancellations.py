"""Takes a request to cancel or amend a trade to its decision (EBM 4.10, AM 4.8, BV 4.8–9)."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Protocol

from msgspec.structs import replace

from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.supervision.acts import ClosePoll, DecideCase, RevealIdentities
from terminal.protocol.supervision.cases import (
    AnswerCase,
    AnswerPoll,
    Case,
    CaseStatus,
    DeclinePoll,
    Finding,
    Ground,
    Reply,
    RequestAmendment,
    RequestCancellation,
    WithdrawCase,
)
from terminal.protocol.supervision.terms import Method
from terminal.protocol.trades import Trade
from terminal.rules.permissions import find_listing
from terminal.rules.repo_rfq import fair_rate
from terminal.rules.supervision import cancellation, fair_value
from terminal.rules.supervision.cancellation import AnyTrade
from terminal.rules.supervision.decisions import finding_words, stands
from terminal.rules.supervision.messages import check_text
from terminal.venue.desk import Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.repo.register import RepoRegister
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers
from terminal.venue.supervision.polls import Polls
from terminal.venue.trade_register import TradeRegister


class Register(Protocol):
    """Where trades of one type are kept."""

    def cancel(self, trade: Any, note: str, /) -> None: ...

    def amend(self, trade: Any, level: Decimal, note: str, /) -> None: ...

    def revise(self, changed: Any, /) -> object: ...


class Cancellations(OperatorDesk):
    def __init__(self, ledger: Ledger, register: TradeRegister, repos: RepoRegister) -> None:
        super().__init__(ledger)
        self._register, self._repos = register, repos
        self._polls = Polls(ledger)
        self._cases = ledger.table(Case)
        ledger.on_deadline(Case, self._time_up)
        ledger.watch(Trade, self._follow_trade)
        ledger.watch(RepoTrade, self._follow_trade)

    def handlers(self) -> Handlers:
        return super().handlers() | {
            RequestCancellation: self._request,
            RequestAmendment: self._request,
            AnswerCase: self._answer,
            WithdrawCase: self._withdraw,
            AnswerPoll: self._answer_poll,
            DeclinePoll: self._answer_poll,
        }

    def performers(self) -> Performers:
        return {
            ClosePoll: lambda act: self._value_poll(self._cases[act.case_id]),
            DecideCase: lambda act: self._decide(self._cases[act.case_id], act.grant, act.reason),
            RevealIdentities: self._reveal,
        }

    def _request(self, firm: str, request: RequestCancellation | RequestAmendment) -> None:
        ledger, now = self.ledger, self.ledger.now
        trade = cancellation.check_request(ledger, firm, request, now)
        check_text(request.note, "The note", "note", optional=True)
        rules = cancellation.rules_of(ledger, trade.market)
        if isinstance(request, RequestAmendment):
            ground, method = Ground.WRONG_PRICE, None
            new_price = cancellation.amended_level(ledger, trade, request.price)
        else:
            ground, new_price = request.ground, None
            method = cancellation.one_sided_method(ledger, firm, trade, now)
        start = trade.at if method and rules.decision_from == "trade" else now
        decision_by = start + timedelta(seconds=rules.decision_seconds)
        ledger.post(
            Case(
                case_id=ledger.next_id(Case, "C"),
                at=now,
                trade_id=trade.trade_id,
                traded_at=trade.at,
                market=trade.market,
                isin=trade.isin if isinstance(trade, Trade) else "",
                repo=trade.name if isinstance(trade, RepoTrade) else "",
                price=cancellation.level_of(trade),
                size=trade.size,
                side=trade.side_of(firm),
                requester=firm,
                counterparty=trade.counterparty_of(firm),
                anonymous=trade.anonymous,
                ground=ground,
                note=request.note.strip(),
                new_price=new_price,
                method=method,
                due=self._in(rules.answer_seconds, decision_by),
                decision_by=decision_by,
            )
        )

    def _answer(self, firm: str, answer: AnswerCase) -> None:
        case = cancellation.check_answer(self.ledger, firm, answer)
        case = replace(case, reply=Reply.AGREED if answer.agree else Reply.REFUSED)
        if not answer.agree:
            self._dispute(case)
        elif case.new_price is None:
            self._cancel(case, "Cancelled by agreement")
        else:
            self.ledger.post(replace(case, status=CaseStatus.REVIEW, due=case.decision_by))

    def _withdraw(self, firm: str, command: WithdrawCase) -> None:
        case = cancellation.check_withdrawal(self.ledger, firm, command.case_id)
        self._close(case, CaseStatus.WITHDRAWN, "The request was withdrawn")

    def _answer_poll(self, firm: str, answer: AnswerPoll | DeclinePoll) -> None:
        case = self._cases[self._polls.record(firm, answer).case_id]
        if not self._polls.waiting(case):
            self._value_poll(case)

    def _time_up(self, case: Case) -> None:
        if case.status is CaseStatus.ASKED:
            self._dispute(replace(case, reply=Reply.SILENT))
        elif case.status is CaseStatus.POLLING:
            self._value_poll(case)
        else:
            # The finding leaves the operator no choice, so its absence must not delay the parties.
            self._decide(case, bool(case.finding and case.finding.off), "the decision fell due")

    def _dispute(self, case: Case) -> None:
        ledger = self.ledger
        if case.method is None:
            other = "refused" if case.reply is Reply.REFUSED else "did not answer"
            outcome = (
                f"The trade stands: the other party {other}, and only agreement could change it"
            )
            self._close(case, CaseStatus.STANDS, outcome)
        elif finding := self._without_poll(case):
            self._review(case, finding)
        else:
            seconds = cancellation.rules_of(ledger, case.market).poll_seconds
            due = self._in(seconds, case.decision_by)
            case = replace(case, status=CaseStatus.POLLING, due=due)
            ledger.post(case)
            self._polls.start(case, due)
            if not self._polls.waiting(case):
                self._value_poll(case)

    def _without_poll(self, case: Case) -> Finding | None:
        trade = self._trade(case.trade_id)
        if isinstance(trade, RepoTrade):
            return fair_rate.by_last_trade(self.ledger, case)
        if case.method is not Method.BV_MID or trade.bondvision_mid is None:
            return None
        listing = find_listing(self.ledger, case.market, case.isin)
        return fair_value.by_mid(self.ledger, case, listing, trade.bondvision_mid)

    def _value_poll(self, case: Case) -> None:
        answers = self._polls.close(case)
        if case.repo:
            finding = fair_rate.by_rate_poll(self.ledger, case, answers)
        else:
            listing = find_listing(self.ledger, case.market, case.isin)
            finding = fair_value.by_poll(self._register.valuations, case, listing, answers)
        self._review(case, finding)

    def _review(self, case: Case, finding: Finding) -> None:
        self.ledger.post(
            replace(case, status=CaseStatus.REVIEW, finding=finding, due=case.decision_by)
        )

    def _decide(self, case: Case, grant: bool, reason: str) -> None:
        why = f"{finding_words(case)} ({reason})" if case.finding else reason
        if not grant:
            self._close(case, CaseStatus.STANDS, f"The trade stands: {why[:1].lower()}{why[1:]}")
        elif case.new_price is None:
            self._cancel(case, f"Cancelled one-sidedly: {why}")
        else:
            note = f"Amended from {case.price} at both parties' request: {why}"
            self._close(case, CaseStatus.AMENDED, note)
            trade = self._trade(case.trade_id)
            self._register_of(trade).amend(trade, case.new_price, note)

    def _cancel(self, case: Case, note: str) -> None:
        self._close(case, CaseStatus.CANCELLED, note)
        trade = self._trade(case.trade_id)
        self._register_of(trade).cancel(trade, note)

    def _close(self, case: Case, status: CaseStatus, outcome: str) -> None:
        self._polls.close(case)
        self.ledger.post(replace(case, status=status, due=None, outcome=outcome))

    def _reveal(self, act: RevealIdentities) -> None:
        trade = self._trade(act.trade_id)
        self._register_of(trade).revise(replace(trade, revealed=True))
        for firm in trade.parties:
            other = trade.counterparty_of(firm)
            self.tell(firm, f"Your counterparty on trade {trade.trade_id} is {other}: {act.reason}")
        for case in list(self._cases.values()):
            if case.trade_id == trade.trade_id:
                self.ledger.post(replace(case, anonymous=False))

    def _follow_trade(self, trade: AnyTrade) -> None:
        """An incident, a withdrawn bond or the CCP has undone the trade under an open case."""
        if not stands(trade) and (case := cancellation.open_case(self.ledger, trade.trade_id)):
            self._close(case, CaseStatus.CANCELLED, trade.note)

    def _trade(self, trade_id: str) -> AnyTrade:
        trade = cancellation.any_trade(self.ledger, trade_id)
        assert trade is not None
        return trade

    def _register_of(self, trade: AnyTrade) -> Register:
        return self._repos if isinstance(trade, RepoTrade) else self._register

    def _in(self, seconds: int, latest: datetime) -> datetime:
        return min(self.ledger.now + timedelta(seconds=seconds), latest)
