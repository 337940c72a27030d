import pytest

from tests.fault_run import FaultRun

pytestmark = pytest.mark.anyio


async def test_no_confirmed_trade_is_lost_or_doubled_when_the_venue_is_killed(tmp_path):
    """The run checks its own books. tests/benchmarks/kills.py is the long version."""
    run = FaultRun(tmp_path / "venue", seed=1, longest_stall=0.7, longest_life=0.7)
    figures = await run.run([run.kill] * 2)
    assert figures["kills"] == 2
    assert figures["trades"] >= 2
