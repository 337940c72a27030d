"""When a trade is published, and that nothing tells of it sooner (EBM 6.4, BV 6.1)."""

from datetime import date, time

import pytest

from terminal.protocol.base import Side
from terminal.protocol.directory import Participant
from terminal.protocol.offbook.registration import AcceptRegistration, RegisterTrade, Registration
from terminal.protocol.supervision import acts
from terminal.protocol.trades import Print
from terminal.protocol.wire import encode
from terminal.rules.phases import rome_time
from terminal.rules.publication.deferrals import publication_words
from terminal.venue.audience import snapshot
from tests.scenario import BUND, first_isin, terms
from tests.supervision.scenario import Supervised, with_bonds
from tests.venue.bondvision.dealing import BONDS, Dealing

COVERED = first_isin("COVERED", date(2030, 1, 1))
WEDNESDAY = date(2026, 12, 23)


@pytest.fixture
def illiquid():
    return Supervised("ebm", COVERED)


@pytest.fixture
def bondvision():
    return Dealing(records=with_bonds(COVERED, *BONDS.values()))


def register(venue, text):
    deal = terms(text)
    report = RegisterTrade("ebm", venue.isin, "MM1", Side.BUY, deal.price, deal.size, venue.now)
    registration = venue.send("PT1", report).last(Registration)
    return venue.send("MM1", AcceptRegistration(registration.key, 1)).trades[0]


def outside(venue, *parties):
    """All that any other member, or the public, has been or would be told."""
    firms = [f for f in venue.ledger.all(Participant) if not f.operator and f.code not in parties]
    told = [(venue.heard[firm.code], list(snapshot(venue.ledger, firm))) for firm in firms]
    feed = venue.venue.public
    return encode([told, feed.live(venue.market), feed.delayed(venue.market)])


def test_a_book_trade_in_a_liquid_bond_prints_at_once_whatever_its_size():
    ebm = Supervised()
    ebm.quote("MM1", ask="50m @ 99.54")
    done = ebm.buy("PT1", "50m @ 99.54")
    assert done.last(Print).size == 50_000_000 == ebm.statistics.today.volume
    assert publication_words(done.trades[0]) == "At once"


@pytest.mark.parametrize(
    ("size", "deferral"),
    [
        ("14.5m", None),
        ("15m", "size-specific"),
        ("29.5m", "size-specific"),
        ("30m", "large-in-scale"),
    ],
)
def test_a_large_registration_or_bondvision_trade_is_deferred(bondvision, size, deferral):
    bondvision.executing(legs=(f"buy {size} bund",), MM1="99.54")
    for trade in (register(Supervised(), f"{size} @ 99.52"), bondvision.accept("MM1").trades[0]):
        assert trade.deferral == deferral
        assert trade.publish_at == (deferral and rome_time(WEDNESDAY, time(19)))


def test_a_package_takes_the_deferral_of_any_leg_but_a_list_does_not(bondvision):
    legs = ("sell 30m bund5", "buy 5m bund")
    bondvision.executing("switch", legs, MM1="101.20 99.54")
    assert [t.deferral for t in bondvision.accept("MM1").trades] == ["large-in-scale", "package"]
    assert not bondvision.ledger.table(Print)
    bondvision.executing("list", legs, MM1="101.20 99.54")
    assert bondvision.accept("MM1", lot=2).last(Print).size == 5_000_000


def test_a_deferred_trade_shows_nowhere_before_its_time_through_restarts_and_nights():
    ebm = Supervised()
    first = ebm.deal("99.50")
    trade = register(ebm, "37.5m @ 99.47")
    assert publication_words(trade) == "Wed 23 Dec 19:00: large in scale"
    assert [first.key[-2:], ebm.deal("99.51").key[-2:]] == ["01", "02"], "no gap"
    for day, at in ((21, "09:30"), (21, "23:00"), (22, "12:00"), (23, "18:59:59")):
        ebm.at(at, date(2026, 12, day))
        ebm.restart()
        seen = outside(ebm, *trade.parties)
        assert not [each for each in (trade.key, "37500000", "99.47") if each.encode() in seen]

    (published,) = ebm.at("19:00").of(Print)
    assert (published.key, published.size, published.at) == (trade.key, trade.size, trade.at)
    assert published.published == ebm.now and published in ebm.heard["EU6"]
    assert ebm.statistics.today is None, "it is no trade of Wednesday's"
    ebm.restart()
    assert not ebm.at("19:30", date(2026, 12, 24)).of(Print), "only once"


def test_the_numbers_of_both_series_go_on_after_a_restart():
    ebm = Supervised()
    before = [ebm.deal("99.50").key, register(ebm, "30m @ 99.50").key]
    ebm.restart()
    after = [ebm.deal("99.50").key, register(ebm, "30m @ 99.50").key]
    assert before + after == [f"{s}261221-00000{n}" for n in (1, 2) for s in "TD"]


def test_a_trade_cancelled_while_held_comes_out_cancelled_and_on_time(illiquid):
    trade = illiquid.deal("99.50")
    assert trade.deferral == "illiquid"
    illiquid.act(acts.DeclareIncident, "ebm", illiquid.now)
    done = illiquid.act(acts.CancelIncidentTrades, "I261221-000001", (trade.key,))
    assert not [record for record in done.records if record.public]
    (published,) = illiquid.at("19:00", WEDNESDAY).of(Print)
    assert published.status == "cancelled"


def test_a_breaker_halts_on_a_deferred_trade_without_giving_its_price(illiquid):
    illiquid.deal("99.37")
    illiquid.deal("91.13")
    assert "dynamic breaker: the price moved by over" in illiquid.stop.reason
    assert "99.37" not in str(illiquid.notices()) and "91.13" not in str(illiquid.notices())

    ebm = Supervised("ebm", BUND)
    register(ebm, "30m @ 99.37")
    ebm.deal("91.13")
    assert ebm.stop and b"99.37" not in outside(ebm, "PT1", "MM1")
