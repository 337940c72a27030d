from functools import cache

import pytest

from terminal.simulation import fair_prices, practice
from terminal.simulation.bondvision import inventories
from terminal.simulation.repo import dealers
from tests.hosting import anyio_backend, unstarted

__all__ = ["anyio_backend", "unstarted"]

_DAY_PATH, _CURVES = cache(fair_prices.DayPath), cache(fair_prices.Curves)


@pytest.fixture(autouse=True)
def _slow_market(monkeypatch):
    """With a dozen bonds, this is still faster for each than the full market is."""
    monkeypatch.setattr(fair_prices, "DayPath", _DAY_PATH)
    monkeypatch.setattr(fair_prices, "Curves", _CURVES)
    monkeypatch.setattr(practice, "_REQUOTES_PER_SECOND", 4)
    monkeypatch.setattr(practice, "_SECONDS_PER_TRADE", 900)
    monkeypatch.setattr(inventories, "_LOOKS_PER_SECOND", 2)
    monkeypatch.setattr(dealers, "_CONTRACTS_PER_SECOND", 1)
    monkeypatch.setattr(dealers, "_BUSY_BONDS", 0)
