"""A smooth curve through bonds' yields. It needs numpy, which only a chart may load."""

from collections.abc import Sequence

import numpy as np

_DECAY_YEARS = (0.7, 2.5, 8.0, 25.0)
_LEAST_TO_FIT = 12
_OUTLIER_DEVIATIONS = 2.5


def fitted(years: Sequence[float], yields: Sequence[float], at: Sequence[float]) -> list[float]:
    """A Nelson–Siegel fit with four humps at fixed decays, made again without its outliers.

    A few bonds are only joined by straight lines.
    """
    if len(years) < _LEAST_TO_FIT:
        return list(map(float, np.interp(at, years, yields)))
    shapes, observed = _shapes(years), np.array(yields)
    weights = np.linalg.lstsq(shapes, observed, rcond=None)[0]
    misses = np.abs(shapes @ weights - observed)
    near = misses <= _OUTLIER_DEVIATIONS * np.sqrt(np.mean(misses**2))
    weights = np.linalg.lstsq(shapes[near], observed[near], rcond=None)[0]
    return list(map(float, _shapes(at) @ weights))


def _shapes(years: Sequence[float]) -> "np.ndarray[tuple[int, ...], np.dtype[np.float64]]":
    scaled = np.divide.outer(np.maximum(years, 1e-3), _DECAY_YEARS)
    slopes = -np.expm1(-scaled) / scaled
    return np.column_stack([np.ones(len(years)), slopes[:, 1], slopes - np.exp(-scaled)])
