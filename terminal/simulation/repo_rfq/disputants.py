"""Simulated firms answer disputes and polls about repo, and now and then ask to cancel one."""

from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.supervision.cases import AnswerPoll, Case, Ground, Poll, RequestCancellation
from terminal.rules.repo.contracts import RepoListing, find_contract
from terminal.simulation.crowd import Stage
from terminal.simulation.repo_rfq.desks import RepoClerks
from terminal.simulation.supervision.disputants import Disputants

_CHANCE_OF_A_SLIP = 0.04
_SECONDS_TO_NOTICE = (20, 90)


class RepoDisputants(Disputants):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._desk = RepoClerks(stage)
        self.ledger.watch(RepoTrade, self._regret)

    def concerns(self, matter: Case | Poll) -> bool:
        return bool(matter.repo)

    def gain(self, case: Case, price: Decimal) -> float:
        return self._desk.edge(self._listing(case), case.side.opposite, price)

    def opinion(self, poll: Poll) -> AnswerPoll:
        listing = self._listing(self.ledger.table(Case)[poll.case_id])
        bid, ask = (
            self._desk.rate_for(listing, side, self.random.uniform(0.4, 1.6)) for side in Side
        )
        return AnswerPoll(poll.poll_id, bid, ask)

    def _listing(self, case: Case) -> RepoListing:
        trade = self.ledger.table(RepoTrade)[case.trade_id]
        return find_contract(self.ledger, trade.market, trade.contract)

    def _regret(self, trade: RepoTrade) -> None:
        """Only with a person, who then has something to decide."""
        firms = [firm for firm in trade.parties if firm in self.ledger.simulated]
        if len(firms) == 1 and not trade.revision and self.random.random() < _CHANCE_OF_A_SLIP:
            request = RequestCancellation(trade.key, Ground.WRONG_SIZE)
            self.send_soon(firms[0], request, _SECONDS_TO_NOTICE)
