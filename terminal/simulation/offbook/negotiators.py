"""Simulated firms answer the registrations that wait for them."""

from functools import partial

from terminal.protocol.base import Command, listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    Registration,
    RejectRegistration,
)
from terminal.rules.offbook.large_in_scale import least_size
from terminal.simulation.crowd import Stage
from terminal.simulation.offbook.blocks import BlockTraders

_THINKING_SECONDS = (2, 5)

# Edges are in bid-offer spreads from fair value, so a maker earns 0.5 at the best price.
_LEAST_EDGE_RECOGNISED = -4
_LEAST_EDGE_DISCUSSED = -5
_EDGES_ASKED = {"quoter": (0.8, 0.5, 0.3), "requester": (-0.3, -0.6, -0.9)}
_NEAR_ENOUGH = 0.2
_APPETITE_IN_MINIMUMS = 25


class Negotiators(BlockTraders):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.ledger.watch(Registration, self._notice)

    def refresh(self) -> None:
        """A report from scratch can be older than this run of the venue."""
        for registration in self.ledger.all(Registration):
            self._notice(registration)

    def _notice(self, registration: Registration) -> None:
        if registration.open and registration.awaited in self.ledger.simulated:
            thinking = self.random.uniform(*_THINKING_SECONDS)
            self.stage.agenda.after(thinking, partial(self._answer, registration))

    def _answer(self, registration: Registration) -> None:
        firm, ledger = registration.awaited, self.ledger
        listing = ledger.get(Listing, listing_key(registration.market, registration.isin))
        unchanged = ledger.get(Registration, registration.key) is registration
        if listing and unchanged and firm in ledger.simulated:
            decide = self._bargain if registration.from_best else self._confirm
            answer = decide(registration, listing)
            if answer is None or self.stage.venue.submit(firm, answer):
                self.stage.venue.submit(firm, RejectRegistration(registration.key))

    def _confirm(self, registration: Registration, listing: Listing) -> Command | None:
        """There was no telephone call, so it owns up to any deal that it might have made."""
        terms = registration.terms
        if self.edge(listing, terms.by.opposite, terms.price) < _LEAST_EDGE_RECOGNISED:
            return None
        return AcceptRegistration(registration.key, registration.version)

    def _bargain(self, registration: Registration, listing: Listing) -> Command | None:
        """It asks for less at each turn, and walks away when it has no more to give."""
        terms, version = registration.terms, registration.version
        side, turn = terms.by.opposite, (version - 1) // 2
        edges = _EDGES_ASKED["quoter" if version % 2 else "requester"]
        asked, offered = edges[min(turn, len(edges) - 1)], self.edge(listing, side, terms.price)
        appetite = _APPETITE_IN_MINIMUMS * least_size(self.ledger, listing, "registration")
        size = self.valid_size(listing, "registration", min(terms.size, appetite))

        price = self.price_for(listing, side, asked)
        if turn and (registration.proposals[-2].price - price) * side.sign > 0:
            # Unless the market has run away, it does not go back on its own last price.
            last = registration.proposals[-2].price
            price = last if self.edge(listing, side, last) >= edges[-1] else price
        if offered >= asked - _NEAR_ENOUGH or (price - terms.price) * side.sign >= 0:
            if size == terms.size:
                return AcceptRegistration(registration.key, version)
            price = terms.price
        if offered < _LEAST_EDGE_DISCUSSED or turn >= len(edges):
            return None
        return CounterRegistration(registration.key, version, price, size)
