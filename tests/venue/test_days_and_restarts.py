"""Statistics (EBM 6.1), trade records (EBM 4.6), the day roll, and a restart from facts."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.protocol.book import Order, Quote, QuoteStatus
from terminal.protocol.trades import Print, Trade, TradeKind
from tests.scenario import BUND, Scenario

TUESDAY, WEDNESDAY = date(2026, 12, 22), date(2026, 12, 23)


@pytest.fixture
def traded(ebm):
    ebm.quote("MM1", "10m @ 99.50", "10m showing 4m @ 99.54")
    ebm.buy("PT1", "3m @ 99.54")
    ebm.at("10:00")
    ebm.sell("PT2", "1m @ 99.50")
    return ebm


def test_a_trade_has_a_number_parties_kind_time_size_and_price(traded):
    first, second = traded.ledger.all(Trade)
    assert (first.trade_id, second.trade_id) == ("T261221-000001", "T261221-000002")
    assert (second.market, second.isin, second.kind) == ("ebm", BUND, TradeKind.BOOK)
    assert (second.buyer, second.seller, second.cleared) == ("MM1", "PT2", True)
    assert (second.at, second.size, second.price) == (traded.now, 1_000_000, Decimal("99.50"))


def test_todays_figures_are_minimum_maximum_weighted_average_and_volume(traded):
    today = traded.statistics.today
    assert (str(today.low), str(today.high), str(today.average)) == ("99.50", "99.54", "99.53")
    assert (today.volume, today.trades) == (4_000_000, 2)
    assert (str(today.last), today.last_size, today.last_at) == ("99.50", 1_000_000, traded.now)
    assert traded.statistics in traded.heard["EU1"]


def test_todays_figures_outlast_the_close_and_then_become_yesterdays(traded):
    monday = traded.statistics.today
    traded.at("23:59:59")
    assert traded.statistics.today == monday
    traded.at("00:00", TUESDAY)
    assert (traded.statistics.today, traded.statistics.yesterday) == (None, monday)
    traded.at("00:00", WEDNESDAY)
    assert traded.statistics.yesterday is None


def test_fridays_figures_stay_all_weekend_and_are_mondays_yesterday():
    ebm = Scenario(day=date(2026, 12, 18))
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.buy("PT1", "5m @ 99.54")
    ebm.at("23:00", date(2026, 12, 20))
    assert ebm.statistics.today.volume == 5_000_000
    ebm.at("07:00", date(2026, 12, 21))
    assert ebm.statistics.yesterday.volume == 5_000_000


def test_the_reference_price_is_the_closing_mid_or_else_the_last_trade(traded):
    traded.at("09:00", TUESDAY)
    assert traded.statistics.reference == Decimal("99.52")
    traded.quote("MM1", ask="5m @ 99.60")
    traded.buy("PT1", "2m @ 99.60")
    traded.at("09:00", WEDNESDAY)
    assert traded.statistics.reference == Decimal("99.60")
    traded.at("09:00", date(2026, 12, 28))
    assert traded.statistics.reference == Decimal("99.60")


def test_a_new_day_starts_empty_with_its_own_numbers_and_settlement_date(traded):
    traded.at("09:00", TUESDAY)
    assert not [each for each in traded.ledger if isinstance(each, Quote | Order | Trade | Print)]
    traded.quote("MM1", ask="5m @ 99.54")
    trade = traded.buy("PT1", "2m @ 99.54").last(Trade)
    assert (trade.trade_id, trade.settlement_date) == ("T261222-000001", date(2026, 12, 24))


def test_a_restart_keeps_trades_orders_and_figures_and_matches_nothing_again(traded):
    def kept():
        return [list(traded.ledger.all(kind)) for kind in (Trade, Order, Print)], traded.statistics

    before = kept()
    assert traded.restart().trades == []
    assert kept() == before


def test_after_a_restart_quotes_are_suspended_with_what_was_left(traded):
    traded.restart()
    quote = traded.quote_of("MM1")
    assert (quote.status, quote.note) == (QuoteStatus.SUSPENDED, "The venue restarted")
    assert traded.buy("PT1", "2m @ 99.54").trades == []
    traded.resume("MM1")
    assert (traded.bids, traded.asks) == (["9m @ 99.50"], ["4m @ 99.54"])
    assert traded.buy("PT1", "10m @ 99.54").fills == ["4m @ 99.54", "3m @ 99.54"]


def test_numbers_and_figures_carry_on_after_a_restart(traded):
    traded.restart()
    traded.resume("MM1")
    outcome = traded.buy("PT1", "2m @ 99.54")
    assert outcome.last(Trade).trade_id == "T261221-000003"
    assert outcome.last(Order).order_id == "O261221-000003"
    assert traded.statistics.today.volume == 6_000_000


def test_a_book_that_was_crossed_does_not_trade_at_the_open_after_a_restart():
    ebm = Scenario(at="08:00")
    ebm.quote("MM1", bid="5m @ 99.54")
    ebm.quote("MM2", ask="5m @ 99.50")
    ebm.restart()
    assert ebm.at("08:15").trades == []
    assert ebm.phase == "open"


def test_a_restarted_venue_still_closes_and_rolls(traded):
    traded.restart()
    traded.at("17:30")
    assert traded.quote_of("MM1").status is QuoteStatus.ENDED
    traded.at("09:00", TUESDAY)
    traded.restart()
    assert (traded.phase, traded.quote_of("MM1")) == ("open", None)
    assert not traded.ledger.table(Trade)
    assert (traded.statistics.today, traded.statistics.yesterday.volume) == (None, 4_000_000)


def test_time_never_runs_backwards(traded):
    traded.at("07:00")
    assert (f"{traded.now:%H:%M}", traded.phase) == ("10:00", "open")
