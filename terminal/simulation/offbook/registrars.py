"""Simulated firms start registrations: now and then with each other, and more often with people."""

from datetime import timedelta

from terminal.protocol.base import Side, listing_key
from terminal.protocol.book import Depth, Quote, QuoteStatus
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.offbook.registration import (
    RegisterFromBest,
    RegisterTrade,
    Registration,
    RegistrationStatus,
)
from terminal.protocol.rulebook import Action
from terminal.rules.offbook.registration import counterparties
from terminal.simulation.crowd import Stage
from terminal.simulation.offbook.blocks import BlockTraders

_SECONDS_PER_REPORT = 600
_SECONDS_PER_REQUEST = 600
_SECONDS_PER_REPORT_TO_A_PERSON = 420
_SECONDS_PER_REQUEST_TO_A_PERSON = 45
_SECONDS_SINCE_AGREEMENT = (60, 600)
_TRIES = 12
_PEACE_AFTER_SILENCE = timedelta(minutes=30)


class Registrars(BlockTraders):
    unsolicited = True

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._peoples_quotes: dict[str, None] = {}
        self.ledger.watch(Quote, self._notice)

    def step(self, seconds: float) -> None:
        if self.happens(seconds, _SECONDS_PER_REPORT) and self.ledger.simulated:
            self._report_to(self.random.choice(sorted(self.ledger.simulated)))
        if self.happens(seconds, _SECONDS_PER_REQUEST) and (
            listing := self.pick_listing(Action.REGISTER_FROM_BEST)
        ):
            self._request(listing, self.random.choice(list(Side)))
        if self.happens(seconds, _SECONDS_PER_REPORT_TO_A_PERSON):
            for firm in list(self.ledger.table(Participant)):
                if firm not in self.ledger.simulated and not self._has_had_a_report(firm):
                    self._report_to(firm)
        if self._peoples_quotes and self.happens(seconds, _SECONDS_PER_REQUEST_TO_A_PERSON):
            self._request_from_a_person()

    def _report_to(self, counterparty: str) -> None:
        for _ in range(_TRIES):
            listing = self.pick_listing(Action.REGISTER)
            if listing and self.may(counterparty, Action.REGISTER, listing):
                self._report(listing, counterparty)
                return

    def _report(self, listing: Listing, counterparty: str) -> None:
        others = counterparties(self.ledger, counterparty, listing)
        if firms := [other.code for other in others if other.code in self.ledger.simulated]:
            side = self.random.choice(list(Side))
            ago = timedelta(seconds=self.random.randint(*_SECONDS_SINCE_AGREEMENT))
            report = RegisterTrade(
                listing.market,
                listing.isin,
                counterparty,
                side,
                self.price_for(listing, side, self.random.uniform(-0.8, 0.2)),
                self.block(listing, "registration"),
                self.ledger.now.replace(microsecond=0) - ago,
            )
            self.stage.venue.submit(self.random.choice(firms), report)

    def _request_from_a_person(self) -> None:
        """Only a quote at the best price is asked, and only its first owner hears."""
        self.stage.venue.publish()
        at_best = []
        for key in self._peoples_quotes:
            if (quote := self.ledger.get(Quote, key)) is None:
                continue
            listing = self.ledger.get(Listing, listing_key(quote.market, quote.isin))
            if listing and (depth := self.ledger.get(Depth, listing.key)):
                for side, shown in ((Side.SELL, quote.bid), (Side.BUY, quote.ask)):
                    if shown and (levels := depth.against(side)) and levels[0][0] == shown.price:
                        at_best.append((quote.firm, listing, side))
        if at_best:
            firm, listing, side = self.random.choice(at_best)
            if not self._is_busy(firm):
                self._request(listing, side)

    def _request(self, listing: Listing, side: Side) -> None:
        if firm := self.pick_firm(Action.REGISTER_FROM_BEST, listing):
            price = self.price_for(listing, side, self.random.uniform(-0.7, 0))
            size = self.block(listing, "registration")
            self.stage.venue.publish()
            self.stage.venue.submit(
                firm, RegisterFromBest(listing.market, listing.isin, side, price, size)
            )

    def _is_busy(self, firm: str) -> bool:
        """One at a time is enough for a person."""
        return any(each.open and firm in each.parties for each in self.ledger.all(Registration))

    def _has_had_a_report(self, firm: str) -> bool:
        """A person who lets one lapse is left alone for a while."""
        since = self.ledger.now - _PEACE_AFTER_SILENCE
        return any(
            each.open or (each.status is RegistrationStatus.LAPSED and each.expires > since)
            for each in self.ledger.all(Registration)
            if each.awaited == firm and not each.from_best
        )

    def _notice(self, quote: Quote) -> None:
        if quote.firm in self.ledger.simulated:
            return
        if quote.status is QuoteStatus.LIVE:
            self._peoples_quotes[quote.key] = None
        else:
            self._peoples_quotes.pop(quote.key, None)
