"""Commitments in the practice market."""

from datetime import time, timedelta

from terminal.client.making.commitments import Outlook, commitments, progress
from terminal.protocol.making.record import MonthRecord
from terminal.protocol.making.today import Tally
from terminal.rules.phases import rome_time
from terminal.simulation.practice import PracticeMarket, first_moment
from terminal.venue.engine import Venue
from tests.scenario import DAY, reference

SIMULATED = [f"MM{number}" for number in range(2, 15)]


def test_a_new_venue_has_a_living_record_that_costs_few_facts():
    venue = Venue(reference(), first_moment(DAY))
    practice, ledger = PracticeMarket(venue, 1), venue.ledger
    practice.give_up_seat("MM1")

    def run_to(now):
        practice.run_to(now)
        venue.advance(now)
        return [each.record for each in venue.drain() if each.fact]

    def italy(firm):
        return progress(ledger, firm, ledger.now)[f"{firm}/italy-cash/allocated"]

    run_to(rome_time(DAY, time(10, 30)))
    mine = commitments(ledger, "MM1", ledger.now).values()
    assert len(mine) == 31
    assert all(bond.outlook is Outlook.IDLE and bond.earned and bond.month_met for bond in mine)
    assert all(italy(firm).counting >= 28 and italy(firm).illustrative for firm in SIMULATED)
    assert italy("MM14").standing.demotable and not italy("MM1").standing.notice

    facts = [fact for _ in range(30) for fact in run_to(ledger.now + timedelta(seconds=2))]
    tallies = [fact.key for fact in facts if isinstance(fact, Tally)]
    assert len(tallies) == len(set(tallies))

    run_to(rome_time(DAY + timedelta(days=2), time(7)))
    for firm in ("MM1", *SIMULATED):
        days = ledger.get(MonthRecord, f"{firm}/italy-cash/2026-12").days
        assert [day.groups["allocated"].passed for day in days[-2:]] == [firm != "MM1"] * 2
