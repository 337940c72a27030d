"""What simulated dealers and clients all need to know about BondVision."""

from collections.abc import Callable
from decimal import Decimal
from math import ceil, floor

from terminal.protocol.base import Command, Side, listing_key
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Phase, Role
from terminal.rules.bondvision.market import BV_CASH
from terminal.simulation.crowd import Crowd


class BondVisionCrowd(Crowd):
    @property
    def phase(self) -> Phase:
        status = self.ledger.get(MarketStatus, BV_CASH)
        return status.phase if status else Phase.CLOSED

    def firms(self, role: Role) -> list[str]:
        return [firm.code for firm in self.ledger.all(Participant) if firm.role(BV_CASH) is role]

    def simulated(self, role: Role) -> list[str]:
        return [firm for firm in self.firms(role) if firm in self.ledger.simulated]

    def listings(self) -> list[Listing]:
        return [listing for listing in self.ledger.all(Listing) if listing.market == BV_CASH]

    def listing(self, isin: str) -> Listing | None:
        return self.ledger.get(Listing, listing_key(BV_CASH, isin))

    def cost(self, isin: str, side: Side, price: Decimal) -> float:
        """What a client on `side` pays over the fair price, in halves of the bond's spread."""
        if (listing := self.listing(isin)) is None:
            return 0.0
        return (
            (float(price) - self.stage.prices.price(listing))
            * side.sign
            / self.half_spread(listing)
        )

    def half_spread(self, listing: Listing) -> float:
        return max(self.stage.prices.of(listing).spread / 2, float(listing.tick))

    def act(self, firm: str, command: Command) -> bool:
        """Returns whether it was done. A person may have taken the seat since it was planned."""
        return firm in self.ledger.simulated and not self.stage.venue.submit(firm, command)

    def later(self, soonest: float, latest: float, act: Callable[[], object]) -> None:
        self.stage.agenda.after(self.stage.random.uniform(soonest, latest), act)

    def open_rfq(self, rfq_id: str) -> Rfq | None:
        rfq = self.ledger.get(Rfq, rfq_id)
        return rfq if rfq and rfq.is_open else None


def dealer_price(listing: Listing, side: Side, price: float) -> Decimal:
    """On the tick, rounded against a client on `side`."""
    ticks = price / float(listing.tick)
    return (ceil(ticks) if side is Side.BUY else floor(ticks)) * listing.tick


def round_size(listing: Listing, wanted: float) -> int:
    sizes = listing.sizes
    steps = max(0, round((min(wanted, sizes.maximum) - sizes.min_trade) / sizes.increment))
    return sizes.min_trade + steps * sizes.increment
