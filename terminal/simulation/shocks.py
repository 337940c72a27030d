"""Fair prices that a drill or a trainer can push, on top of the seed's own moves."""

from collections.abc import Collection
from datetime import datetime
from math import exp
from typing import NamedTuple

from terminal.protocol.directory import Listing
from terminal.simulation.factors import Moves
from terminal.simulation.fair_prices import FairPrices
from terminal.venue.engine import Venue

_SETTLING_SECONDS = 3


class _Shock(NamedTuple):
    start: datetime
    seconds: float
    bp: float
    isins: Collection[str] | None

    def at(self, when: datetime) -> float:
        """It builds up evenly, and lasts until the end of its day."""
        passed = (when - self.start).total_seconds()
        if passed <= 0 or when.date() != self.start.date():
            return 0.0
        return self.bp * min(1, passed / self.seconds) if self.seconds else self.bp


class ShockedPrices(FairPrices):
    def __init__(self, venue: Venue, seed: int) -> None:
        super().__init__(venue, seed)
        self._ledger = venue.ledger
        self._shocks: list[_Shock] = []

    def shock(self, bp: float, seconds: float, isins: Collection[str] | None = None) -> None:
        """Raises the level of every curve, or the yields of some bonds only."""
        self._shocks = [*self._today(), _Shock(self._ledger.now, seconds, bp, isins)]

    @property
    def shocked_bp(self) -> float:
        return sum(shock.bp for shock in self._today() if shock.isins is None)

    @property
    def in_shock(self) -> bool:
        return any(
            (self._ledger.now - shock.start).total_seconds() < shock.seconds + _SETTLING_SECONDS
            for shock in self._shocks
        )

    def moves(self, at: datetime) -> Moves:
        moves = super().moves(at)
        if not self._shocks:
            return moves
        pushed = sum(shock.at(at) for shock in self._shocks if shock.isins is None)
        return moves._replace(level=moves.level + pushed)

    def price(self, listing: Listing, moves: Moves | None = None) -> float:
        price = super().price(listing, moves)
        for shock in self._shocks:
            if shock.isins and listing.isin in shock.isins:
                price *= exp(-shock.at(self._ledger.now) * self.of(listing).sensitivity.level)
        return price

    def _today(self) -> list[_Shock]:
        return [each for each in self._shocks if each.start.date() == self._ledger.now.date()]
