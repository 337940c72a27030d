"""The random moves that all curves share: a function of the seed and the time alone.

So the same seed gives the same market, and a restarted venue carries on where it was.
"""

from datetime import date, datetime, time
from functools import lru_cache
from itertools import accumulate
from math import sqrt
from random import Random
from typing import NamedTuple

from terminal.rules.phases import rome_time

_DAY_STARTS = time(7)
_STEP_SECONDS = 10
_STEPS = 12 * 3600 // _STEP_SECONDS
_MEMORY_DAYS = 40
_PERSISTENCE = 0.93


class Moves(NamedTuple):
    """Basis points from the starting curves."""

    level: float
    slope: float
    periphery: float


_DAILY_VOLATILITY = Moves(level=4.0, slope=2.0, periphery=1.8)


class DayPath:
    def __init__(self, seed: int, day: date) -> None:
        self._start = rome_time(day, _DAY_STARTS)
        self._paths = [
            _bridge(seed, factor, day.toordinal()) for factor in range(len(Moves._fields))
        ]

    def at(self, when: datetime) -> Moves:
        position = min(max((when - self._start).total_seconds() / _STEP_SECONDS, 0), _STEPS - 1)
        step = int(position)
        part = position - step
        return Moves(*[path[step] + (path[step + 1] - path[step]) * part for path in self._paths])


def _bridge(seed: int, factor: int, day: int) -> list[float]:
    """A random walk from this day's opening level to the next day's."""
    random = Random(f"{seed}/{factor}/{day}/path")
    step = _DAILY_VOLATILITY[factor] / sqrt(_STEPS)
    walk = [0.0, *accumulate(random.gauss(0, step) for _ in range(_STEPS))]
    start = _opening(seed, factor, day)
    drift = (_opening(seed, factor, day + 1) - start - walk[-1]) / _STEPS
    return [start + value + drift * index for index, value in enumerate(walk)]


def _opening(seed: int, factor: int, day: int) -> float:
    """Old shocks fade, so yields wander without leaving a believable range."""
    shocks = (_shock(seed, factor, day - age) * _PERSISTENCE**age for age in range(_MEMORY_DAYS))
    return _DAILY_VOLATILITY[factor] * sum(shocks)


@lru_cache(maxsize=1024)
def _shock(seed: int, factor: int, day: int) -> float:
    return Random(f"{seed}/{factor}/{day}").gauss(0, 1)
