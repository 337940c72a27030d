from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.protocol.repo.trades import AnswerAsAgent, RepoTrade
from terminal.protocol.supervision.acts import DecideCase, RevealIdentities
from terminal.protocol.supervision.cases import (
    AnswerCase,
    AnswerPoll,
    Case,
    Poll,
    RequestAmendment,
    RequestCancellation,
)
from tests.repo_rfq.desk import BTP_MONTH
from tests.scenario import refused


def dispute(desk, trade, firm):
    """The firm asks, and the other party refuses."""
    case = desk.send(firm, RequestCancellation(trade.key)).last(Case)
    return desk.send(case.counterparty, AnswerCase(case.key, False))


def test_by_agreement_a_repo_is_cancelled_or_its_rate_amended(gcm):
    trade = gcm.registered("EU4", "MM1", "give 36m @ 2")
    case = gcm.send("EU4", RequestAmendment(trade.key, Decimal(0))).last(Case)
    gcm.send("MM1", AnswerCase(case.key, True))
    amended = gcm.send("OPS", DecideCase(case.key, True, reason="both ask")).last(RepoTrade)
    assert (trade.cash.interest, amended.cash.interest) == (14_000, 0)
    case = gcm.send("MM1", RequestCancellation(trade.key)).last(Case)
    assert not gcm.send("EU4", AnswerCase(case.key, True)).last(RepoTrade).stands


@pytest.mark.parametrize(
    ("requester", "rate", "off"),
    [("EU4", "1.499", True), ("EU4", "1.5", False), ("MM1", "2.501", True), ("MM1", "1", False)],
)
def test_a_rate_must_be_over_50_bp_from_the_last_trade_against_the_requester(
    gcm, requester, rate, off
):
    gcm.interdealer("5m @ 2.2")
    gcm.interdealer("5m @ 2")
    gcm.interdealer("4.5m @ 1")
    gcm.interdealer("5m @ 1", BTP_MONTH)
    gcm.wait(1800)
    trade = gcm.registered("EU4", "MM1", f"give 50m @ {rate}")
    gcm.interdealer("5m @ 3")
    gcm.wait(60)
    case = dispute(gcm, trade, requester).last(Case)
    assert (case.method, case.finding.band.bid, case.finding.off) == ("bv-gcm", 2, off)
    assert case.decision_by == case.at + timedelta(minutes=60)
    gcm.restart()
    gcm.wait(3600)
    assert gcm.now_is(trade).stands is not off


@pytest.mark.parametrize(("requester", "fair"), [("EU4", "-0.010"), ("MM1", "0.030")])
def test_without_a_recent_trade_five_of_the_ten_largest_dealers_are_polled(gcm, requester, fair):
    gcm.interdealer("5m @ 2")
    for large in range(5, 15):
        gcm.registered("EU5", f"MM{large}", "give 100m @ 2")
    gcm.wait(1801)
    polls = dispute(gcm, gcm.registered("EU4", "MM1", "give 50m @ 1"), requester).of(Poll)
    assert len(polls) == 5 and all(int(poll.firm[2:]) >= 5 for poll in polls)
    with refused("must be above the offer rate"):
        gcm.send(polls[0].firm, AnswerPoll(polls[0].key, Decimal(0), Decimal(1)))
    with refused("Bid NaN must be from"):
        gcm.send(polls[0].firm, AnswerPoll(polls[0].key, Decimal("NaN"), Decimal(1)))
    for poll, rates in zip(polls, ("0 -0.05", "0.03 0", "0.06 0.02"), strict=False):
        gcm.send(poll.firm, AnswerPoll(poll.key, *map(Decimal, rates.split())))
    finding = gcm.wait(180).last(Case).finding
    assert (str(finding.band.bid), finding.off) == (fair, requester == "MM1")


def test_with_no_fair_value_or_after_five_minutes_the_trade_stands(italy):
    trade = italy.registered("MM1", "MM2", "give 50m @ -5")
    case = dispute(italy, trade, "MM1").last(Case)
    assert case.decision_by == trade.at + timedelta(minutes=35)
    assert italy.told("MM2", Case)[-1].requester == "CCP"
    italy.wait(2100)
    assert "no fair value could be found" in italy.now_is(case).outcome
    assert "only agreement could change it" in dispute(italy, trade, "MM2").last(Case).outcome
    italy.send("OPS", RevealIdentities(trade.key, reason="to settle it"))
    assert italy.told("MM1", RepoTrade)[-1].seller == "MM2"


def test_a_trade_that_turns_void_ends_its_case(gcm):
    trade = gcm.registered("EU1", "MM1", "give 50m @ 2")
    gcm.send("EU1", RequestCancellation(trade.key))
    assert not gcm.send("MM2", AnswerAsAgent(trade.key, False)).last(Case).open
    with refused("is void"):
        gcm.send("EU1", RequestCancellation(trade.key))
