import os
import sys

import pytest
from hypothesis import settings

from tests.scenario import Scenario, first_isin

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# Tests start many venues, and each would otherwise compile the whole source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture
def ebm():
    return Scenario("ebm")


@pytest.fixture
def italy():
    return Scenario("italy-cash", first_isin("BTP"))


@pytest.fixture
def bondvision():
    return Scenario("bv-cash")
