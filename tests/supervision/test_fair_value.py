"""One-sided cancellation: the four methods, their bands and the decision (EBM 4.10, BV 4.8)."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.protocol.supervision.acts import ClosePoll, SetMethod, SuspendParticipant
from terminal.protocol.supervision.cases import AnswerPoll, DeclinePoll
from terminal.protocol.supervision.spreads import DailySpreads
from terminal.protocol.supervision.terms import Method
from tests.scenario import BUND, first_isin, refused
from tests.supervision.scenario import PUBLISHED_POLL, Supervised


def discarded(case):
    quotes = case.finding.quotes
    bids = [str(quote.bid) for quote in quotes if quote.bid_discarded]
    return bids, [str(quote.ask) for quote in quotes if quote.ask_discarded]


def test_the_published_poll_by_the_rule_of_2020(ebm):
    ebm.deal("107.15")
    case = ebm.dispute(answers=PUBLISHED_POLL)
    assert (case.method, ebm.band) == ("poll-2020", "107.79-110.03")
    assert "108.35 / 109.47" in case.finding.basis
    assert discarded(case) == (["108.60", "107.90"], ["109.65", "109.20"])
    ebm.decide(True)
    assert ebm.trade.status == "cancelled"
    assert "107.15 is below the band of 107.79 to 110.03" in ebm.trade.note


def test_the_published_poll_by_the_rule_of_2018(ebm):
    ebm.act(SetMethod, "ebm", Method.POLL_2018)
    ebm.on_bondvision().make_mid("108.90")
    ebm.deal("107.15")
    case = ebm.dispute(answers=PUBLISHED_POLL)
    assert (case.method, ebm.band) == ("poll-2018", "107.59-110.11")
    assert "108.22 / 109.48" in case.finding.basis
    assert discarded(case) == (["108.60", "108.30"], ["109.60", "109.20"])


@pytest.mark.parametrize(("day", "method"), [(13, "poll-2018"), (16, "poll-2020")])
def test_ebm_changed_its_poll_on_16_march_2020(day, method):
    ebm = Supervised("ebm", first_isin("BONO"), day=date(2020, 3, day))
    ebm.deal("99.50")
    assert ebm.ask().method == method


@pytest.mark.parametrize(
    ("side", "price", "off"),
    [
        ("sell", "107.78", True),
        ("sell", "107.79", False),
        ("buy", "110.03", False),
        ("buy", "110.04", True),
        ("sell", "110.04", False),
        ("buy", "107.78", False),
    ],
)
def test_only_a_price_outside_the_band_and_against_the_requester_goes(ebm, side, price, off):
    ebm.deal(price, side)
    ebm.dispute(answers=PUBLISHED_POLL)
    with refused("so the trade must stand" if not off else "so the trade must be cancelled"):
        ebm.decide(not off)
    ebm.decide(off)
    assert ebm.trade.status == ("cancelled" if off else "done")


def test_among_tied_quotes_2020_discards_one_at_each_end(ebm):
    ebm.deal("99.00")
    case = ebm.dispute(answers="99.50/99.60 " * 5)
    assert discarded(case) == (["99.50"] * 2, ["99.60"] * 2)
    assert ebm.band == "99.45-99.65"


def test_among_tied_quotes_2018_discards_the_tightest(ebm):
    ebm.act(SetMethod, "ebm", Method.POLL_2018)
    ebm.deal("99.00")
    case = ebm.dispute(answers="99.50/99.70 99.50/99.60 99.30/99.55 99.40/99.55 99.40/99.80")
    assert discarded(case) == (["99.50", "99.40"], ["99.60", "99.55"])


def test_with_fewer_than_three_quotes_the_trade_stands(ebm):
    ebm.deal("90.00")
    ebm.dispute(answers="99.50/99.60 99.50/99.60")
    with refused("A poll needs three answers, and has 2"):
        ebm.act(ClosePoll, ebm.case.key)
    ebm.wait(180)
    with refused("No fair value could be found, so the trade must stand"):
        ebm.decide(True)
    ebm.at("09:35")
    assert (ebm.case.status, ebm.trade.status) == ("stands", "done")


def test_three_quotes_are_enough_and_a_late_one_is_refused(ebm):
    ebm.deal("90.00")
    ebm.dispute(answers="99.40/99.60 99.50/99.70 99.45/99.65")
    ebm.act(ClosePoll, ebm.case.key)
    assert ebm.band == "99.35-99.75"
    with refused("The poll has closed"):
        ebm.answer(ebm.polls[3], "99.50/99.60")


def test_a_poll_ends_when_every_dealer_has_answered_or_declined(ebm):
    ebm.deal("90.00")
    ebm.dispute(answers="99.50/99.60 " * 4)
    assert ebm.case.status == "polling"
    ebm.send(ebm.polls[4].firm, DeclinePoll(ebm.polls[4].key))
    assert ebm.case.status == "in review"


def test_the_parties_and_suspended_firms_are_not_polled(ebm):
    for number in range(3, 10):
        ebm.act(SuspendParticipant, f"MM{number}")
    ebm.deal("99.50", taker="MM2")
    ebm.dispute("MM2")
    assert {poll.firm for poll in ebm.polls} == {"MM10", "MM11", "MM12", "MM13", "MM14"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("99.60/99.50", "must be below the ask"),
        ("99.50", "asks for a bid and an ask"),
        ("NaN/99.50", "Bid NaN must be above 0"),
        ("99.50/Infinity", "Ask Infinity must be above 0"),
        ("1E-999999/99.50", "more than five decimals"),
    ],
)
def test_a_bad_answer_is_refused_with_its_cause(ebm, text, words):
    ebm.deal("99.50")
    ebm.dispute()
    with refused(words):
        ebm.answer(ebm.polls[0], text)


def test_only_the_dealer_polled_answers_and_only_once(ebm):
    ebm.deal("99.50")
    ebm.dispute(answers="99.50/99.60")
    with refused("You have already answered"):
        ebm.answer(ebm.polls[0], "99.50/99.60")
    with refused("You were sent no poll"):
        ebm.send("PT1", AnswerPoll(ebm.polls[1].key, Decimal(99), Decimal(100)))


def test_without_an_operator_the_finding_is_applied_at_exactly_35_minutes(ebm):
    ebm.deal("107.15")
    ebm.wait(240)
    ebm.dispute(answers=PUBLISHED_POLL)
    ebm.at("09:34:59.999")
    assert ebm.trade.status == "done"
    ebm.at("09:35")
    assert ebm.trade.status == "cancelled"


@pytest.mark.parametrize(("price", "off"), [("99.29", True), ("99.30", False)])
def test_the_bondvision_mid_is_taken_as_it_stood_at_the_trade(ebm, price, off):
    ebm.ledger.post(DailySpreads("ebm", {BUND: (Decimal("0.03"), Decimal("0.05"))}))
    ebm.on_bondvision().make_mid("99.50")
    ebm.deal(price)
    ebm.on_bondvision().make_mid("98.00")
    ebm.restart()
    case = ebm.dispute()
    assert (case.method, ebm.band, case.finding.off) == ("bv-mid", "99.30-99.70", off)
    assert ebm.polls == []


def test_the_average_spread_is_of_the_last_five_days_and_survives_restarts(ebm):
    asks = {21: "99.90", 22: "99.52", 23: "99.52", 24: "99.54", 28: "99.56", 29: "99.56"}
    for day, ask in asks.items():
        ebm.at("09:00", date(2026, 12, day))
        ebm.quote("MM2", "5m @ 99.50", f"5m @ {ask}")
        ebm.at("10:00")
        ebm.restart()
    ebm.at("09:00", date(2026, 12, 30))
    ebm.on_bondvision().make_mid("99.50")
    ebm.deal("99.00")
    assert "0.04 over 5 days" in ebm.dispute().finding.basis


def test_a_bond_without_history_gets_an_illustrative_spread(ebm):
    ebm.on_bondvision().make_mid("99.50")
    ebm.deal("99.00")
    finding = ebm.dispute().finding
    assert finding.off
    assert "illustrative" in finding.basis


@pytest.mark.parametrize(
    ("side", "price", "off"),
    [("sell", "98.950", True), ("sell", "98.951", False), ("buy", "100.050", True)],
)
def test_on_bondvision_a_price_exactly_seven_bpv_away_is_off(bondvision, side, price, off):
    bondvision.deal_with_client(price, side)
    case = bondvision.dispute("EU1", "99.48 99.52 99.50 98.00 101.00")
    assert "99.500 ± 55 ticks of 0.01, from a BPV of 7.8" in case.finding.basis
    assert (case.method, bondvision.band, case.finding.off) == ("bv-cash", "98.950-100.050", off)
    assert discarded(case)[0] == ["98.00", "101.00"]


def test_bondvision_has_one_method(bondvision):
    with refused("BondVision allows bv-cash, not poll-2018"):
        bondvision.act(SetMethod, "bv-cash", Method.POLL_2018)
