from datetime import date
from decimal import Decimal

import pytest

from terminal.client.repo.rates import repo_doubts
from terminal.protocol.repo_rfq.axes import AxeSide, ShowAxe
from terminal.rules.repo.contracts import find_contract
from tests.repo.scenario import M, contract, quote
from tests.repo_rfq.desk import GCM
from tests.scenario import BUND

EIGHT_DAYS = (date(2026, 12, 23), date(2026, 12, 31))


@pytest.mark.parametrize(
    ("asked", "doubt"),
    [
        (contract("GC-IT", "1W"), "100 bp from the mid, 2.000%"),
        (contract("GC-IT", "broken", "classic", *EIGHT_DAYS), "100 bp from the mid, 2.000%"),
        (contract(BUND, "1W"), "110 bp from the axes, -0.100%"),
        (contract("GC-FR", "1W"), "100 bp from GC, 2.000%"),
    ],
)
def test_a_far_rate_is_questioned_on_a_market_with_no_book(gcm, asked, doubt):
    gcm.send("MM3", quote(contract("GC-IT", "1W"), "5m @ 2.01", "5m @ 1.99"))
    gcm.send("MM3", ShowAxe(GCM, contract(BUND, "1M"), ("EU1",), AxeSide(Decimal("-0.1"), 5 * M)))
    listing = find_contract(gcm.ledger, GCM, asked)
    assert repo_doubts(gcm.ledger, listing, Decimal(1), 5 * M) == [f"1% is {doubt}"]
