"""Asks five dealers what a disputed bond or repo was worth (EBM 4.10, BV 4.8–4.9)."""

from datetime import datetime
from hashlib import sha256

from msgspec.structs import replace

from terminal.protocol.directory import Participant
from terminal.protocol.rulebook import Role
from terminal.protocol.supervision.cases import (
    AnswerPoll,
    Case,
    DeclinePoll,
    Poll,
    PolledQuote,
    PollStatus,
)
from terminal.protocol.supervision.terms import Method
from terminal.rules.permissions import find_listing
from terminal.rules.repo_rfq.fair_rate import largest_dealers
from terminal.rules.supervision.cancellation import check_poll_answer, check_polled, polls_of
from terminal.rules.supervision.decisions import MOST_QUOTES
from terminal.rules.supervision.stoppages import suspension
from terminal.venue.ledger import Ledger


class Polls:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def start(self, case: Case, answer_by: datetime) -> None:
        for firm in self._dealers(case):
            self._ledger.post(
                Poll(
                    poll_id=self._ledger.next_id(Poll, "P"),
                    case_id=case.case_id,
                    firm=firm,
                    market=case.market,
                    isin=case.isin,
                    as_of=case.traded_at,
                    two_way=case.method is not Method.BV_CASH,
                    at=self._ledger.now,
                    answer_by=answer_by,
                    repo=case.repo,
                )
            )

    def record(self, firm: str, answer: AnswerPoll | DeclinePoll) -> Poll:
        if isinstance(answer, DeclinePoll):
            poll = check_polled(self._ledger, firm, answer.poll_id)
            poll = replace(poll, status=PollStatus.DECLINED)
        else:
            poll = check_poll_answer(self._ledger, firm, answer)
            bid, ask = (answer.bid, answer.ask) if poll.two_way else (answer.price, answer.price)
            poll = replace(poll, status=PollStatus.ANSWERED, bid=bid, ask=ask)
        self._ledger.post(poll)
        return poll

    def waiting(self, case: Case) -> list[Poll]:
        return [poll for poll in polls_of(self._ledger, case) if poll.status is PollStatus.WAITING]

    def close(self, case: Case) -> list[PolledQuote]:
        for poll in self.waiting(case):
            self._ledger.post(replace(poll, status=PollStatus.UNANSWERED))
        return [
            PolledQuote(poll.firm, poll.bid, poll.ask)
            for poll in polls_of(self._ledger, case)
            if poll.bid is not None and poll.ask is not None
        ]

    def _dealers(self, case: Case) -> list[str]:
        """Drawn by lot. In any fixed order, a dealer could tell who had been passed over."""
        dealers = [
            firm
            for firm in self._panel(case)
            if firm not in case.parties and not suspension(self._ledger, firm)
        ]
        lot = f"{case.case_id} {case.at.isoformat()} {case.requester} {case.counterparty}"
        dealers.sort(key=lambda firm: sha256(f"{lot} {firm}".encode()).digest())
        return dealers[:MOST_QUOTES]

    def _panel(self, case: Case) -> list[str]:
        if case.repo:
            return largest_dealers(self._ledger, case.market)
        bond_type = find_listing(self._ledger, case.market, case.isin).bond_type
        return [
            firm.code
            for firm in self._ledger.all(Participant)
            if firm.role(case.market, bond_type) in (Role.MARKET_MAKER, Role.DEALER)
        ]
