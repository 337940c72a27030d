"""Simulated firms answer repo registrations, and now and then open one with a person."""

from functools import partial

from terminal.protocol.base import Command, Side
from terminal.protocol.book import QuoteStatus
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    RejectRegistration,
)
from terminal.protocol.repo.book import RepoQuote
from terminal.protocol.repo_rfq.registration import (
    RegisterRepo,
    RegisterRepoFromBest,
    RepoRegistration,
)
from terminal.protocol.rulebook import Action
from terminal.rules.repo.contracts import RepoListing
from terminal.rules.repo_rfq.registration import repo_counterparties
from terminal.simulation.crowd import Stage
from terminal.simulation.repo_rfq.desks import RepoClerks

_THINKING_SECONDS = (2, 5)
_SECONDS_PER_REPORT, _SECONDS_PER_APPROACH = 1200, 240

# Edges are in bid-offer spreads from fair value, so a quoter earns 0.5 at the best rate.
_LEAST_EDGE_RECOGNISED = -10
_EDGES_ASKED = {"quoter": (0.7, 0.3), "requester": (-0.4, -0.8)}
_NEAR_ENOUGH = 0.25


class RepoRegistrars(RepoClerks):
    unsolicited = True

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.ledger.watch(RepoRegistration, self._notice)

    def refresh(self) -> None:
        """A report from scratch can be older than this run of the venue."""
        super().refresh()
        for registration in self.ledger.all(RepoRegistration):
            self._notice(registration)

    def step(self, seconds: float) -> None:
        if self.happens(seconds, _SECONDS_PER_REPORT):
            self.report(self.random.choice(self.markets))
        if self.happens(seconds, _SECONDS_PER_APPROACH):
            self.approach()

    def report(self, market: str) -> None:
        """As if it had been agreed by telephone, at a fair rate."""
        random, (_, people) = self.random, self.firms(market, Action.REGISTER)
        if people and (listing := self.some_contract(market)):
            person, side = random.choice(people), random.choice(list(Side))
            if others := repo_counterparties(self.ledger, person, market):
                terms = (side, self.rate_for(listing, side, 0), self.some_size(listing))
                report = RegisterRepo(market, listing.contract, person, *terms, self.ledger.now)
                self.send(random.choice(others).code, report)

    def approach(self) -> None:
        """Asks for more than a person's quote shows, at a rate inside it."""
        quotes = [
            quote
            for quote in self.ledger.all(RepoQuote)
            if quote.firm not in self.ledger.simulated and quote.status is QuoteStatus.LIVE
        ]
        if not quotes:
            return
        quote, side = self.random.choice(quotes), self.random.choice(list(Side))
        listing, shown = self.listing(quote.market, quote.contract), quote.on(side.opposite)
        firms, _ = self.firms(quote.market, Action.REGISTER_FROM_BEST)
        if not (listing and shown and firms):
            return
        firm = self.random.choice(firms)
        if self.stage.venue.repo.books.best_owner(listing, side, but=firm) == quote.firm:
            terms = (side, self.rate_for(listing, side, -0.1), 2 * shown.shown)
            self.send(firm, RegisterRepoFromBest(quote.market, quote.contract, *terms))

    def _notice(self, registration: RepoRegistration) -> None:
        if registration.open and registration.awaited in self.ledger.simulated:
            thinking = self.random.uniform(*_THINKING_SECONDS)
            self.stage.agenda.after(thinking, partial(self._answer, registration))

    def _answer(self, registration: RepoRegistration) -> None:
        firm, listing = (
            registration.awaited,
            self.listing(registration.market, registration.contract),
        )
        unchanged = self.ledger.get(RepoRegistration, registration.key) is registration
        if listing and unchanged and firm in self.ledger.simulated:
            answer = self._decide(registration, listing)
            if answer is None or self.stage.venue.submit(firm, answer):
                self.send(firm, RejectRegistration(registration.key))

    def _decide(self, registration: RepoRegistration, listing: RepoListing) -> Command | None:
        """It owns up to any deal that it might have made. From best, it gives way twice."""
        terms, key, version = registration.terms, registration.key, registration.version
        side, turn = terms.by.opposite, (version - 1) // 2
        edges = _EDGES_ASKED["quoter" if version % 2 else "requester"]
        asked, offered = edges[min(turn, len(edges) - 1)], self.edge(listing, side, terms.price)
        if offered < _LEAST_EDGE_RECOGNISED:
            return None
        if not registration.from_best or offered >= asked - _NEAR_ENOUGH:
            return AcceptRegistration(key, version)
        if turn >= len(edges):
            return None
        return CounterRegistration(key, version, self.rate_for(listing, side, asked), terms.size)
