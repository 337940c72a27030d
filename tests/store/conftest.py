from datetime import date

import pytest

from tests.hosting import few_bonds
from tests.scenario import Scenario


@pytest.fixture(scope="session")
def two_days():
    ebm = Scenario(records=few_bonds())
    for day in (date(2026, 12, 21), date(2026, 12, 22)):
        ebm.at("09:00", day)
        ebm.quote("MM1", ask="9m @ 99.54")
        ebm.buy("PT1", "1m @ 99.54")
        ebm.buy("PT2", "2m @ 99.54")
    return ebm
