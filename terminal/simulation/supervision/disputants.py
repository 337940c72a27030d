"""Simulated firms answer requests to cancel, and the polls that follow a refusal."""

from datetime import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.supervision.cases import (
    AnswerCase,
    AnswerPoll,
    Case,
    CaseStatus,
    DeclinePoll,
    Poll,
    PollStatus,
)
from terminal.rules.terms import on_tick
from terminal.simulation.crowd import Stage
from terminal.simulation.supervision.clerks import Clerks

_SECONDS_TO_ANSWER = (4, 10)
_SECONDS_TO_PRICE = (3, 18)
_WINDFALL_IN_SPREADS = 3
_CHANCE_OF_GIVING_UP_A_WINDFALL = 0.15
_CHANCE_OF_A_FAVOUR, _CHANCE_OF_A_FAVOUR_TO_A_PERSON = 0.25, 0.6
_CHANCE_OF_DECLINING_A_POLL = 0.05


class Disputants(Clerks):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.ledger.watch(Case, self._answer)
        self.ledger.watch(Poll, self._price)

    def refresh(self) -> None:
        """A case can be older than this run of the venue."""
        for case in self.ledger.all(Case):
            self._answer(case)
        for poll in self.ledger.all(Poll):
            self._price(poll)

    def concerns(self, matter: Case | Poll) -> bool:
        return not matter.repo

    def gain(self, case: Case, price: Decimal) -> float:
        """What the other party makes at that price, in spreads."""
        listing, fair = self._as_of(case.market, case.isin, case.traded_at)
        return (float(price) - fair) * case.side.sign / self.spread(listing)

    def opinion(self, poll: Poll) -> AnswerPoll:
        listing, fair = self._as_of(poll.market, poll.isin, poll.as_of)
        spread = self.spread(listing)
        mid, half = self.random.gauss(fair, spread / 2), spread * self.random.uniform(0.7, 1.6)
        if not poll.two_way:
            return AnswerPoll(poll.poll_id, price=on_tick(Decimal(mid), listing.tick))
        bid = on_tick(Decimal(mid - half), listing.tick, ROUND_FLOOR)
        ask = on_tick(Decimal(mid + half), listing.tick, ROUND_CEILING)
        return AnswerPoll(poll.poll_id, bid, ask)

    def _answer(self, case: Case) -> None:
        """It will often undo an ordinary trade as a favour, and seldom give back a windfall."""
        if case.status is not CaseStatus.ASKED or not self.concerns(case):
            return
        gain = self.gain(case, case.price if case.new_price is None else case.new_price)
        if case.new_price is not None:
            agree = gain >= 0
        elif gain > _WINDFALL_IN_SPREADS:
            agree = self.random.random() < _CHANCE_OF_GIVING_UP_A_WINDFALL
        elif case.requester in self.ledger.simulated:
            agree = self.random.random() < _CHANCE_OF_A_FAVOUR
        else:
            agree = self.random.random() < _CHANCE_OF_A_FAVOUR_TO_A_PERSON
        self.send_soon(case.counterparty, AnswerCase(case.case_id, agree), _SECONDS_TO_ANSWER)

    def _price(self, poll: Poll) -> None:
        if poll.status is not PollStatus.WAITING or not self.concerns(poll):
            return
        answer: AnswerPoll | DeclinePoll = self.opinion(poll)
        if self.random.random() < _CHANCE_OF_DECLINING_A_POLL:
            answer = DeclinePoll(poll.poll_id)
        self.send_soon(poll.firm, answer, _SECONDS_TO_PRICE)

    def _as_of(self, market: str, isin: str, at: datetime) -> tuple[Listing, float]:
        listing, prices = self.ledger.table(Listing)[listing_key(market, isin)], self.stage.prices
        return listing, prices.price(listing, prices.moves(at))
