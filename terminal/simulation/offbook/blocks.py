"""What the firms that trade off the book have in common: they deal in blocks, near fair value."""

from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import partial
from itertools import accumulate

from terminal.protocol.base import Side
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Action, Rulebook
from terminal.rules.offbook.large_in_scale import Facility, least_size
from terminal.rules.permissions import permit, refusal_of
from terminal.rules.terms import on_tick
from terminal.simulation.crowd import Crowd, Stage

_BLOCKS = (10_000_000, 10_000_000, 15_000_000, 20_000_000, 25_000_000, 50_000_000)
_KRONER_BLOCK = 8


class BlockTraders(Crowd):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.random = stage.random
        self._day = date.min
        self._choices: dict[Action, tuple[list[Listing], list[float]]] = {}

    def happens(self, seconds: float, once_in_seconds: float) -> bool:
        return self.random.random() < seconds / once_in_seconds

    def pick_listing(self, action: Action) -> Listing | None:
        """Busy bonds come up most."""
        if self._day != self.ledger.day:
            self._day = self.ledger.day
            self._choices.clear()
        if action not in self._choices:
            markets = {book.market for book in self.ledger.all(Rulebook) if book.offers(action)}
            offered = [each for each in self.ledger.all(Listing) if each.market in markets]
            weights = accumulate(map(self.stage.prices.busyness, offered))
            self._choices[action] = offered, list(weights)
        listings, cumulative = self._choices[action]
        return self.random.choices(listings, cum_weights=cumulative)[0] if listings else None

    def may(self, firm: str, action: Action, listing: Listing) -> bool:
        asked = (firm, action, listing.market, listing.isin)
        return refusal_of(partial(permit, self.ledger, *asked)) is None

    def pick_firm(self, action: Action, listing: Listing, but: str = "") -> str | None:
        simulated = self.ledger.simulated
        firms = [code for code in self.ledger.table(Participant) if code in simulated]
        self.random.shuffle(firms)
        return next(
            (code for code in firms if code != but and self.may(code, action, listing)), None
        )

    def block(self, listing: Listing, facility: Facility, at_least: int = 0) -> int:
        wanted = self.random.choice(_BLOCKS) * (_KRONER_BLOCK if listing.currency == "DKK" else 1)
        return self.valid_size(listing, facility, max(wanted, at_least))

    def valid_size(self, listing: Listing, facility: Facility, wanted: int) -> int:
        least, increment = least_size(self.ledger, listing, facility), listing.sizes.increment
        return least + max(0, wanted - least) // increment * increment

    def spread(self, listing: Listing) -> float:
        return max(self.stage.prices.of(listing).spread, float(listing.tick))

    def edge(self, listing: Listing, side: Side, price: Decimal) -> float:
        """What a firm on `side` gains at that price, in bid-offer spreads."""
        gain = (self.stage.prices.price(listing) - float(price)) * side.sign
        return gain / self.spread(listing)

    def price_for(self, listing: Listing, side: Side, edge: float) -> Decimal:
        """The nearest price that leaves a firm on `side` at least that edge."""
        price = self.stage.prices.price(listing) - side.sign * edge * self.spread(listing)
        rounding = ROUND_FLOOR if side is Side.BUY else ROUND_CEILING
        return on_tick(Decimal(price), listing.tick, rounding)
