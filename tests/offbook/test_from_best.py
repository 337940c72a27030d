import pytest

from terminal.protocol.book import CancelQuote, PullAll
from terminal.protocol.offbook.registration import ANONYMOUS, Registration
from terminal.protocol.refusals import Refused
from terminal.protocol.trades import CCP, Trade


def test_the_request_goes_to_the_first_firm_at_the_best_price(ebm):
    ebm.quote("MM2", ask="5m @ 99.53")
    ebm.quote("MM3", ask="5m @ 99.53")
    assert ebm.request("PT1", "buy", "25m @ 99.53").awaited == "MM2"
    assert ebm.request("PT1", "sell", "25m @ 99.50").awaited == "MM1"


def test_my_own_quote_is_passed_over(ebm):
    with pytest.raises(Refused, match="No other firm is offering"):
        ebm.request("MM1", "buy", "25m @ 99.54")
    ebm.quote("MM2", ask="5m @ 99.56")
    assert ebm.request("MM1", "buy", "25m @ 99.54").awaited == "MM2"


def test_counters_go_back_and_forth_until_one_is_accepted(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    assert ebm.counter("MM1", "30m @ 99.56").awaited == "PT1"
    assert ebm.counter("PT1", "30m @ 99.55").awaited == "MM1"
    outcome = ebm.accept("MM1")
    assert (outcome.fills, outcome.buyers, outcome.sellers) == (["30m @ 99.55"], ["PT1"], ["MM1"])
    assert ebm.asks == ["10m @ 99.54"]


def test_nobody_accepts_their_own_counter_or_terms_that_were_replaced(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    ebm.counter("MM1", "30m @ 99.56")
    with pytest.raises(Refused, match="other party's turn"):
        ebm.accept("MM1")
    ebm.counter("PT1", "30m @ 99.51")
    with pytest.raises(Refused, match=r"version 3 is 30m at 99\.51"):
        ebm.accept("MM1", version=1)


def test_a_counter_must_differ_and_be_large_in_scale(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    with pytest.raises(Refused, match="Those are the terms on offer"):
        ebm.counter("MM1", "50m @ 99.53")
    with pytest.raises(Refused, match="large-in-scale"):
        ebm.counter("MM1", "5.5m @ 99.53")
    assert ebm.counter("MM1", "6m @ 99.53").version == 2


def test_counters_run_out(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    for size in range(10, 20):
        ebm.counter(ebm.registration.awaited, f"{size}m @ 99.53")
    with pytest.raises(Refused, match="After 10 counters"):
        ebm.counter("MM1", "30m @ 99.53")
    assert ebm.accept("MM1").fills == ["19m @ 99.53"]


def test_each_counter_restarts_the_time_to_answer(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    ebm.wait(119)
    ebm.counter("MM1", "50m @ 99.55")
    assert not ebm.wait(119).of(Registration)
    assert ebm.wait(1).last(Registration).status == "lapsed"


def test_the_negotiation_outlives_the_quote_that_it_started_from(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    ebm.send("MM1", CancelQuote(ebm.market, ebm.isin))
    assert ebm.accept("MM1").fills == ["50m @ 99.53"]


@pytest.mark.parametrize(("firm", "shown"), [("PT1", CCP), ("PT3", "MM1")])
def test_names_show_only_as_they_would_on_the_book(ebm, firm, shown):
    ebm.request(firm, "buy", "50m @ 99.53")
    assert ebm.heard[firm][-1].parties == (firm, ANONYMOUS)
    assert ebm.heard["MM1"][-1].parties == (ANONYMOUS, "MM1")
    assert ebm.heard["OPS"][-1].parties == (firm, "MM1")
    ebm.accept("MM1")
    assert [trade.seller for trade in ebm.seen_by(firm).all(Trade)] == [shown]


def test_a_lost_connection_withdraws_my_terms_and_only_i_learn_why(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    assert not ebm.lose_connection("MM1").of(Registration)
    ebm.lose_connection("PT1")
    mine, theirs = ebm.heard["PT1"][-1], ebm.heard["MM1"][-1]
    assert (mine.status, mine.note) == ("withdrawn", "Your connection was lost")
    assert (theirs.status, theirs.note) == ("withdrawn", "")


def test_pull_all_withdraws_my_counter(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    ebm.counter("MM1", "50m @ 99.55")
    assert ebm.send("MM1", PullAll()).last(Registration).status == "withdrawn"


def test_a_restart_cancels_it(ebm):
    ebm.request("PT1", "buy", "50m @ 99.53")
    ended = ebm.restart().last(Registration)
    assert (ended.status, ended.note) == ("cancelled", "The venue restarted")


def test_bondvision_has_none(bondvision):
    with pytest.raises(Refused, match="Nobody may register from best on BondVision"):
        bondvision.request("EU1", "buy", "50m @ 99.53")
