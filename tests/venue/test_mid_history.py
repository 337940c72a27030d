"""The mids that the venue keeps for charts."""

from tests.hosting import few_bonds
from tests.scenario import Scenario


def test_a_mid_is_kept_exactly_and_at_most_every_half_minute():
    ebm = Scenario(records=few_bonds())
    start = ebm.now.timestamp()
    for at, ask in (("09:00:00", "99.53"), ("09:00:29", "99.55"), ("09:00:30", "99.57")):
        ebm.at(at)
        ebm.quote("MM1", "5m @ 99.50", f"5m @ {ask}")
    history = ebm.venue.mids.history(ebm.listing.key)
    assert (history.times, history.mids) == ([start, start + 30], [99.515, 99.535])
