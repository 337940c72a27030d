"""Simulated dealers: each has its own speed and keenness, and none answers everything."""

from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial
from math import log1p
from random import Random
from typing import NamedTuple

from terminal.protocol.bondvision.inventory import AnswerExecutableOrder, ExecutableOrder
from terminal.protocol.bondvision.rfq import (
    Acceptance,
    AnswerRfq,
    ConfirmQuote,
    PassRfq,
    Reply,
    Rfq,
    RfqKind,
    RfqPhase,
)
from terminal.protocol.directory import Listing
from terminal.rules.bondvision.competition import quote_of
from terminal.rules.supervision.stoppages import stoppage
from terminal.simulation.bondvision.floor import BondVisionCrowd, dealer_price
from terminal.simulation.crowd import Stage

# Chances: of passing, of leaving out one line of a list, of letting a quote lapse at each
# refresh, and of ignoring or turning down a client's firm offer at a price that is still good.
_PASSES, _SKIPS_LINE, _LETS_LAPSE, _IGNORES, _TURNS_DOWN = 0.06, 0.1, 0.08, 0.04, 0.06
_PACKAGE_DISCOUNT = 0.6
_ROUND_LOT = 10_000_000


class Character(NamedTuple):
    seconds: float
    """To price one bond."""
    margin: float
    """In halves of the bond's interdealer spread."""
    silence: float


@cache
def character(firm: str) -> Character:
    """The same in every practice market, so that ranking dealers by their past pays."""
    random = Random(firm)
    return Character(random.uniform(0.8, 5), random.uniform(0.6, 1.3), random.uniform(0.02, 0.2))


class Dealers(BondVisionCrowd):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.ledger.watch(Rfq, self._asked)
        self.ledger.watch(Acceptance, self._accepted)
        self.ledger.watch(ExecutableOrder, self._ordered)

    def _asked(self, rfq: Rfq) -> None:
        if rfq.phase is not RfqPhase.COLLECTION or rfq.at != self.ledger.now:
            return
        random = self.stage.random
        for dealer in rfq.dealers:
            seconds, margin, silence = character(dealer)
            if dealer not in self.ledger.simulated or random.random() < silence:
                continue
            margins = [max(0.05, random.gauss(margin, 0.3)) for _ in rfq.legs]
            if rfq.kind is RfqKind.LIST:
                margins = [0 if random.random() < _SKIPS_LINE else each for each in margins]
            elif len(margins) > 1:
                margins = [each * _PACKAGE_DISCOUNT for each in margins]
            answer = partial(self._quote, rfq.rfq_id, dealer, margins)
            if random.random() < _PASSES or not any(margins):
                self.later(1, 4, partial(self.act, dealer, PassRfq(rfq.rfq_id)))
            else:
                seconds *= len(rfq.legs) ** 0.3
                self.later(0.6 * seconds, 1.4 * seconds, answer)

    def _quote(self, rfq_id: str, dealer: str, margins: list[float]) -> None:
        """A margin of zero leaves the line out. It stands still once the client is executing."""
        if (rfq := self.open_rfq(rfq_id)) is None or rfq.phase is RfqPhase.EXTENDED:
            return
        old = quote_of(self.ledger, rfq, dealer)
        prices = tuple(self._price(rfq, index, margin) for index, margin in enumerate(margins))
        if old and rfq.phase is RfqPhase.EXECUTION:
            prices = old.prices
        self.act(dealer, AnswerRfq(rfq_id, prices))
        if self.stage.random.random() > _LETS_LAPSE:
            self.later(8, 20, partial(self._quote, rfq_id, dealer, margins))

    def _price(self, rfq: Rfq, index: int, margin: float) -> Decimal | None:
        leg = rfq.legs[index]
        listing = self.listing(leg.isin)
        if listing is None or not margin or stoppage(self.ledger, listing):
            return None
        distance = margin * (0.8 + 0.5 * log1p(leg.size / _ROUND_LOT)) * self.half_spread(listing)
        fair = self.stage.prices.price(listing) + self._carry(listing, rfq)
        return dealer_price(listing, leg.side, fair + leg.side.sign * distance)

    def _carry(self, listing: Listing, rfq: Rfq) -> float:
        """The change of price that keeps the yield the same on the chosen settlement date."""
        if rfq.settlement_date == listing.settlement_date:
            return 0.0
        valuations, fair = self.stage.venue.register.valuations, self.stage.prices.price(listing)
        chosen = valuations.on(listing.isin, rfq.settlement_date)
        return chosen.price_at(valuations.of(listing).yield_at(fair)) - fair

    def _accepted(self, acceptance: Acceptance) -> None:
        def decide() -> None:
            if rfq := self.open_rfq(acceptance.rfq_id):
                priced = zip(rfq.of_lot(acceptance.lot, rfq.legs), acceptance.prices, strict=True)
                earned = sum(self.cost(leg.isin, leg.side, price) for leg, price in priced)
                self.act(acceptance.dealer, ConfirmQuote(acceptance.key, self._takes(earned)))

        self._think_over(acceptance, decide)

    def _ordered(self, order: ExecutableOrder) -> None:
        def decide() -> None:
            takes = self._takes(self.cost(order.isin, order.side, order.price))
            self.act(order.dealer, AnswerExecutableOrder(order.key, takes))

        self._think_over(order, decide)

    def _think_over(self, offer: Acceptance | ExecutableOrder, decide: Callable[[], None]) -> None:
        mine = offer.status is Reply.PENDING and offer.dealer in self.ledger.simulated
        if mine and self.stage.random.random() > _IGNORES:
            self.later(0.5, 0.5 + character(offer.dealer).seconds * 0.6, decide)

    def _takes(self, earned: float) -> bool:
        return earned > -0.5 and self.stage.random.random() > _TURNS_DOWN
