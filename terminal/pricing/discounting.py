"""Three ways between a rate and a dirty price. Rates are fractions here, not percent.

A rate without a price, or a price without a rate, raises `ArithmeticError`.
"""

from collections.abc import Callable
from itertools import pairwise
from math import exp, expm1, log, log1p
from typing import Protocol

import QuantLib as ql

_ACCURACY = 1e-13
# Closer to −100% than this, a float keeps too few digits of 1 + rate to give the price back.
_LEAST_GROWTH = 1e-6


class Discounting(Protocol):
    def dirty_price(self, rate: float) -> float: ...

    def rate(self, dirty_price: float) -> float: ...

    def modified_duration(self, rate: float) -> float: ...


class Simple:
    """One payment, at simple interest."""

    def __init__(self, amount: float, years: float) -> None:
        self._amount = amount
        self._years = years

    def dirty_price(self, rate: float) -> float:
        return self._amount / _growth(rate, self._years)

    def rate(self, dirty_price: float) -> float:
        rate = (self._amount / dirty_price - 1) / self._years
        _growth(rate, self._years)
        return rate

    def modified_duration(self, rate: float) -> float:
        return self._years / _growth(rate, self._years)


class Compound:
    """Any payments, compounded once a year."""

    def __init__(self, amounts: list[float], years: list[float]) -> None:
        self._flows = [flow for flow in zip(amounts, years, strict=True) if flow[0]]
        self._total = sum(amounts)
        self._mean_years = sum([amount * time for amount, time in self._flows]) / self._total

    def dirty_price(self, rate: float) -> float:
        _growth(rate, 1)
        return self._value(log1p(rate))

    def rate(self, dirty_price: float) -> float:
        # The log of the price is nearly straight in the continuous rate, so few steps are needed.
        # Paying everything at the mean time gives a floor for that rate; paying it all on the
        # first date, or the last if the rate is negative, gives a ceiling.
        gain = log(self._total) - log(dirty_price)
        floor = gain / self._mean_years
        ceiling = gain / self._flows[0 if gain > 0 else -1][1]
        rate = expm1(_solve(self._value, dirty_price, floor - 1e-6, floor, ceiling + 1e-6))
        _growth(rate, 1)
        return rate

    def modified_duration(self, rate: float) -> float:
        continuous = log1p(rate)
        weighted = sum([time * amount * exp(-continuous * time) for amount, time in self._flows])
        return weighted / self._value(continuous) / _growth(rate, 1)

    def _value(self, continuous: float) -> float:
        return sum([amount * exp(-continuous * time) for amount, time in self._flows])


class Periodic:
    """A floater's payments: simple interest within each period, compounded at its end."""

    def __init__(self, amounts: list[float], years: list[float]) -> None:
        lengths = [end - start for start, end in pairwise([0.0, *years])]
        self._periods = list(zip(amounts, lengths, strict=True))

    def dirty_price(self, rate: float) -> float:
        value = 0.0
        for amount, length in reversed(self._periods):
            value = (value + amount) / _growth(rate, length)
        return value

    def rate(self, dirty_price: float) -> float:
        # Down to −95%, which a long first period of nearly a year still survives.
        return expm1(_solve(lambda x: self.dirty_price(expm1(x)), dirty_price, -3.0, 0.02, 9.0))

    def modified_duration(self, rate: float) -> float:
        discount, duration, weighted = 1.0, 0.0, 0.0
        for amount, length in self._periods:
            growth = _growth(rate, length)
            discount /= growth
            duration += length / growth
            weighted += amount * discount * duration
        return weighted / self.dirty_price(rate)


def _growth(rate: float, years: float) -> float:
    growth = 1 + rate * years
    if growth < _LEAST_GROWTH:
        raise ArithmeticError
    return growth


def _solve(
    value: Callable[[float], float], target: float, low: float, guess: float, high: float
) -> float:
    log_target = log(target)

    def error(x: float) -> float:
        return log(value(x) or 1e-300) - log_target

    try:
        # A solver holds state, so each call has its own.
        return float(ql.Brent().solve(error, _ACCURACY, guess, low, high))
    except RuntimeError as failure:
        raise ArithmeticError from failure
