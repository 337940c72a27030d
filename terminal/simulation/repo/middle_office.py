"""Simulated firms answer credit checks, clear for their clients, and name their collateral."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from terminal.protocol.base import Command
from terminal.protocol.repo.credit import AcceptMatch, Ground, Match, RefuseMatch
from terminal.protocol.repo.trades import (
    AgentRequest,
    AllocateCollateral,
    AnswerAsAgent,
    RepoTrade,
)
from terminal.rules.repo.allocation import deliverable_bonds, piece_to_cover
from terminal.simulation.crowd import Crowd, Stage

_ANSWER_SECONDS, _ALLOCATION_SECONDS = (2, 7), (10, 60)
_SHARE_REFUSED = 0.05


class MiddleOffice(Crowd):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._random = stage.random
        self.ledger.watch(Match, self._check_credit)
        self.ledger.watch(AgentRequest, self._clear)
        self.ledger.watch(RepoTrade, self._plan_allocation)
        for trade in self.ledger.all(RepoTrade):
            self._plan_allocation(trade, recovered=True)
        for request in self.ledger.all(AgentRequest):
            self._clear(request)

    def _check_credit(self, match: Match) -> None:
        if match.waiting and not match.accepted_by:
            for firm in match.parties:
                self._later(firm, _ANSWER_SECONDS, partial(self._answer, match.key))

    def _answer(self, match_id: str) -> Command:
        if self._random.random() < _SHARE_REFUSED:
            return RefuseMatch(match_id, self._random.choice(list(Ground)))
        return AcceptMatch(match_id)

    def _clear(self, request: AgentRequest) -> None:
        if not request.outcome:
            self._later(request.agent, _ANSWER_SECONDS, lambda: AnswerAsAgent(request.key, True))

    def _plan_allocation(self, trade: RepoTrade, recovered: bool = False) -> None:
        if trade.awaits_bonds and (recovered or not trade.revision):
            self._later(trade.seller, _ALLOCATION_SECONDS, partial(self._allocation, trade))

    def _allocation(self, trade: RepoTrade) -> Command:
        bonds = deliverable_bonds(self.ledger, trade)
        pricer = self.stage.venue.repo.register.pricer
        pieces = [
            piece_to_cover(self.ledger, pricer, trade, bond.key, Decimal())
            for bond in self._random.sample(bonds, min(1, len(bonds)))
        ]
        return AllocateCollateral(trade.key, tuple(pieces))

    def _later(self, firm: str, within: tuple[int, int], make: Callable[[], Command]) -> None:
        """The seat may be a person's by then."""

        def act() -> None:
            if firm in self.ledger.simulated:
                self.stage.venue.submit(firm, make())

        self.stage.agenda.after(self._random.uniform(*within), act)
