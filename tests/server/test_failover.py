import pytest

from tests.failover_run import FailoverRun
from tests.fault_run import OPTIONS

pytestmark = pytest.mark.anyio


async def test_no_confirmed_trade_is_lost_or_doubled_as_the_lead_changes_hands(
    tmp_path, cluster, monkeypatch
):
    """The run checks its own books, and no desk logs in twice. See tests/benchmarks/failover.py."""
    monkeypatch.setattr("terminal.client.http.SILENCE_SECONDS", 2)
    url, options = cluster.empty_database(), (*OPTIONS, "--lease", "1.5")
    run = FailoverRun(tmp_path, 1, cluster, url, options, longest_stall=0.7, longest_life=0.3)
    figures = await run.run([run.freeze, run.restart_database, run.kill])
    assert figures["trades"] >= 4
    events = [each for venue in run.venues for each in venue.events()]
    epochs = [each["epoch"] for each in events if each["event"] == "leading"]
    assert len(set(epochs)) == len(epochs) >= 4
    assert cluster.password not in str(events)
