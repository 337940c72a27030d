"""What each bond is worth in the practice market, and how wide it trades."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from math import exp

from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.directory import Instrument, Listing
from terminal.simulation.benchmarks import benchmarks
from terminal.simulation.curves import Curves, years_between
from terminal.simulation.factors import DayPath, Moves
from terminal.venue.engine import Venue

_PERIPHERY_BETA = {"Italy": 1.0, "Spain": 0.6, "France": 0.5, "Belgium": 0.35, "Germany": 0.0}
_OTHER_BETA = 0.12

# The best bid-offer spread of a ten-year bond, in basis points of yield.
_WIDTH = {
    BondType.BTP: 0.45,
    BondType.BUND: 0.4,
    BondType.OAT: 0.55,
    BondType.BONO: 0.65,
    BondType.BOT: 0.5,
    BondType.BTPEI: 1.6,
    BondType.CCTEU: 1.2,
    BondType.SUPRA: 1.4,
    BondType.COVERED: 2.5,
    BondType.CORPORATE: 3.5,
}
_OTHER_WIDTH = 0.9

_BENCHMARK_ACTIVITY, _BENCHMARK_WIDTH = 6.0, 0.8
_HOME_MARKET_WEIGHT = {"italy-cash": 4.0}


@dataclass(slots=True)
class FairPrice:
    """`sensitivity` is the share of its price that a bond loses per basis point of each move."""

    start: float
    sensitivity: Moves
    spread: float
    activity: float
    """How busy it is beside other bonds."""

    def along(self, path: Iterable[Moves]) -> list[float]:
        start, (to_level, to_slope, to_periphery) = self.start, self.sensitivity
        return [
            start * exp(-level * to_level - slope * to_slope - periphery * to_periphery)
            for level, slope, periphery in path
        ]


class FairPrices:
    def __init__(self, venue: Venue, seed: int) -> None:
        self._venue = venue
        self._seed = seed
        self._curves = Curves()
        self._day = date.min
        self._bonds: dict[str, FairPrice] = {}
        self._benchmarks: set[str] = set()
        self._latest: tuple[datetime | None, Moves] = None, Moves(0, 0, 0)

    def of(self, listing: Listing) -> FairPrice:
        self._follow_day()
        if (fair := self._bonds.get(listing.isin)) is None:
            bond = self._venue.ledger.table(Instrument)[listing.isin].bond
            fair = self._bonds[listing.isin] = self._value(bond, listing)
        return fair

    def busyness(self, listing: Listing) -> float:
        """A listing's weight in the day's orders."""
        return self.of(listing).activity * _HOME_MARKET_WEIGHT.get(listing.market, 1)

    def moves(self, at: datetime) -> Moves:
        self._follow_day()
        return self._path.at(at)

    def price(self, listing: Listing, moves: Moves | None = None) -> float:
        return self.of(listing).along([moves or self._moves_now()])[0]

    def _moves_now(self) -> Moves:
        if (now := self._venue.ledger.now) is not self._latest[0]:
            self._latest = now, self.moves(now)
        return self._latest[1]

    def _follow_day(self) -> None:
        if (day := self._venue.ledger.day) != self._day:
            self._day, self._path = day, DayPath(self._seed, day)
            self._latest = None, self._latest[1]
            self._bonds.clear()
            bonds = [instrument.bond for instrument in self._venue.ledger.all(Instrument)]
            self._benchmarks = benchmarks(bonds, self._curves, day)

    def _value(self, bond: Bond, listing: Listing) -> FairPrice:
        valuation = self._venue.register.valuations.of(listing)
        price = valuation.price_at(self._curves.starting_yield(bond, self._day))
        years = years_between(self._day, bond.maturity)
        floating = bond.type is BondType.CCTEU
        bpv = price * years / 10_000 if floating else valuation.bpv(price) / 100
        rates = 0.0 if floating else bpv / price
        sensitivity = Moves(
            level=rates * (1 - 0.8 * exp(-years / 1.5)),
            slope=rates * (1 - exp(-years / 9) - 0.45) * min(years / 2, 1),
            periphery=bpv
            / price
            * _PERIPHERY_BETA.get(self._curves.issuer_of(bond), _OTHER_BETA)
            * (1 - exp(-years / 3)),
        )
        width = _WIDTH.get(bond.type, _OTHER_WIDTH)
        # Widest in yield at both ends of the curve, and always wider in price further out.
        spread = bpv * width * (0.65 + 0.025 * years + 1.2 / (years + 0.3))
        activity = (0.5 / width) ** 1.5 * (1.0 if years < 12 else 0.5)
        if bond.isin in self._benchmarks:
            spread, activity = spread * _BENCHMARK_WIDTH, activity * _BENCHMARK_ACTIVITY
        return FairPrice(price, sensitivity, spread, activity)
