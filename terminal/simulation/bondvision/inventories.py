"""Simulated dealers' inventory quotes: a panel for each bond, which also makes its mid."""

from collections.abc import Iterator
from dataclasses import dataclass

from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import InventoryLine, InventorySide, ShowInventory
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Phase, Role
from terminal.rules.bondvision.market import BV_CASH
from terminal.simulation.bondvision.floor import BondVisionCrowd, dealer_price, round_size
from terminal.simulation.crowd import Stage

_LIQUID_PANEL, _OTHER_PANEL = 5, 4
_LOOKS_PER_SECOND = 80
_MOST_LOOKS_PER_STEP = 30
_LARGEST_SIZES = (5_000_000, 10_000_000, 10_000_000, 15_000_000, 25_000_000)


@dataclass(slots=True)
class _Stall:
    """One dealer in one bond. Distances are in halves of the bond's interdealer spread."""

    firm: str
    bid_distance: float
    ask_distance: float
    patience: float
    """How far the fair price may drift before it quotes again."""
    largest: int
    quoted_at: float = 0.0


class Inventories(BondVisionCrowd):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._panels: dict[str, list[_Stall]] = {}
        self._round: Iterator[Listing] = iter(())
        self._clients: tuple[str, ...] = ()
        self._looks_due = 0.0

    def refresh(self) -> None:
        self._round = iter(())
        for panel in self._panels.values():
            for stall in panel:
                stall.quoted_at = 0.0
        if self._quoting:
            for listing in self._new_round():
                self._look(listing)

    def step(self, seconds: float) -> None:
        if not self._quoting:
            return
        self._looks_due = min(self._looks_due + seconds * _LOOKS_PER_SECOND, _MOST_LOOKS_PER_STEP)
        while self._looks_due >= 1:
            self._looks_due -= 1
            if listing := next(self._round, None):
                self._look(listing)
            else:
                self._round = self._new_round()

    @property
    def _quoting(self) -> bool:
        return self.phase in (Phase.PRE_MARKET, Phase.OPEN)

    def _new_round(self) -> Iterator[Listing]:
        self._clients = tuple(self.firms(Role.END_USER))
        return iter(self.listings())

    def _look(self, listing: Listing) -> None:
        fair, half = self.stage.prices.price(listing), self.half_spread(listing)
        for stall in self._panel(listing):
            if abs(fair - stall.quoted_at) > stall.patience * half:
                bid = dealer_price(listing, Side.SELL, fair - stall.bid_distance * half)
                ask = dealer_price(listing, Side.BUY, fair + stall.ask_distance * half)
                sides = (InventorySide(price, None, stall.largest) for price in (bid, ask))
                line = InventoryLine(listing.isin, self._clients, *sides)
                if self.act(stall.firm, ShowInventory(BV_CASH, (line,))):
                    stall.quoted_at = fair

    def _panel(self, listing: Listing) -> list[_Stall]:
        """Another firm takes the place of one whose seat a person has taken."""
        panel, simulated = self._panels.get(listing.isin, []), self.ledger.simulated
        if panel and all(stall.firm in simulated for stall in panel):
            return panel
        panel = [stall for stall in panel if stall.firm in simulated]
        taken = {stall.firm for stall in panel}
        free = [firm for firm in self.simulated(Role.DEALER) if firm not in taken]
        wanted = (_LIQUID_PANEL if listing.liquid else _OTHER_PANEL) - len(panel)
        random = self.stage.random
        panel += [
            _Stall(
                firm,
                bid_distance=random.uniform(1.0, 2.0),
                ask_distance=random.uniform(1.0, 2.0),
                patience=random.uniform(0.03, 0.14),
                largest=round_size(listing, random.choice(_LARGEST_SIZES)),
            )
            for firm in random.sample(free, min(wanted, len(free)))
        ]
        self._panels[listing.isin] = panel
        return panel
