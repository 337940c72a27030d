"""Trading days, summer time and T+2 (EBM 4.3 and 5.1, AM 4.3 and 5.1, IT 23)."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from terminal.protocol.trades import Trade
from tests.scenario import Scenario, cash_book, refused


def a_trade(book):
    book.quote("MM1", ask="20m @ 99.54")
    return book.buy("PT1", "20m @ 99.54").last(Trade)


@pytest.mark.parametrize(
    ("market", "traded", "settles"),
    [
        ("ebm", "2026-12-21", "2026-12-23"),
        ("ebm", "2026-12-17", "2026-12-21"),  # Over a weekend
        ("italy-cash", "2026-12-23", "2026-12-28"),  # Christmas
        ("belgium", "2026-12-30", "2027-01-04"),  # New Year
        ("finland", "2027-03-25", "2027-03-31"),  # Good Friday and Easter Monday
        ("italy-cash", "2026-12-04", "2026-12-08"),  # A holiday in Italy is none for TARGET
        ("ebm", "2026-12-22", "2026-12-24"),
        ("denmark", "2026-12-22", "2026-12-28"),  # Danish banks close on Christmas Eve,
        ("denmark", "2027-03-23", "2027-03-30"),  # and on Maundy Thursday,
        ("denmark", "2026-04-29", "2026-05-01"),  # but not on 1 May
        ("denmark", "2026-12-24", "2026-12-29"),  # The book is open whenever TARGET is
    ],
)
def test_a_trade_settles_two_business_days_later(market, traded, settles):
    book = cash_book(market, day=date.fromisoformat(traded))
    assert a_trade(book).settlement_date == date.fromisoformat(settles)


def test_cash_is_the_clean_amount_plus_interest_accrued_to_settlement(ebm):
    trade = a_trade(ebm)
    # 2.90% for the 311 days from 15 February to 23 December.
    assert trade.accrued == Decimal("494191.78") == round(Decimal(580_000) * 311 / 365, 2)
    assert (trade.cash, trade.currency) == (19_908_000 + trade.accrued, "EUR")
    assert a_trade(cash_book("denmark")).currency == "DKK"


@pytest.mark.parametrize(
    ("day", "reopens"),
    [
        (date(2026, 12, 19), "Mon 21 Dec"),
        (date(2026, 12, 25), "Mon 28 Dec"),
        (date(2027, 1, 1), "Mon 4 Jan"),
        (date(2027, 3, 26), "Tue 30 Mar"),
        (date(2026, 5, 1), "Mon 4 May"),
    ],
)
def test_the_books_stay_closed_on_weekends_and_target_holidays(day, reopens):
    with refused(f"EBM is closed: you may not send orders until 08:00 on {reopens}"):
        Scenario(day=day).buy("PT1", "5m @ 99.54")


@pytest.mark.parametrize(
    ("friday", "opens_on_monday"),
    [(date(2027, 10, 29), "2027-11-01T07:15Z"), (date(2028, 3, 24), "2028-03-27T06:15Z")],
)
def test_hours_follow_summer_time_in_rome(friday, opens_on_monday):
    book = Scenario(day=friday)
    book.wait((datetime.fromisoformat(opens_on_monday) - book.now).total_seconds() - 1)
    assert book.phase == "offer"
    book.wait(1)
    assert (book.phase, f"{book.now:%H:%M}") == ("open", "08:15")


def test_a_bond_leaves_the_list_once_a_trade_would_settle_on_its_maturity():
    bill = Scenario("italy-cash", "IT0005689887", day=date(2027, 1, 11))
    assert a_trade(bill).settlement_date == date(2027, 1, 13)
    bill.at("09:00", date(2027, 1, 12))
    with refused("before it matures on 14 Jan 2027"):
        bill.buy("PT1", "5m @ 99.54")
