"""Repo: terms, the book, credit, clearing and collateral."""

from terminal.protocol.repo.trades import ClearingState, RepoTrade
from terminal.rules.valuations import Valuations
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger
from terminal.venue.repo.allocation import CollateralDesk
from terminal.venue.repo.books import RepoBooks
from terminal.venue.repo.clearing import RepoClearing
from terminal.venue.repo.credit import CreditDesk
from terminal.venue.repo.register import RepoRegister
from terminal.venue.repo.terms import RepoTerms


class RepoDesks:
    """Other ways of trading repo conclude through `register`, and may look into `books`."""

    def __init__(self, ledger: Ledger, valuations: Valuations) -> None:
        self.register = register = RepoRegister(ledger, valuations)
        credit = CreditDesk(ledger, register)
        self.books = RepoBooks(ledger, register, credit)
        self._clearing = RepoClearing(ledger, register)
        self._collateral = CollateralDesk(ledger, register)
        self.desks: list[Desk] = [
            RepoTerms(ledger),
            register,
            credit,
            self.books,
            self._clearing,
            self._collateral,
        ]
        ledger.on_deadline(RepoTrade, self._expire)

    def _expire(self, trade: RepoTrade) -> None:
        if trade.clearing is ClearingState.PENDING:
            self._clearing.answer_as_ccp(trade)
        else:
            self._collateral.miss(trade)
