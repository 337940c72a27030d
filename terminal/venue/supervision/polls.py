"""Asks five dealers what a disputed bond was worth (EBM 4.10, BV 4.8)."""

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
                )
            )

    def record(self, firm: str, answer: AnswerPoll | DeclinePoll) -> Poll:
        if isinstance(answer, DeclinePoll):
            poll = check_polled(self._ledger, firm, answer.poll_id)
            poll = replace(poll, status=PollStatus.DECLINED)
        else:
            poll = check_poll_answer(self._ledger, firm, answer)
            bid, ask = answer.bid or answer.price, answer.ask or answer.price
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
            if poll.bid and poll.ask
        ]

    def _dealers(self, case: Case) -> list[str]:
        """Drawn by lot. In any fixed order, a dealer could tell who had been passed over."""
        ledger = self._ledger
        bond_type = find_listing(ledger, case.market, case.isin).bond_type
        dealers = [
            firm.code
            for firm in ledger.all(Participant)
            if firm.role(case.market, bond_type) in (Role.MARKET_MAKER, Role.DEALER)
            and firm.code not in case.parties
            and not suspension(ledger, firm.code)
        ]
        lot = f"{case.case_id} {case.at.isoformat()} {case.requester} {case.counterparty}"
        dealers.sort(key=lambda firm: sha256(f"{lot} {firm}".encode()).digest())
        return dealers[:MOST_QUOTES]
