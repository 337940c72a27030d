"""Opens the registration of a repo, and concludes it (IT 43, BV 4.7)."""

from datetime import datetime
from decimal import Decimal

from terminal.protocol.offbook.registration import Proposal
from terminal.protocol.repo_rfq.registration import (
    RegisterRepo,
    RegisterRepoFromBest,
    RepoRegistration,
)
from terminal.protocol.trades import TradeKind
from terminal.rules.repo.contracts import RepoListing, find_contract
from terminal.rules.repo_rfq import registration as rules
from terminal.rules.terms import on_tick
from terminal.venue.desk import Desk, Handlers
from terminal.venue.offbook.registration import Registrations
from terminal.venue.repo.books import RepoBooks
from terminal.venue.repo.register import RepoRegister


class RepoRegistrations(Desk):
    def __init__(self, life: Registrations, register: RepoRegister, books: RepoBooks) -> None:
        super().__init__(life.ledger)
        self._life, self._register, self._books = life, register, books
        life.serve(RepoRegistration, self)

    def handlers(self) -> Handlers:
        return {RegisterRepo: self._report, RegisterRepoFromBest: self._request}

    def written(self, registration: RepoRegistration, price: Decimal) -> Decimal:
        return on_tick(price, self._listing(registration).tick)

    def conclude(self, registration: RepoRegistration) -> str:
        listing, kind = self._listing(registration), TradeKind.REGISTRATION
        return self._register.conclude(
            listing, kind, *registration.deal, reference=registration.key
        ).key

    def _report(self, firm: str, report: RegisterRepo) -> None:
        listing = rules.check_repo_report(self.ledger, firm, report, self.ledger.now)
        self._open(listing, firm, report.counterparty, report, report.agreed_at)

    def _request(self, firm: str, request: RegisterRepoFromBest) -> None:
        listing = rules.check_repo_from_best(self.ledger, firm, request)
        if (owner := self._books.best_owner(listing, request.side, but=firm)) is None:
            raise rules.nobody_to_ask(self.ledger, listing, request.side)
        self._open(listing, firm, owner, request)

    def _open(
        self,
        listing: RepoListing,
        firm: str,
        other: str,
        asked: RegisterRepo | RegisterRepoFromBest,
        agreed_at: datetime | None = None,
    ) -> None:
        terms = Proposal(asked.side, on_tick(asked.rate, listing.tick), asked.size, self.ledger.now)
        self.ledger.post(
            RepoRegistration(
                registration_id=self.ledger.next_id(RepoRegistration, "RG"),
                contract=listing.contract,
                name=listing.name,
                **self._life.opening(listing.market, firm, other, terms, agreed_at),
            )
        )

    def _listing(self, registration: RepoRegistration) -> RepoListing:
        return find_contract(self.ledger, registration.market, registration.contract)
