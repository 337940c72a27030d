"""Circuit breakers, price limits, the throttle and the order-to-trade ratio (BV 2.1, EBM 4.1)."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.protocol.bonds import BondType
from terminal.protocol.book import PullAll
from terminal.protocol.day import Wait
from terminal.protocol.directory import Listing
from terminal.protocol.supervision.acts import ResumeTrading, SetThresholds, SetThrottle
from terminal.protocol.supervision.traffic import OrderRatio
from terminal.rules.supervision.stoppages import stoppage
from terminal.rules.supervision.thresholds import thresholds
from tests.scenario import BUND, first_isin, refused
from tests.supervision.scenario import Supervised

TOMORROW = date(2026, 12, 22)


def stopped_markets(venue):
    listings = (each for each in venue.ledger.all(Listing) if each.isin == venue.isin)
    return [each.market for each in listings if stoppage(venue.ledger, each)]


@pytest.mark.parametrize(
    ("price", "halts"), [("95.00", False), ("94.99", True), ("105.00", False), ("105.01", True)]
)
def test_a_trade_beyond_the_static_threshold_stands_and_halts_the_bond(ebm, price, halts):
    ebm.closed_yesterday_at("100")
    assert ebm.deal(price).status == "done"
    assert (ebm.stop and ebm.stop.kind) == ("static breaker" if halts else None)


@pytest.mark.parametrize(
    ("seconds", "price", "halts"),
    [(900, "96.99", True), (900.001, "96.99", False), (1, "97.00", False)],
)
def test_the_dynamic_breaker_looks_back_exactly_15_minutes(ebm, seconds, price, halts):
    ebm.deal("100.00")
    ebm.wait(seconds)
    ebm.restart()
    ebm.deal(price)
    assert (ebm.stop and ebm.stop.kind) == ("dynamic breaker" if halts else None)


def test_a_cancelled_trade_is_not_the_previous_trade(ebm):
    ebm.deal("100.00")
    ebm.deal("97.50")
    ebm.ask()
    ebm.agree()
    ebm.deal("101.00")
    assert ebm.stop is None


def test_everyone_is_told_the_kind_the_expected_length_and_the_end(ebm):
    ebm.deal("100.00")
    ebm.deal("96.00")
    with refused("is halted until about 09:03: dynamic breaker") as caught:
        ebm.buy("PT2", "1m @ 100")
    assert (caught.value.refusal.code, caught.value.refusal.rule) == ("halted", "EBM 2.1")
    ebm.at("09:10")
    ebm.act(ResumeTrading, "ebm", isin=BUND, reason="A fat finger")
    assert ebm.notices() == [
        f"{ebm.listing.name} on EBM is halted until about 09:03: dynamic breaker: a trade at 96.00"
        " was over 3% from the last, 100.00",
        f"{ebm.listing.name} on EBM is no longer halted: A fat finger",
    ]


@pytest.mark.parametrize("restart", [False, True])
def test_the_return_to_a_fair_price_does_not_halt_the_bond_again(ebm, restart):
    ebm.deal("100.00")
    ebm.deal("96.00")
    ebm.act(ResumeTrading, "ebm", isin=BUND)
    if restart:
        ebm.restart()
    ebm.deal("100.00")
    assert ebm.stop is None
    ebm.deal("96.00")
    assert ebm.stop


@pytest.fixture
def thin(ebm):
    for firm, price in [("MM1", "100.00"), ("MM2", "96.00"), ("MM3", "95.90")]:
        ebm.quote(firm, bid=f"1m @ {price}")
    return ebm


def test_a_halt_stops_a_sweep_and_suspends_the_quotes(thin):
    assert thin.sell("PT1", "3m @ 95").fills == ["1m @ 100.00", "1m @ 96.00"]
    assert (thin.quote_of("MM3").status, thin.bids) == ("suspended", [])
    with refused("halted"):
        thin.resume("MM3")
    thin.cancel("MM3")


def test_a_fill_or_kill_completes_whole(thin):
    assert len(thin.sell("PT1", "3m @ 95", "fok").fills) == 3
    assert thin.stop


def test_a_quote_that_trips_a_breaker_is_suspended_with_what_is_left(thin):
    assert len(thin.quote("MM4", "1m @ 94", "5m @ 95").fills) == 2
    assert (thin.quote_of("MM4").status, thin.quote_of("MM4").ask.size) == ("suspended", 3_000_000)
    assert thin.asks == []


def test_a_halt_at_the_open_stops_the_uncrossing():
    ebm = Supervised(at="08:05")
    ebm.closed_yesterday_at("100")
    for firm in ("MM1", "MM2"):
        ebm.quote(firm, bid="1m @ 106")
    for firm in ("MM3", "MM4"):
        ebm.quote(firm, ask="1m @ 100")
    assert ebm.at("08:15").fills == ["1m @ 106.00"]
    assert (ebm.bids, ebm.asks) == ([], [])


def test_a_domestic_halt_spreads_to_bondvision_and_ends_with_it(italy):
    italy.deal("100.00")
    italy.deal("96.00")
    assert stopped_markets(italy) == ["italy-cash", "bv-cash"]
    with refused("a circuit breaker has halted it on Italy"):
        italy.on_bondvision().ask(legs=[f"buy 5m {italy.isin}"])
    italy.act(ResumeTrading, "italy-cash", isin=italy.isin)
    assert stopped_markets(italy) == []


def test_a_halt_on_ebm_or_bondvision_stays_there(ebm, bondvision):
    for venue, deal in [(ebm, ebm.deal), (bondvision, bondvision.deal_with_client)]:
        deal("100.00")
        deal("96.00")
        assert stopped_markets(venue) == [venue.market]


def test_a_halt_survives_a_restart_and_ends_at_the_close(ebm):
    ebm.deal("100.00")
    ebm.deal("96.00")
    ebm.restart()
    ebm.at("17:29")
    assert ebm.stop
    ebm.at("17:30")
    assert ebm.stop is None


def test_thresholds_go_by_life_and_class():
    def dynamic(bond_type, year):
        venue = Supervised("ebm", first_isin(bond_type, date(year, 1, 1)))
        return thresholds(venue.ledger, venue.listing).dynamic

    assert [dynamic("BTP", year) for year in (2028, 2031, 2036, 2050)] == [1.5, 2, 3, 5]
    assert dynamic("BTPEI", 2035) == 4.5


def test_the_operators_narrowest_threshold_wins_and_lasts(ebm):
    ebm.act(SetThresholds, "ebm", isin=BUND, dynamic=Decimal("0.5"))
    ebm.act(SetThresholds, "all", BondType.BUND, static=Decimal(7), dynamic=Decimal(8))
    ebm.at("09:00", TOMORROW)
    ebm.restart()
    assert thresholds(ebm.ledger, ebm.listing) == (7, 0.5, 20)
    ebm.deal("100.00")
    ebm.deal("99.49")
    assert ebm.stop
    ebm.act(SetThresholds, "ebm", isin=BUND)
    assert thresholds(ebm.ledger, ebm.listing) == (7, 8, 20)


@pytest.mark.parametrize("percent", ["0", "-1", "100.01", "NaN", "sNaN", "1E+99", "0.015"])
def test_an_absurd_threshold_is_refused(ebm, percent):
    with refused("The static breaker must be from 0.01 to 100"):
        ebm.act(SetThresholds, "ebm", static=Decimal(percent))


def test_the_price_limit_runs_from_yesterdays_close(ebm):
    ebm.quote("MM1", "1m @ 9.95", "1m @ 190.05")
    ebm.at("09:00", TOMORROW)
    ebm.quote("MM1", "1m @ 80.00", "1m @ 120.00")
    with refused("Bid price 79.99 is outside the price limit: more than 20% from the reference"):
        ebm.quote("MM1", bid="1m @ 79.99")
    with refused("Price 120.01 is outside the price limit"):
        ebm.buy("PT1", "1m @ 120.01")


def test_bondvisions_reference_is_the_dealers_closing_mid(bondvision):
    bondvision.deal_with_client("99.00")
    bondvision.on_bondvision().make_mid("99.50")
    bondvision.at("09:00", TOMORROW)
    assert bondvision.statistics.reference == Decimal("99.50")


def test_the_size_limit(ebm):
    ebm.buy("PT1", "2bn @ 99.50")
    with refused("is above the maximum of 2000m"):
        ebm.buy("PT1", "2000.5m @ 99.50")


def admitted(venue, count, seconds, firm="MM1", command=None):
    admit = venue.venue.throttle.admit
    return sum(admit(firm, command or Wait(), seconds) is None for _ in range(count))


def test_the_throttle_admits_200_a_second_for_each_firm_and_every_withdrawal(ebm):
    assert admitted(ebm, 250, 0) == 200
    assert admitted(ebm, 250, 0, command=PullAll()) == 250
    assert admitted(ebm, 1, 0, "MM2") == 1
    assert admitted(ebm, 250, 0.25) == 50
    assert admitted(ebm, 250, 60) == 200


def test_the_operator_changes_the_throttle_and_is_never_throttled(ebm):
    ebm.act(SetThrottle, 10)
    ebm.restart()
    assert admitted(ebm, 50, 0) == 10
    assert admitted(ebm, 50, 0, "OPS") == 50


def test_the_order_to_trade_ratio_is_reported_to_the_operator_each_day(ebm):
    for _ in range(4):
        ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    ebm.buy("PT1", "2m @ 99.54")
    ebm.wait(30)
    ebm.restart()
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    ebm.buy("PT1", "2m @ 99.54")
    ebm.wait(30)
    ratios = {r.firm: (r.orders, r.trades, r.ratio) for r in ebm.known_to("OPS").all(OrderRatio)}
    assert ratios == {"MM1": (10, 2, 4), "PT1": (2, 2, 0)}
    assert not ebm.known_to("PT1").table(OrderRatio)
    ebm.at("09:00", TOMORROW)
    assert not ebm.ledger.table(OrderRatio)
