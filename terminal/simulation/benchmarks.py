"""The bonds that trade most: each state's current 2, 5, 10 and 30-year issue."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from terminal.protocol.bonds import Bond, BondType
from terminal.simulation.curves import Curves, years_between

_TYPES = {BondType(name) for name in ("BTP", "BUND", "OAT", "BONO", "DSL", "OLO", "RFGB", "DGB")}
_LIVES = ((1.5, 2.4), (4.2, 5.6), (8.8, 10.6), (25, 32))


def benchmarks(bonds: Iterable[Bond], curves: Curves, day: date) -> set[str]:
    """The newest bond of each life. With no issue date, a coupon near the yield marks it."""

    def newness(bond: Bond) -> tuple[date, float]:
        off_par = abs(float(bond.coupon) - curves.starting_yield(bond, day))
        return bond.accrual_start or date.min, -off_par

    rivals = defaultdict(list)
    for bond in bonds:
        years = years_between(day, bond.maturity)
        for shortest, longest in _LIVES:
            if bond.type in _TYPES and shortest <= years <= longest:
                rivals[bond.type, shortest].append(bond)
    return {max(group, key=newness).isin for group in rivals.values()}
