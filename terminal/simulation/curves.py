"""Each issuer's starting yield curve, fitted to published yields."""

from collections import defaultdict
from datetime import date
from math import exp

import QuantLib as ql

from terminal.protocol.bonds import Bond, BondType
from terminal.rules.reference import built_in_bonds, reference_yields

_FITTED_ON = date(2026, 3, 13)
_ANCHOR = "Germany"
_FEWEST_BONDS = 8
_LARGEST_RESIDUAL = 0.04
_BREAKEVEN_INFLATION = 1.85

# Percent over the German curve, for bonds without a curve of their own. Illustrative.
_SPREADS = {
    BondType.DGB: -0.12,
    BondType.SUPRA: 0.30,
    BondType.COVERED: 0.45,
    BondType.CORPORATE: 0.90,
}


class Curves:
    """Fitted to the built-in bonds, whatever a venue lists, so that any bond can be priced."""

    def __init__(self) -> None:
        bonds = [instrument.bond for instrument in built_in_bonds()]
        published = reference_yields()
        by_issuer: defaultdict[str, list[Bond]] = defaultdict(list)
        for bond in bonds:
            if bond.isin in published:
                by_issuer[bond.issuer].append(bond)
        self._weights: dict[str, list[float]] = {}
        self._residuals: dict[str, float] = {}
        for issuer, own in by_issuer.items():
            if len(own) >= _FEWEST_BONDS:
                self._fit(issuer, own, [published[bond.isin] for bond in own])
        self._states = {bond.type: bond.issuer for bond in bonds if bond.issuer in self._weights}
        self._states[BondType.CTZ] = self._states[BondType.BTP]

    def issuer_of(self, bond: Bond) -> str:
        """A BTP is Italy's, however its issuer's name was written."""
        return self._states.get(bond.type, bond.issuer)

    def starting_yield(self, bond: Bond, day: date) -> float:
        """In the bond's own terms: real for a linker, a discount margin for a floater."""
        years = years_between(day, bond.maturity)
        if bond.type is BondType.CCTEU:
            return 0.25 + 0.08 * years
        weights = self._weights.get(self.issuer_of(bond))
        spread = 0.0 if weights else _SPREADS.get(bond.type, 0.5)
        fitted = sum(
            w * s for w, s in zip(weights or self._weights[_ANCHOR], _shapes(years), strict=True)
        )
        if bond.type is BondType.BTPEI:
            spread -= _BREAKEVEN_INFLATION
        return fitted + spread + self._residuals.get(bond.isin, 0.0)

    def _fit(self, issuer: str, bonds: list[Bond], yields: list[float]) -> None:
        """Least squares, with QuantLib's matrices so that a venue need not load numpy."""
        shapes = ql.Matrix([_shapes(years_between(_FITTED_ON, bond.maturity)) for bond in bonds])
        across = ql.transpose(shapes)
        weights = ql.inverse(across * shapes) * (across * ql.Array(yields))
        self._weights[issuer] = list(weights)
        for bond, actual, fitted in zip(bonds, yields, shapes * weights, strict=True):
            # A real bond is a little rich or cheap to its curve, and stays so.
            residual = min(actual - fitted, _LARGEST_RESIDUAL)
            self._residuals[bond.isin] = max(residual, -_LARGEST_RESIDUAL)


def years_between(start: date, end: date) -> float:
    return (end - start).days / 365.25


def _shapes(years: float) -> list[float]:
    """Svensson's level, slope and two humps, with fixed decay. No yield under a year was fitted."""
    years = max(years, 0.5 + years / 2)
    near, far = years / 2.5, years / 18
    slope = (1 - exp(-near)) / near
    return [1, slope, slope - exp(-near), (1 - exp(-far)) / far - exp(-far)]
