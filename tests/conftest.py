import gc
import os
import sys

import pytest
from hypothesis import settings

from tests.scenario import Scenario, first_isin

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Tests start many venues, and each would otherwise compile the whole source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# No test may reach a real venue's database.
os.environ.pop("BESTPAGE_DATABASE", None)

# With every module loaded, collecting as often as Python would takes a fifth of the time.
gc.set_threshold(20_000, 20, 50)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def cluster():
    from tests.postgres import throwaway_cluster

    # Without fsync it still survives a crash of its own, which is all that the tests stage.
    with throwaway_cluster(fsync=False) as running:
        yield running


_last_test = {"used_qt": False}


def pytest_runtest_setup(item):
    """Qt objects that a test left behind crash a later one if its thread collects them."""
    uses_qt = "qapp" in item.fixturenames
    if _last_test["used_qt"] and not uses_qt:
        gc.collect()
    _last_test["used_qt"] = uses_qt


@pytest.fixture
def ebm():
    return Scenario("ebm")


@pytest.fixture
def italy():
    return Scenario("italy-cash", first_isin("BTP"))


@pytest.fixture
def bondvision():
    return Scenario("bv-cash")
