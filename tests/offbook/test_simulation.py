from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from terminal.protocol.directory import Participant
from terminal.protocol.offbook.mid_price import MidOrder
from terminal.protocol.offbook.registration import Registration
from terminal.protocol.trades import Trade
from terminal.simulation.agenda import Agenda
from terminal.simulation.crowd import Stage
from terminal.simulation.fair_prices import FairPrices
from terminal.simulation.offbook import crowds
from tests.offbook.scenario import OffBook
from tests.scenario import BUND, first_isin

QUIET = first_isin("COVERED", date(2028, 1, 1))
"""A bond that the simulated firms leave alone unless a person shows interest."""


class Practice(OffBook):
    """The off-book crowds alone. MM1 makes a four-tick market around fair value."""

    def __init__(self, person, market="ebm", isin=BUND, seed=1):
        super().__init__(market, isin)
        self.person, self.seed = person, seed
        self.simulate()
        if market == "ebm":
            self.make_market()

    def simulate(self):
        firms = self.ledger.all(Participant)
        self.ledger.simulated |= {firm.code for firm in firms if not firm.operator} - {self.person}
        prices = FairPrices(self.venue, self.seed)
        self.stage = Stage(self.venue, prices, Agenda(self.venue), Random(self.seed))
        self.crowds = crowds(self.stage)
        for crowd in self.crowds:
            crowd.refresh()

    def make_market(self):
        self.quote("MM1", bid=f"10m @ {self.fair(-2)}", ask=f"10m @ {self.fair(2)}")

    def fair(self, cents=0):
        return round(Decimal(self.stage.prices.price(self.listing)), 2) + Decimal(cents) / 100

    def run(self, seconds):
        for _ in range(seconds):
            self.stage.agenda.run_to(self.now + timedelta(seconds=1))
            for crowd in self.crowds:
                crowd.step(1)
        return self._drain()

    def now_is(self, record):
        return self.ledger.get(type(record), record.key)


@pytest.mark.parametrize(("market", "person"), [("ebm", "PT1"), ("bv-cash", "EU1")])
@pytest.mark.parametrize(("cents", "status"), [(0, "registered"), (-60, "rejected")])
def test_a_report_is_confirmed_unless_far_off_the_market(market, person, cents, status):
    venue = Practice(person, market)
    report = venue.report(person, "buy", f"10m @ {venue.fair(cents)}", "MM2")
    venue.run(6)
    assert venue.now_is(report).status == status


def test_a_report_from_before_a_restart_is_still_answered():
    venue = Practice("PT1")
    report = venue.report("PT1", "buy", f"10m @ {venue.fair()}", "MM2")
    venue.restart()
    venue.simulate()
    venue.run(6)
    assert venue.now_is(report).status == "registered"


@pytest.mark.parametrize(("cents", "status"), [(8, "registered"), (0, "open"), (-60, "rejected")])
def test_the_best_quotes_owner_accepts_counters_or_rejects_by_price(cents, status):
    venue = Practice("PT1")
    request = venue.request("PT1", "buy", f"20m @ {venue.fair(cents)}")
    venue.run(6)
    answered = venue.now_is(request)
    assert (answered.status, answered.version) == (status, 2 if status == "open" else 1)


def test_it_counters_with_the_size_that_it_will_do():
    venue = Practice("PT1")
    request = venue.request("PT1", "buy", f"500m @ {venue.fair(8)}")
    venue.run(6)
    terms = venue.now_is(request).terms
    assert (terms.size, terms.price) == (150_000_000, request.terms.price)


def test_it_gives_ground_and_then_walks_away():
    venue = Practice("PT1")
    request = venue.request("PT1", "buy", f"20m @ {venue.fair(-5)}")
    for size in (21, 22, 23):
        venue.run(6)
        venue.counter("PT1", f"{size}m @ {venue.fair(-5)}")
    venue.run(6)
    ended = venue.now_is(request)
    assert ended.status == "rejected"
    assert ended.proposals[5].price < ended.proposals[1].price


def test_it_never_answers_for_a_seat_that_a_person_has_taken():
    venue = Practice("PT1")
    report = venue.report("PT1", "buy", f"10m @ {venue.fair()}", "MM2")
    venue.ledger.simulated.remove("MM2")
    venue.run(10)
    assert venue.now_is(report).open


def test_a_persons_stored_order_is_met():
    venue = Practice("PT1", isin=QUIET)
    venue.at_mid("PT1", "buy", f"60m @ {venue.fair(10)}")
    venue.run(420)
    assert venue.mid_order("PT1").status == "filled"


def test_interest_arrives_after_a_fill_or_kill_finds_none():
    venue = Practice("PT1", isin=QUIET)
    assert not venue.at_mid("PT1", "sell", f"20m @ {venue.fair(-10)}", "fok").trades
    venue.run(16)
    assert venue.at_mid("PT1", "sell", f"20m @ {venue.fair(-10)}", "fok").sellers == ["PT1"]


def test_simulated_firms_start_both_kinds_and_never_act_for_the_person():
    venue = Practice("MM1")
    outcome = venue.run(7200)
    asked = [each for each in venue.ledger.all(Registration) if "MM1" in each.parties]
    assert {each.method for each in asked} == {"from-scratch", "from-best"}
    assert {(each.awaited, each.version) for each in asked} == {("MM1", 1)}
    assert "registration" in {trade.kind for trade in outcome.trades}
    assert not venue.seen_by("MM1").all(Trade)
    assert 20 < sum(order.working for order in venue.ledger.all(MidOrder)) < 60
