"""The hub, which hands out every firm's share at once."""

import pytest

from terminal.protocol.directory import Participant
from terminal.protocol.wire import encode
from terminal.server.hub import Hub
from terminal.server.identity import Identity
from terminal.venue.audience import share
from tests.hosting import buy, few_bonds, quote
from tests.scenario import Scenario


@pytest.fixture
def ebm():
    return Scenario(records=few_bonds())


def test_each_feed_gets_exactly_its_firms_share(ebm):
    hub, firms = Hub(ebm.ledger), ("MM1", "PT1", "PT2", "OPS")
    feeds = {firm: hub.open(Identity(firm, firm)) for firm in firms}
    for firm, command in (("MM1", quote(ask="9m showing 3m @ 99.54")), ("PT1", buy())):
        assert not ebm.venue.submit(firm, command)
    hub.deliver(postings := ebm.venue.drain())
    for firm, feed in feeds.items():
        viewer = ebm.ledger.get(Participant, firm)
        due = [seen for posting in postings if (seen := share(posting, viewer))]
        assert sorted(map(encode, feed.take())) == sorted(map(encode, due))
        assert hub.number(firm) == sum(not record.conflated for record in due)


def test_news_gathers_for_longer_as_the_crowd_grows_but_never_for_one_terminal(ebm):
    hub, pauses = Hub(ebm.ledger), []
    for _ in range(1000):
        hub.open(Identity("PT1", "PT1"))
        pauses.append(hub.pause_seconds)
    assert pauses[0] == 0 < pauses[99] < 0.05
    assert max(pauses) == 0.25
    for feed in hub.feeds()[1:]:
        hub.close(feed)
    assert hub.pause_seconds == 0
