from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from terminal.protocol.base import Side
from terminal.protocol.book import PullAll
from terminal.protocol.offbook.registration import AcceptRegistration, RegisterTrade, Registration
from terminal.protocol.refusals import Refused
from terminal.protocol.trades import CCP, Trade
from tests.offbook.scenario import OffBook
from tests.scenario import first_isin

FIFTEEN_MINUTES = 900


def test_one_party_reports_and_the_other_accepts(ebm):
    report = ebm.report("PT1", "buy", "25m @ 99.52", "MM2")
    [trade] = ebm.accept("MM2").trades
    assert (trade.buyer, trade.seller, trade.size) == ("PT1", "MM2", 25_000_000)
    assert (trade.kind, trade.price, trade.late) == ("registration", Decimal("99.52"), False)
    assert trade.reference == report.registration_id
    assert (ebm.registration.status, ebm.registration.trade_id) == ("registered", trade.trade_id)


def test_nobody_else_hears_of_it_before_it_trades(ebm):
    ebm.heard.clear()
    ebm.report("PT1", "buy", "25m @ 99.52", "MM2")
    assert {firm for firm, heard in ebm.heard.items() if heard} == {"PT1", "MM2", "OPS"}
    assert ebm.accept("MM2").last(Trade).deferral == "size-specific"


def test_on_italy_the_trade_still_goes_through_the_ccp(italy):
    italy.report("PT3", "buy", "10m @ 99.52", "MM2")
    italy.accept("MM2")
    assert [trade.seller for trade in italy.seen_by("PT3").all(Trade)] == [CCP]


def test_a_rejected_or_withdrawn_report_cannot_be_accepted(ebm):
    for end, firm, status in ((ebm.reject, "MM2", "rejected"), (ebm.withdraw, "PT1", "withdrawn")):
        ebm.report("PT1", "buy", "10m @ 99.52", "MM2")
        end(firm)
        with pytest.raises(Refused, match=f"has ended: it is {status}"):
            ebm.accept("MM2")


def test_only_the_counterparty_answers_and_it_cannot_counter(ebm):
    ebm.report("PT1", "buy", "10m @ 99.52", "MM2")
    with pytest.raises(Refused, match="other party's turn"):
        ebm.accept("PT1")
    with pytest.raises(Refused, match="reject them"):
        ebm.withdraw("MM2")
    with pytest.raises(Refused, match="only be accepted or rejected"):
        ebm.counter("MM2", "10m @ 99.53")


@pytest.mark.parametrize("stranger", ["MM3", "OPS"])
def test_a_stranger_cannot_tell_a_registration_from_none(ebm, stranger):
    def refusal():
        return ebm.venue.submit(stranger, AcceptRegistration("G261221-000001", 1))

    before = refusal()
    assert ebm.report("PT1", "buy", "10m @ 99.52", "MM2").key == "G261221-000001"
    assert refusal() == before is not None


@pytest.mark.parametrize("market", ["ebm", "italy", "bondvision"])
def test_a_report_at_exactly_15_minutes_is_in_time(market, request):
    venue = request.getfixturevalue(market)
    other = "EU1" if market == "bondvision" else "PT1"
    venue.report("MM2", "sell", "10m @ 99.52", other, seconds_ago=FIFTEEN_MINUTES)
    venue.wait(60)
    assert [trade.late for trade in venue.accept(other).trades] == [False]


def test_ebm_flags_a_report_a_moment_later(ebm):
    assert ebm.report("MM2", "sell", "10m @ 99.52", "PT1", FIFTEEN_MINUTES + 0.001).late
    assert [trade.late for trade in ebm.accept("PT1").trades] == [True]


@pytest.mark.parametrize(("market", "other"), [("italy", "PT1"), ("bondvision", "EU1")])
def test_the_other_markets_refuse_it(market, other, request):
    with pytest.raises(Refused, match="within 15 minutes, by 08:59:59") as refused:
        request.getfixturevalue(market).report(
            "MM2", "sell", "10m @ 99.52", other, FIFTEEN_MINUTES + 0.001
        )
    assert refused.value.refusal.field == "agreed_at"


@pytest.mark.parametrize(
    ("agreed_at", "cause"),
    [
        (datetime(2026, 12, 21, 8, 0, 1, tzinfo=UTC), "in the future"),
        (datetime.max.replace(tzinfo=UTC), "in the future"),
        (datetime.min.replace(tzinfo=UTC), "more than 7 days ago"),
    ],
)
def test_an_impossible_time_of_agreement_is_refused(ebm, agreed_at, cause):
    report = RegisterTrade("ebm", ebm.isin, "MM2", Side.BUY, Decimal("99.5"), 10**7, agreed_at)
    with pytest.raises(Refused, match=cause):
        ebm.send("PT1", report)


@pytest.mark.parametrize(("seconds_ago", "lasts"), [(60, 840), (890, 120)])
def test_it_waits_out_the_15_minutes_and_never_less_than_the_answer_time(ebm, seconds_ago, lasts):
    ebm.report("PT1", "buy", "10m @ 99.52", "MM2", seconds_ago)
    assert not ebm.wait(lasts - 0.001).of(Registration)
    assert ebm.wait(0.001).last(Registration).status == "lapsed"


def test_a_liquid_bond_registers_at_exactly_large_in_scale(ebm):
    with pytest.raises(Refused, match=r"5.5m is below 6m, the large-in-scale threshold \(EBM 4.8"):
        ebm.report("PT1", "buy", "5.5m @ 99.52", "MM2")
    ebm.report("PT1", "buy", "6m @ 99.52", "MM2")
    assert ebm.accept("MM2").fills == ["6m @ 99.52"]


def test_an_illiquid_bond_has_its_own_minimum(illiquid):
    with pytest.raises(Refused, match=r"below 2\.5m, the minimum for an illiquid bond"):
        illiquid.report("PT1", "buy", "2m @ 99.52", "MM2")
    assert illiquid.report("PT1", "buy", "2.5m @ 99.52", "MM2").open


@pytest.mark.parametrize(
    ("text", "other", "cause"),
    [
        ("6.2m @ 99.52", "MM2", "whole increments"),
        ("2500m @ 99.52", "MM2", "above the maximum"),
        ("10m @ 99.525", "MM2", "multiple of the tick"),
        ("10m @ NaN", "MM2", "must be above 0"),
        ("10m @ 1e999", "MM2", "must be above 0"),
        ("10m @ 99.52", "PT1", "with yourself"),
        ("10m @ 99.52", "EU1", "EU1 may not register trades on EBM"),
        ("10m @ 99.52", "OPS", "OPS may not register"),
        ("10m @ 99.52", "ZZ9", "no participant 'ZZ9'"),
    ],
)
def test_bad_terms_are_refused_with_the_cause(ebm, text, other, cause):
    with pytest.raises(Refused, match=cause):
        ebm.report("PT1", "buy", text, other)


@pytest.mark.parametrize(("market", "bond"), [("belgium", "OLO"), ("denmark", "DGB")])
def test_the_domestic_markets_have_no_registration(market, bond):
    with pytest.raises(Refused, match="Nobody may register trades"):
        OffBook(market, first_isin(bond)).report("PT1", "buy", "50m @ 99.52", "MM2")


@pytest.mark.parametrize("firms", [("EU1", "EU2"), ("MM1", "MM2")])
def test_bondvision_pairs_a_dealer_with_an_end_user(bondvision, firms):
    with pytest.raises(Refused, match="between a Dealer and an End User"):
        bondvision.report(firms[0], "buy", "10m @ 99.52", firms[1])


def test_on_bondvision_the_parties_may_choose_the_settlement_date(bondvision):
    def trade(day):
        bondvision.report("EU1", "buy", "10m @ 99.52", "MM2", settlement=day)
        return bondvision.accept("MM2").last(Trade)

    standard, forward = trade(None), trade(date(2026, 12, 28))
    assert (forward.settlement_date, forward.accrued > standard.accrued) == (
        date(2026, 12, 28),
        True,
    )
    with pytest.raises(Refused, match="not a TARGET business day"):
        trade(date(2026, 12, 25))


def test_the_order_books_settle_on_the_standard_date_only(ebm):
    with pytest.raises(Refused, match="settles on 23 Dec 2026"):
        ebm.report("PT1", "buy", "10m @ 99.52", "MM2", settlement=date(2026, 12, 28))


def test_a_report_outlives_a_lost_connection_and_a_restart(ebm):
    ebm.report("PT1", "buy", "10m @ 99.52", "MM2")
    ebm.lose_connection("PT1")
    ebm.restart()
    assert ebm.accept("MM2").fills == ["10m @ 99.52"]
    assert ebm.report("PT1", "buy", "10m @ 99.52", "MM2").key == "G261221-000002"


def test_pull_all_withdraws_my_report_but_not_one_that_waits_for_me(ebm):
    ebm.report("PT1", "buy", "10m @ 99.52", "MM2")
    assert not ebm.send("MM2", PullAll()).of(Registration)
    assert ebm.send("PT1", PullAll()).last(Registration).status == "withdrawn"


@pytest.mark.parametrize(
    ("market", "other", "before", "end"),
    [("ebm", "PT1", "17:29", "17:30"), ("bondvision", "EU1", "18:44", "18:45")],
)
def test_the_end_of_trading_cancels_it(market, other, before, end, request):
    venue = request.getfixturevalue(market)
    venue.at(before)
    venue.report("MM2", "buy", "10m @ 99.52", other)
    ended = venue.at(end).last(Registration)
    assert (ended.status, ended.note) == ("cancelled", "The market closed")
    venue.at("09:00", date(2026, 12, 22))
    assert venue.report("MM2", "buy", "10m @ 99.52", other).key == "G261222-000001"
