"""The operator suspends markets, classes, bonds and firms, and moves the hours (EBM 3.5, 4.1)."""

from datetime import date

import pytest

from terminal.protocol.bonds import BondType
from terminal.protocol.book import PullAll, SuspendAll
from terminal.protocol.directory import Listing
from terminal.protocol.supervision.acts import (
    DelayOpening,
    ExcludeParticipant,
    ExtendDay,
    PullParticipant,
    ResumeParticipant,
    ResumeTrading,
    SuspendParticipant,
    SuspendTrading,
)
from terminal.rules.supervision.stoppages import stoppage
from tests.scenario import BUND, reference, refused
from tests.supervision.scenario import Supervised

TOMORROW = date(2026, 12, 22)
SCOPES = {
    "market": ({"market": "ebm"}, lambda each: each.market == "ebm"),
    "class": (
        {"market": "ebm", "bond_type": BondType.BUND},
        lambda each: (each.market, each.bond_type) == ("ebm", "BUND"),
    ),
    "bond": ({"market": "ebm", "isin": BUND}, lambda each: each.key == f"ebm/{BUND}"),
    "bond everywhere": ({"market": "all", "isin": BUND}, lambda each: each.isin == BUND),
    "everything": ({"market": "all"}, lambda each: True),
}


@pytest.mark.parametrize("scope", SCOPES)
def test_a_suspension_stops_exactly_its_scope_until_it_is_lifted(scope):
    ebm = Supervised(records=reference())
    terms, covered = SCOPES[scope]
    ebm.quote("MM1", bid="5m @ 99.50")
    ebm.act(SuspendTrading, **terms, reason="Bad reference data")
    for listing in ebm.ledger.all(Listing):
        assert bool(stoppage(ebm.ledger, listing)) == covered(listing)
    assert (ebm.quote_of("MM1").status, ebm.bids) == ("suspended", [])
    with refused("is suspended until further notice: Bad reference data (EBM 4.1)"):
        ebm.sell("PT1", "5m @ 99.50")
    ebm.act(ResumeTrading, **terms)
    assert ebm.bids == []
    ebm.resume("MM1")
    assert ebm.sell("PT1", "5m @ 99.50").buyers == ["MM1"]


def test_withdrawing_is_always_allowed(ebm):
    ebm.quote("MM1", bid="5m @ 99.50")
    ebm.act(SuspendTrading, "all")
    ebm.send("MM1", SuspendAll())
    ebm.cancel("MM1")
    ebm.act(SuspendParticipant, "MM1")
    ebm.send("MM1", PullAll())
    assert ebm.quote_of("MM1").status == "ended"


def test_a_suspension_outlives_the_day_and_a_restart_and_is_announced_again(ebm):
    ebm.act(SuspendTrading, "ebm")
    ebm.heard.clear()
    ebm.at("09:00", TOMORROW)
    ebm.restart()
    assert ebm.notices() == [ebm.stop.words]
    ebm.act(ResumeTrading, "ebm")
    ebm.restart()
    assert ebm.stop is None


def test_a_timed_suspension_lifts_itself(ebm):
    ebm.act(SuspendTrading, "ebm", minutes=30)
    ebm.restart()
    ebm.at("09:29:59")
    with refused("EBM is suspended until 09:30") as caught:
        ebm.buy("PT1", "1m @ 99.50")
    ebm.at("09:30")
    assert (ebm.stop, caught.value.refusal.until) == (None, ebm.now)


def test_a_bond_cannot_be_resumed_out_of_a_suspended_market(ebm):
    ebm.act(SuspendTrading, "ebm")
    with refused("Resume that instead"):
        ebm.act(ResumeTrading, "ebm", isin=BUND)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"market": ""}, "There is no market ''"),
        ({"market": "belgium", "isin": BUND}, "is not listed on Belgium"),
        ({"market": "belgium", "bond_type": BondType.BTP}, "Belgium lists no BTP"),
        ({"market": "ebm", "bond_type": BondType.BUND, "isin": BUND}, "not both"),
        ({"market": "ebm", "minutes": 0}, "Minutes must be from 1"),
        ({"market": "ebm", "minutes": 10**15}, "Minutes must be from 1"),
    ],
)
def test_a_bad_scope_is_refused_with_its_cause(ebm, terms, words):
    with refused(words):
        ebm.act(SuspendTrading, **terms)


def test_a_suspended_firms_prices_are_pulled_and_its_trades_stand(ebm):
    ebm.deal("99.50")
    ebm.quote("MM1", bid="5m @ 99.50")
    ebm.act(SuspendParticipant, "MM1", reason="Its clearer has asked")
    assert (ebm.quote_of("MM1").status, ebm.bids, ebm.trade.status) == ("ended", [], "done")
    ebm.at("09:00", TOMORROW)
    ebm.restart()
    with refused("MM1 (Banca Altavela) is suspended until further notice: Its clearer has asked"):
        ebm.quote("MM1", bid="5m @ 99.50")
    with refused("is suspended"):
        ebm.on_bondvision().show("MM1", bid="99.50")
    ebm.act(ResumeParticipant, "MM1")
    assert ebm.deal("99.50").buyer == "MM1"


def test_exclusion_needs_two_months_suspension_and_is_final(ebm):
    ebm.act(SuspendParticipant, "MM1")
    ebm.at("08:59:59", date(2027, 2, 21))
    with refused("reaches on 21 Feb 2027"):
        ebm.act(ExcludeParticipant, "MM1")
    ebm.at("09:00")
    ebm.act(ExcludeParticipant, "MM1")
    with refused("That is final"):
        ebm.act(ResumeParticipant, "MM1")


def test_a_firm_whose_prices_were_pulled_is_told_why_and_may_quote_again(ebm):
    ebm.quote("MM1", bid="5m @ 99.50")
    ebm.act(PullParticipant, "MM1", reason="You asked by telephone")
    assert (ebm.bids, ebm.quote_of("MM1").note) == ([], "Pulled by the operator")
    assert ebm.messages("MM1") == ["Your prices were pulled: You asked by telephone"]
    assert ebm.notices() == []
    assert ebm.deal("99.50").buyer == "MM1"


def test_a_delay_moves_the_opening_and_the_phases_before_it():
    ebm = Supervised(at="07:45")
    ebm.act(DelayOpening, "ebm", 30)
    ebm.restart()
    assert ebm.notices() == ["EBM now opens at 08:45: A test"]
    for at, phase in [("08:29", "pre-market"), ("08:30", "offer"), ("08:45", "open")]:
        ebm.at(at)
        assert ebm.phase == phase
    ebm.at("08:15", TOMORROW)
    assert ebm.phase == "open"


def test_an_opening_can_be_delayed_the_evening_before(ebm):
    ebm.at("19:00")
    ebm.act(DelayOpening, "ebm", 60)
    ebm.at("09:14", TOMORROW)
    assert ebm.phase == "offer"
    ebm.at("08:15", date(2026, 12, 23))
    assert ebm.phase == "open"


def test_an_extended_day_keeps_its_quotes_and_the_next_day_is_as_usual(ebm):
    ebm.quote("MM1", bid="5m @ 99.50")
    ebm.act(ExtendDay, "ebm", 45)
    ebm.at("18:14")
    assert ebm.sell("PT1", "1m @ 99.50").buyers == ["MM1"]
    ebm.at("18:15")
    with refused("Trading on EBM is over for today"):
        ebm.act(ExtendDay, "ebm", 45)
    ebm.at("17:30", TOMORROW)
    assert ebm.phase == "closed"


def test_hours_stay_within_the_day(ebm):
    with refused("must close by 23:00"):
        ebm.act(ExtendDay, "bv-cash", 251)
    with refused("would not open before its day ends"):
        ebm.act(DelayOpening, "ebm", 555)
