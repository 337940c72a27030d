"""What a simulated client asks for."""

from terminal.protocol.base import Side
from terminal.protocol.bondvision.rfq import Leg, RfqKind
from terminal.protocol.directory import Listing
from terminal.simulation.bondvision.floor import round_size
from terminal.simulation.crowd import Stage

_MILLIONS = (1, 2, 2.5, 3, 5, 5, 5, 7.5, 10, 10, 15, 20, 25, 50)
_SHORTEST_DAYS = 540
_SIZE_STEP = 100_000


class Enquiries:
    def __init__(self, stage: Stage) -> None:
        self._prices = stage.prices
        self._random = stage.random
        self._valuations = stage.venue.register.valuations

    def legs(self, kind: RfqKind, listings: list[Listing]) -> tuple[Leg, ...]:
        """Mostly in the busiest bonds. The legs of a package are on one curve, weighted by risk."""
        random = self._random
        listings = [each for each in listings if _days(each) > _SHORTEST_DAYS] or listings
        weights = [self._prices.of(listing).activity for listing in listings]
        picked = list(dict.fromkeys(random.choices(listings, weights, k=random.randint(4, 8))))
        side, size = random.choice(list(Side)), random.choice(_MILLIONS) * 1e6
        if kind is RfqKind.LIST:
            return tuple(
                _leg(each, random.choice(list(Side)), random.choice(_MILLIONS[:9]) * 1e6)
                for each in picked
            )
        curve = [each for each in listings if each.bond_type is picked[0].bond_type]
        if kind is RfqKind.OUTRIGHT or len(curve) < 3:
            return (_leg(picked[0], side, size),)
        short, middle, long = sorted(random.sample(curve, 3), key=_days)
        size = min(size, 10e6)
        if kind is RfqKind.SWITCH:
            return self._hedge(middle, long, side.opposite, size), _leg(long, side, size)
        return (
            self._hedge(short, middle, side.opposite, size / 2),
            _leg(middle, side, size),
            self._hedge(long, middle, side.opposite, size / 2),
        )

    def _hedge(self, listing: Listing, against: Listing, side: Side, size: float) -> Leg:
        return _leg(listing, side, size * self._bpv(against) / self._bpv(listing))

    def _bpv(self, listing: Listing) -> float:
        return self._valuations.of(listing).bpv(self._prices.price(listing))


def _leg(listing: Listing, side: Side, size: float) -> Leg:
    return Leg(listing.isin, side, round_size(listing, round(size / _SIZE_STEP) * _SIZE_STEP))


def _days(listing: Listing) -> int:
    return (listing.maturity - listing.settlement_date).days
