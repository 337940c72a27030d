from datetime import timedelta
from decimal import Decimal
from random import Random

from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.repo_rfq.axes import Axe, AxeSide, ShowAxe
from terminal.protocol.repo_rfq.registration import RepoRegistration
from terminal.protocol.repo_rfq.rfq import RepoRfq
from terminal.protocol.supervision.cases import Case, RequestCancellation
from terminal.protocol.words import MILLION
from terminal.rules.bondvision.competition import competing
from terminal.simulation import repo_rfq
from terminal.simulation.agenda import Agenda
from terminal.simulation.crowd import Stage
from terminal.simulation.fair_prices import FairPrices
from tests.repo_rfq.desk import BROKEN, GC_WEEK, ITALY, RepoDesk, leg


class Practice(RepoDesk):
    """Only the crowds of repo RFQ, around the people in these seats."""

    def __init__(self, *people):
        super().__init__(ITALY)
        self.ledger.simulated.update(self.heard.keys() - people)
        self.stage = Stage(self.venue, FairPrices(self.venue, 1), Agenda(self.venue), Random(1))
        self.crowds = repo_rfq.crowds(self.stage)
        for crowd in self.crowds:
            crowd.refresh()

    def play(self, seconds):
        for _ in range(seconds // 5):
            self.stage.agenda.run_to(self.now + timedelta(seconds=5))
            for crowd in self.crowds:
                crowd.step(5)
        return self.wait(0)


def test_providers_show_axes_and_quote_and_requesters_ask_a_person_and_trade():
    desk = Practice("EU1", "LP1")
    rfq = desk.ask("EU1", leg("give 50m"), leg("take 25m", BROKEN))
    desk.play(10)
    assert {axe.market for axe in desk.told("EU1", Axe)} == {"italy-repo", "bv-gcm"}
    for lot in rfq.lots:
        assert 1.5 < competing(desk.ledger, rfq, lot)[0].prices[0] < 2.5
    played = desk.play(600)
    assert any(each.client != "EU1" for each in desk.told("LP1", RepoRfq))
    assert played.of(RepoTrade)
    assert not any({"EU1", "LP1"} & set(trade.parties) for trade in played.of(RepoTrade))


def test_a_persons_axe_draws_an_rfq_from_its_audience_on_the_side_that_is_keen():
    desk = Practice("LP1")
    dear, keen = AxeSide(Decimal(5), 7 * MILLION), AxeSide(Decimal("2.2"), 7 * MILLION)
    desk.send("LP1", ShowAxe(ITALY, GC_WEEK, ("EU3",), dear, keen))
    drawn = [rfq for rfq in desk.play(600).of(RepoRfq) if rfq.legs[0].size == keen.size]
    assert {(rfq.client, rfq.legs, rfq.dealers[0]) for rfq in drawn} == {
        ("EU3", (leg("give 7m"),), "LP1")
    }


def test_simulated_firms_answer_and_open_registrations_and_answer_disputes():
    desk = Practice("MM1")
    desk.offer("MM2", "5m @ 1.9")
    fair, absurd = (desk.report("MM1", "EU4", f"give 50m @ {rate}") for rate in ("2", "5"))
    greedy = desk.from_best("MM1", "give 50m @ 2.05")
    desk.play(10)
    assert [desk.now_is(each).status for each in (fair, absurd)] == ["registered", "rejected"]
    assert desk.now_is(greedy).awaited == "MM1"

    slips = [desk.report("MM1", "EU4", "give 50m @ 1") for _ in range(3)]
    desk.play(10)
    for slip in slips:
        desk.send("MM1", RequestCancellation(desk.now_is(slip).trade_id))
    cases = desk.play(200).of(Case)
    findings = [case.finding for case in cases if case.finding and case.requester == "MM1"]
    assert findings and all(finding.off for finding in findings)

    desk.offer("MM1", "5m @ 1.95", GC_WEEK)
    opened = [each for each in desk.play(3600).of(RepoRegistration) if each.awaited == "MM1"]
    assert {each.from_best for each in opened} == {True, False}
