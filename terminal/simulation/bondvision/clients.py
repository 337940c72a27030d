"""Simulated end users. They deal only where a person is a dealer, so the journal stays small."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import cycle

from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import InventoryQuote, SendExecutableOrder
from terminal.protocol.bondvision.rfq import (
    AcceptQuote,
    CancelRfq,
    ExtendExecution,
    RequestQuotes,
    Rfq,
    RfqKind,
    RfqPhase,
    StartExecution,
)
from terminal.protocol.rulebook import Phase, Role
from terminal.rules.bondvision import competition
from terminal.rules.bondvision.market import BV_CASH, rfq_rules
from terminal.rules.bondvision.requests import LEG_COUNTS
from terminal.simulation.bondvision.enquiries import Enquiries
from terminal.simulation.bondvision.floor import BondVisionCrowd, round_size
from terminal.simulation.crowd import Stage

_KINDS = (
    *(RfqKind.OUTRIGHT, RfqKind.SWITCH, RfqKind.OUTRIGHT, RfqKind.LIST),
    *(RfqKind.OUTRIGHT, RfqKind.BUTTERFLY, RfqKind.OUTRIGHT, RfqKind.OUTRIGHT),
)
_FIRST_REQUEST_SECONDS = 1.0
_SECONDS_BETWEEN_REQUESTS = (10, 26)
_SECONDS_BETWEEN_LOOKS = (8, 20)
_CANCELS, _EXTENDS = 0.1, 0.15
_PATIENCE = (0.45, 0.75)
"""The share of an RFQ's life for which a client waits for a person's price."""
_DEAREST = 4.0
"""The most that a client pays over the fair price, in halves of the interdealer spread."""


class Clients(BondVisionCrowd):
    unsolicited = True

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._enquiries = Enquiries(stage)
        self._kinds: defaultdict[str, Iterator[RfqKind]] = defaultdict(lambda: cycle(_KINDS))
        self._request_in: dict[str, float] = {}
        self._look_in = 0.0
        self._peoples_quotes: dict[str, None] = {}
        self.ledger.watch(InventoryQuote, self._notice)

    def step(self, seconds: float) -> None:
        if self.phase is not Phase.OPEN:
            return
        random = self.stage.random
        for dealer in self.firms(Role.DEALER):
            if dealer not in self.ledger.simulated:
                wait = self._request_in.get(dealer, _FIRST_REQUEST_SECONDS) - seconds
                if wait <= 0:
                    wait = random.uniform(*_SECONDS_BETWEEN_REQUESTS) if self._ask(dealer) else 1
                self._request_in[dealer] = wait
        self._look_in -= seconds
        if self._look_in <= 0:
            self._look_in = random.uniform(*_SECONDS_BETWEEN_LOOKS)
            self._look_at_inventory()

    def rush(self, dealer: str, count: int, seconds: float) -> None:
        """That many requests, evenly spread. The first is an outright, and the others vary."""
        self._kinds.pop(dealer, None)
        for number in range(count):
            self.stage.agenda.after(seconds * number / count, partial(self._insist, dealer))

    def _insist(self, dealer: str) -> None:
        """A request may be refused, for a halted bond say."""
        any(self._ask(dealer) for _ in range(5))

    def _ask(self, person: str) -> bool:
        random, clients, listings = (
            self.stage.random,
            self.simulated(Role.END_USER),
            self.listings(),
        )
        if not (clients and listings):
            return False
        kind = next(self._kinds[person])
        legs = self._enquiries.legs(kind, listings)
        if len(legs) < LEG_COUNTS.get(kind, 1):
            kind = RfqKind.OUTRIGHT
        rivals = self.simulated(Role.DEALER)
        most = min(len(rivals), rfq_rules(self.ledger, BV_CASH).max_dealers - 1)
        dealers = (person, *random.sample(rivals, min(most, random.randint(2, 4))))
        if not self.act(random.choice(clients), RequestQuotes(BV_CASH, kind, legs, dealers)):
            return False
        rfq = next(reversed(self.ledger.table(Rfq).values()))
        self.later(5, 8, partial(self._consider, rfq.rfq_id, person, random.uniform(*_PATIENCE)))
        return True

    def _consider(self, rfq_id: str, person: str, patience: float) -> None:
        if (rfq := self.open_rfq(rfq_id)) is None:
            return
        impatient = self.ledger.now > rfq.at + (rfq.expires - rfq.at) * patience
        if impatient or competition.quote_of(self.ledger, rfq, person):
            self.later(2, 5, partial(self._execute, rfq.client, rfq_id))
        else:
            self.later(1, 2, partial(self._consider, rfq_id, person, patience))

    def _execute(self, client: str, rfq_id: str) -> None:
        luck = self.stage.random.random()
        if luck < _CANCELS or not self.act(client, StartExecution(rfq_id)):
            self.act(client, CancelRfq(rfq_id))
        elif luck < _CANCELS + _EXTENDS:
            self.later(2, 4, partial(self.act, client, ExtendExecution(rfq_id)))
            self.later(5, 7, partial(self._accept, rfq_id, ()))
        else:
            self.later(1, 3, partial(self._accept, rfq_id, ()))

    def _accept(self, rfq_id: str, tried: tuple[tuple[int, str], ...]) -> None:
        """After an extension, a dealer that does not confirm sends the client to the next best."""
        if (rfq := self.open_rfq(rfq_id)) is None:
            return
        waiting = {each.lot for each in competition.pending_acceptances(self.ledger, rfq)}
        for lot in competition.open_lots(self.ledger, rfq):
            quotes = competition.competing(self.ledger, rfq, lot)
            best = next((each for each in quotes if (lot, each.dealer) not in tried), None)
            if lot not in waiting and best and best.quote and self._bearable(rfq, lot, best):
                tried += ((lot, best.dealer),)
                waiting.add(lot)
                self.act(rfq.client, AcceptQuote(rfq_id, best.dealer, best.quote.version, lot))
        if waiting and rfq.phase is RfqPhase.EXTENDED:
            self.later(2, 3, partial(self._accept, rfq_id, tried))
        else:
            self.act(rfq.client, CancelRfq(rfq_id))

    def _bearable(self, rfq: Rfq, lot: int, best: competition.Standing) -> bool:
        priced = zip(rfq.of_lot(lot, rfq.legs), best.prices, strict=True)
        costs = [self.cost(leg.isin, leg.side, price) for leg, price in priced]
        return sum(costs) <= _DEAREST * len(costs)

    def _notice(self, quote: InventoryQuote) -> None:
        if quote.dealer not in self.ledger.simulated:
            self._peoples_quotes[quote.key] = None

    def _look_at_inventory(self) -> None:
        """The keener the best of a few prices, the likelier an order on it."""
        random, clients = self.stage.random, self.simulated(Role.END_USER)
        quotes = filter(None, map(self.ledger.table(InventoryQuote).get, self._peoples_quotes))
        choices = [
            (quote, client, side, shown)
            for quote in quotes
            for client in clients
            for side in Side
            if quote.is_for(client) and (shown := quote.against(side))
        ]
        if not choices:
            return
        quote, client, side, shown = min(
            random.choices(choices, k=3),
            key=lambda choice: self.cost(choice[0].isin, choice[2], choice[3].price),
        )
        listing = self.listing(quote.isin)
        if listing and random.random() < 0.9 - self.cost(quote.isin, side, shown.price) / 6:
            size = round_size(listing, random.choice((1, 1, 2, 3, 5)) * 1e6)
            size = min(max(size, shown.min_size or 0), shown.max_size or listing.sizes.maximum)
            order = SendExecutableOrder(BV_CASH, quote.isin, quote.dealer, side, shown.price, size)
            self.act(client, order)
