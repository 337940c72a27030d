"""In the practice market every request is answered and decided, with or without an operator."""

from datetime import date, time, timedelta
from decimal import Decimal

import pytest

from terminal.protocol.book import PullAll
from terminal.protocol.supervision.acts import ListGreyBond, SetMethod, SuspendTrading
from terminal.protocol.supervision.cases import Case, Poll, RequestCancellation
from terminal.protocol.supervision.notices import Message, SendMessage
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.supervision.terms import Method
from terminal.protocol.trades import Trade
from terminal.rules.phases import rome_time
from terminal.simulation.practice import PracticeMarket
from tests.scenario import BUND, DAY, first_isin
from tests.supervision.scenario import GREY, GREY_TERMS, Supervised, with_bonds

BONDS = (BUND, first_isin("BTP"), first_isin("BTP", date(2060, 1, 1)))


class Practice(Supervised):
    """A practice market of three bonds, with people at some seats."""

    def __init__(self, *people, at="08:20", seed=1):
        super().__init__(at="23:00", day=date(2026, 12, 18), records=with_bonds(*BONDS))
        self.people, self.seed = people, seed
        self.simulate()
        self.jump(at)
        self.run(2)

    def simulate(self):
        self.simulation = PracticeMarket(self.venue, self.seed)
        for firm in self.people:
            self.simulation.give_up_seat(firm)

    def jump(self, wall_time, day=DAY):
        self.simulation.run_to(rome_time(day, time.fromisoformat(wall_time)))
        self.settle()

    def run(self, seconds, step=5):
        for _ in range(0, seconds, step):
            self.simulation.run_to(self.now + timedelta(seconds=step))
            self.settle()

    def settle(self):
        self.facts += [posting.record for posting in self.venue.drain() if posting.fact]

    def fat_finger(self, points):
        """PT1 sells through the whole book, to a bid of its own making."""
        low = self.depth.bids[0][0] - Decimal(points)
        self.quote("MM1", bid=f"1m @ {low}")
        trade = self.sell("PT1", f"500m @ {low}").trades[-1]
        assert trade.price == low
        return trade

    def case_on(self, trade, firm):
        return next(
            case
            for case in self.ledger.all(Case)
            if (case.trade_id, case.requester) == (trade.key, firm)
        )


@pytest.mark.parametrize("method", [Method.BV_MID, Method.POLL_2020, Method.POLL_2018])
def test_a_refused_request_is_decided_within_minutes_with_nobody_at_the_operators_seat(method):
    venue = Practice("PT1", "MM1")
    if method is not Method.BV_MID:
        venue.act(SetMethod, "ebm", method)
    trade = venue.fat_finger(2)
    venue.dispute()
    venue.run(220, 20)
    case = venue.case_on(trade, "PT1")
    assert (case.method, case.status) == (method, "cancelled")
    assert abs(case.finding.band.bid - trade.price - 2) < Decimal("0.15")


def test_simulated_firms_agree_to_some_requests_and_the_rest_stand():
    venue = Practice("PT1")
    trades = venue.sell("PT1", f"100m @ {venue.depth.bids[-1][0]}").trades
    for trade in trades:
        venue.send("PT1", RequestCancellation(trade.key))
    venue.run(40)
    endings = {(case.reply, case.status) for case in (venue.case_on(t, "PT1") for t in trades)}
    assert endings == {("agreed", "cancelled"), ("refused", "stands")}


def test_a_simulated_firm_disputes_a_trade_that_cost_it_dearly():
    venue = Practice("PT1")
    high = venue.depth.asks[0][0] + 1
    venue.simulation.give_up_seat("MM1")
    venue.quote("MM1", ask=f"1m @ {high}")
    trade = venue.buy("LP1", f"500m @ {high}").trades[-1]
    venue.run(15)
    assert venue.case_on(trade, "LP1").counterparty == "MM1"


def test_a_person_who_deals_is_polled_about_other_firms_trades():
    venue = Practice("MM1")
    for _ in range(200):
        venue.run(30, 30)
        if polls := [poll for poll in venue.ledger.all(Poll) if poll.firm == "MM1"]:
            break
    venue.run(240, 30)
    case = venue.ledger.get(Case, polls[0].case_id)
    assert case.finding.band and not case.open


def test_a_halt_ends_when_expected_and_the_makers_return():
    venue = Practice("PT1", "MM1")
    venue.fat_finger(4)
    venue.run(170, 34)
    assert venue.stop and not venue.bids
    venue.run(20)
    assert venue.stop is None and venue.bids


def test_the_stand_in_leaves_a_person_in_charge_and_takes_over_when_they_go():
    venue = Practice("PT1", "MM1", "OPS")
    venue.act(SuspendTrading, "belgium")
    trade = venue.fat_finger(4)
    venue.dispute()
    venue.run(200, 40)
    assert venue.stop and venue.case_on(trade, "PT1").status == "in review"
    venue.simulation.leave_seat("OPS")
    venue.run(25)
    assert venue.case_on(trade, "PT1").status == "cancelled"
    assert [stop.subject for stop in venue.ledger.all(Stoppage) if stop.active] == ["Belgium"]


def test_a_case_is_taken_up_again_after_a_restart():
    venue = Practice("PT1")
    trade = venue.sell("PT1", f"1m @ {venue.depth.bids[0][0]}").trades[0]
    venue.ask()
    venue.restart()
    venue.simulate()
    venue.run(45)
    assert not venue.case_on(trade, "PT1").open


def test_a_morning_has_its_disputes_but_trips_no_breaker():
    venue = Practice(at="10:00")
    assert any(trade.status != "done" for trade in venue.ledger.all(Trade))
    assert not venue.ledger.table(Stoppage)


def test_a_close_left_stale_by_skipped_days_is_replaced_before_it_trips_a_breaker():
    venue = Practice()
    venue.closed_yesterday_at(venue.statistics.reference - 8)
    venue.settle()
    venue.restart()
    venue.simulate()
    venue.jump("08:30")
    assert venue.statistics.today
    assert not venue.ledger.table(Stoppage)


def test_a_message_is_read_and_answered_once():
    venue = Practice("PT1")
    venue.send("PT1", SendMessage("OPS", "Is the market open?"))
    venue.run(30)
    messages = [(m.sender, m.read) for m in venue.ledger.all(Message)]
    assert messages == [("PT1", True), ("OPS", False)]


def test_makers_quote_a_grey_market_bond():
    venue = Practice("OPS")
    venue.act(ListGreyBond, **GREY_TERMS)
    venue.run(10)
    venue.market, venue.isin = "italy-cash", GREY
    assert 90 < venue.depth.mid < 110


def test_a_bid_far_through_the_market_is_hit_and_can_be_cancelled():
    venue = Practice("MM1")
    price = venue.depth.asks[0][0] + 1
    venue.quote("MM1", bid=f"300m @ {price}")
    venue.run(15)
    trade = next(each for each in venue.ledger.all(Trade) if each.price == price)
    venue.send("MM1", PullAll())
    venue.send("MM1", RequestCancellation(trade.key))
    venue.run(35)
    assert venue.case_on(trade, "MM1").status == "cancelled"
