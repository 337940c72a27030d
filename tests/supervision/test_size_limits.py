"""The operator changes the pre-trade size limit during the day (EBM 4.1)."""

from decimal import Decimal

from terminal.protocol.bonds import BondType
from terminal.protocol.supervision.acts import SetThresholds
from tests.repo.scenario import Repo
from tests.scenario import BUND, refused
from tests.supervision.scenario import Supervised

M = 1_000_000


def test_the_narrowest_limit_applies_through_a_restart_until_it_is_removed():
    ebm = Supervised()
    ebm.act(SetThresholds, "ebm", size_limit=50 * M)
    ebm.act(SetThresholds, "ebm", BondType.BUND, size_limit=10 * M)
    assert "size limit 10m" in ebm.notices()[-1]
    ebm.restart()
    ebm.quote("MM1", ask="10m @ 99.54")
    with refused("Ask size 10.5m is above the maximum of 10m"):
        ebm.quote("MM2", ask="10.5m showing 2m @ 99.54")
    ebm.act(SetThresholds, "ebm", isin=BUND, size_limit=3000 * M)
    assert ebm.buy("PT1", "3000m @ 99.54").fills == ["10m @ 99.54"]
    ebm.act(SetThresholds, "ebm", isin=BUND)
    ebm.act(SetThresholds, "ebm", BondType.BUND)
    with refused("Size 51m is above the maximum of 50m"):
        ebm.buy("PT1", "51m @ 99.54")


def test_a_limit_must_leave_room_for_the_minimum_quote():
    with refused("must be at least 20m, the minimum quote"):
        Supervised().act(SetThresholds, "all", size_limit=10 * M)


def test_a_repo_market_takes_a_size_limit_but_no_breaker():
    repo = Repo()
    with refused("it takes only a size limit"):
        repo.send("OPS", SetThresholds("italy-repo", static=Decimal(2), reason="A test"))
    repo.send("OPS", SetThresholds("italy-repo", size_limit=25 * M, reason="A test"))
    with refused("Bid size 30m is above the maximum of 25m"):
        repo.quote("MM1", bid="30m @ 2")
