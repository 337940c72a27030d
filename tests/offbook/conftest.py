import pytest

from tests.offbook.scenario import OffBook
from tests.scenario import first_isin


def quoted(market, isin):
    scenario = OffBook(market, isin)
    scenario.quote("MM1", bid="10m @ 99.50", ask="10m @ 99.54")
    return scenario


@pytest.fixture
def ebm():
    """MM1 makes 99.50 / 99.54 in a liquid bond, whose large-in-scale threshold is 6m."""
    return quoted("ebm", first_isin("BUND"))


@pytest.fixture
def italy():
    return quoted("italy-cash", first_isin("BTP"))


@pytest.fixture
def illiquid():
    return quoted("ebm", first_isin("BTPEI"))


@pytest.fixture
def bondvision():
    return OffBook("bv-cash")
