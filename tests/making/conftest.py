import pytest

from tests.making.scenario import Maker


@pytest.fixture
def maker(ebm):
    """One row, on and pegged to MM2's market of 99.50 / 99.54."""
    ebm.quote("MM2", "5m @ 99.50", "5m @ 99.54")
    maker = Maker(ebm)
    maker.start()
    return maker
