"""Asking to cancel or amend a trade, and the other party's answer (EBM 4.10, AM 4.8)."""

from decimal import Decimal

import pytest

from terminal.protocol.supervision.acts import ExtendDay, SuspendParticipant
from terminal.protocol.supervision.cases import (
    AnswerCase,
    CaseStatus,
    RequestCancellation,
    WithdrawCase,
)
from terminal.protocol.trades import Print, Trade
from tests.scenario import refused
from tests.supervision.scenario import PUBLISHED_POLL


def test_a_trade_is_cancelled_when_the_other_party_agrees(ebm):
    trade = ebm.deal("99.50")
    ebm.ask()
    ebm.agree()
    for firm in ("PT1", "MM1", "OPS"):
        seen = ebm.known_to(firm).get(Trade, trade.key)
        assert (seen.status, seen.note) == ("cancelled", "Cancelled by agreement")
    assert ebm.known_to("EU6").get(Print, trade.key).status == "cancelled"


def test_statistics_leave_out_a_cancelled_trade(ebm):
    ebm.deal("99.50")
    before = ebm.statistics.today
    ebm.deal("98.90")
    ebm.ask()
    ebm.agree()
    assert ebm.statistics.today == before


def test_statistics_are_empty_once_the_only_trade_is_cancelled(ebm):
    ebm.deal("99.50")
    ebm.ask()
    ebm.agree()
    assert ebm.statistics.today is None


@pytest.mark.parametrize(("seconds", "status"), [(300, "polling"), (300.001, "stands")])
def test_a_one_sided_cancellation_needs_a_request_within_five_minutes(ebm, seconds, status):
    ebm.deal("99.50")
    ebm.wait(seconds)
    assert ebm.dispute().status == status


def test_a_request_can_be_made_until_exactly_15_minutes_after_the_close(ebm):
    first = ebm.deal("99.50")
    ebm.deal("99.51")
    ebm.at("17:45")
    ebm.ask()
    assert ebm.agree().last(Trade).status == "cancelled"
    ebm.wait(0.001)
    with refused("ended at 17:45:00 (EBM 4.10)"):
        ebm.send("PT1", RequestCancellation(first.key))


def test_the_time_to_ask_follows_an_extended_day(ebm):
    ebm.deal("99.50")
    ebm.act(ExtendDay, "ebm", 30)
    ebm.at("18:15")
    assert ebm.ask().open


def test_on_the_am_markets_every_request_is_due_within_five_minutes(belgium):
    first = belgium.deal("99.50")
    belgium.deal("99.51")
    belgium.wait(300)
    assert belgium.ask().open
    belgium.wait(0.001)
    with refused("ended at 09:05:00 (AM 4.8)"):
        belgium.send("PT1", RequestCancellation(first.key))


def test_silence_counts_as_a_refusal(ebm):
    ebm.deal("99.50")
    ebm.ask()
    ebm.wait(119)
    assert ebm.case.status == "asked"
    ebm.wait(1)
    assert (ebm.case.reply, ebm.case.status) == ("silent", "polling")


def test_a_party_that_refused_may_still_agree_and_that_ends_the_poll(ebm):
    ebm.deal("99.50")
    ebm.dispute()
    with refused("You have already refused"):
        ebm.refuse()
    ebm.agree()
    assert ebm.trade.status == "cancelled"
    assert {poll.status for poll in ebm.polls} == {"unanswered"}


def test_only_a_party_may_ask_and_a_stranger_learns_nothing(ebm):
    trade = ebm.deal("99.50")
    for firm, trade_id in [("MM2", trade.key), ("OPS", trade.key), ("PT1", "T261221-000009")]:
        with refused(f"You made no trade {trade_id!r} today"):
            ebm.send(firm, RequestCancellation(trade_id))


def test_only_the_other_party_answers_and_only_the_requester_withdraws(ebm):
    ebm.deal("99.50")
    case = ebm.ask()
    with refused("Only the other party"):
        ebm.send("PT1", AnswerCase(case.key, True))
    with refused("You are party to no case"):
        ebm.send("OPS", AnswerCase(case.key, True))
    with refused("Only the party that made a request"):
        ebm.send("MM1", WithdrawCase(case.key))
    ebm.send("PT1", WithdrawCase(case.key))
    with refused("The case is closed. The request was withdrawn"):
        ebm.agree()
    assert ebm.trade.status == "done"


def test_a_trade_has_one_open_case_and_is_cancelled_once(ebm):
    ebm.deal("99.50")
    ebm.ask()
    with refused("is already open"):
        ebm.ask("MM1")
    ebm.agree()
    with refused("is already cancelled"):
        ebm.ask()


def test_a_party_gets_one_finding_on_a_trade(ebm):
    ebm.deal("108.00")
    ebm.dispute(answers=PUBLISHED_POLL)
    ebm.decide(False)
    assert ebm.dispute().status is CaseStatus.STANDS


def test_a_suspended_firm_may_still_ask(ebm):
    ebm.deal("99.50")
    ebm.act(SuspendParticipant, "PT1")
    assert ebm.ask().open


def test_the_operator_amends_a_price_that_both_parties_ask_for(ebm):
    before = ebm.deal("98.50")
    ebm.ask_for("99.5")
    with refused("The other party's answer is still awaited"):
        ebm.decide(True)
    ebm.agree()
    assert ebm.trade == before
    ebm.decide(True)
    assert (ebm.trade.status, str(ebm.trade.price)) == ("amended", "99.50")
    assert ebm.trade.cash - before.cash == 10_000
    assert "Amended from 98.50" in ebm.trade.note
    assert (ebm.statistics.today.low, ebm.statistics.today.trades) == (Decimal("99.50"), 1)


@pytest.mark.parametrize("ending", ["refused", "denied", "undecided"])
def test_without_both_parties_and_the_operator_a_price_is_not_amended(ebm, ending):
    before = ebm.deal("98.50")
    ebm.ask_for("99.50")
    ebm.agree(ending != "refused")
    if ending == "denied":
        ebm.decide(False)
    ebm.wait(35 * 60)
    assert (ebm.case.status, ebm.trade) == ("stands", before)


@pytest.mark.parametrize(
    ("price", "words"),
    [("98.50", "already 98.50"), ("99.505", "tick"), ("NaN", "above 0"), ("1E+99", "above 0")],
)
def test_an_amended_price_must_be_one_that_could_trade(ebm, price, words):
    ebm.deal("98.50")
    with refused(words):
        ebm.ask_for(price)


def test_a_case_carries_on_after_a_restart(ebm):
    ebm.deal("107.15")
    ebm.dispute(answers="108.60/109.60 108.50/109.65")
    ebm.restart()
    ebm.answer(ebm.polls[2], "107.90/109.50")
    ebm.restart()
    ebm.at("09:35")
    assert ebm.trade.status == "cancelled"
