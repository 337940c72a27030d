"""Simulated interest at the mid. Unlike a real firm, it knows where a person is looking."""

from functools import partial

from terminal.protocol.base import Side, listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.mid_price import (
    CancelMidOrder,
    MidOrder,
    MidOrderStatus,
    SendMidOrder,
)
from terminal.protocol.rulebook import Action
from terminal.simulation.crowd import Stage
from terminal.simulation.offbook.blocks import BlockTraders

_STANDING_ORDERS = 40
_SECONDS_PER_TOP_UP = 1
_LIFE_SECONDS = (300, 1200)
_CHANCE_OF_BEING_MET = 0.15
_SECONDS_UNTIL_MET = (30, 240)
_SECONDS_UNTIL_A_PERSON_IS_MET = (4, 15)
_SECONDS_UNTIL_ANOTHER_LOOK = (20, 60)
_LIMIT_IN_SPREADS = 3
_APPETITE_IN_BLOCKS = 10


class MidInterest(BlockTraders):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._standing: dict[str, MidOrder] = {}
        self._followed: set[str] = set()
        """People's orders that somebody already means to meet."""
        self.ledger.watch(MidOrder, self._notice)

    def step(self, seconds: float) -> None:
        if (
            len(self._standing) < _STANDING_ORDERS
            and self.happens(seconds, _SECONDS_PER_TOP_UP)
            and (listing := self.pick_listing(Action.MID_FILL_AND_STORE))
        ):
            self._store(listing, self.random.choice(list(Side)), self.block(listing, "mid_price"))

    def _notice(self, order: MidOrder) -> None:
        if order.firm not in self.ledger.simulated:
            self._standing.pop(order.key, None)
            wanting = order.status in (MidOrderStatus.STORED, MidOrderStatus.KILLED)
            if wanting and order.key not in self._followed:
                self._followed.add(order.key)
                self._later(_SECONDS_UNTIL_A_PERSON_IS_MET, partial(self._meet_person, order.key))
        elif order.status is not MidOrderStatus.STORED:
            self._standing.pop(order.key, None)
        elif self._standing.setdefault(order.key, order) is order:
            self._later(_LIFE_SECONDS, partial(self._cancel, order))
            if self.random.random() < _CHANCE_OF_BEING_MET:
                self._later(_SECONDS_UNTIL_MET, partial(self._meet_firm, order.key))

    def _meet_person(self, order_id: str) -> None:
        """After a fill-or-kill finds nothing, interest arrives for the next one to find."""
        order = self.ledger.get(MidOrder, order_id)
        if order and order.status is MidOrderStatus.STORED:
            self._meet(order, order.min_execution)
            self._later(_SECONDS_UNTIL_ANOTHER_LOOK, partial(self._meet_person, order_id))
            return
        self._followed.discard(order_id)
        if order and order.status is MidOrderStatus.KILLED:
            self._meet(order, order.size)

    def _meet_firm(self, order_id: str) -> None:
        if order_id in self._standing:
            order = self.ledger.table(MidOrder)[order_id]
            self._meet(order, order.left)

    def _meet(self, order: MidOrder, at_least: int) -> None:
        if (listing := self.ledger.get(Listing, listing_key(order.market, order.isin))) is None:
            return
        size = self.block(listing, "mid_price")
        if at_least > _APPETITE_IN_BLOCKS * size:
            return
        if order.left - size < order.min_execution:
            # It takes the lot, rather than leave a remainder too small to trade.
            at_least = order.left
        orders = self.ledger.table(MidOrder)
        here = [
            each
            for each in map(orders.get, self._standing)
            if each and (each.market, each.isin) == (order.market, order.isin) and each is not order
            if self.edge(listing, each.side, each.price) < 0
        ]
        if not any(each.side is not order.side and each.left >= at_least for each in here):
            queue_ahead = sum(each.left for each in here if each.side is order.side)
            size = self.valid_size(listing, "mid_price", queue_ahead + max(size, at_least))
            self._store(listing, order.side.opposite, size, but=order.firm)

    def _store(self, listing: Listing, side: Side, size: int, but: str = "") -> None:
        if firm := self.pick_firm(Action.MID_FILL_AND_STORE, listing, but):
            limit = self.price_for(listing, side, -_LIMIT_IN_SPREADS)
            order = SendMidOrder(listing.market, listing.isin, side, limit, size)
            self.stage.venue.submit(firm, order)

    def _cancel(self, order: MidOrder) -> None:
        if order.key in self._standing and order.firm in self.ledger.simulated:
            self.stage.venue.submit(order.firm, CancelMidOrder(order.key))

    def _later(self, seconds: tuple[int, int], act: partial[None]) -> None:
        self.stage.agenda.after(self.random.uniform(*seconds), act)
