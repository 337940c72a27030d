import pytest

from tests.scenario import first_isin
from tests.supervision.scenario import Supervised


@pytest.fixture
def ebm():
    return Supervised("ebm")


@pytest.fixture
def italy():
    return Supervised("italy-cash", first_isin("BTP"))


@pytest.fixture
def belgium():
    return Supervised("belgium", first_isin("OLO"))


@pytest.fixture
def bondvision():
    return Supervised("bv-cash")
