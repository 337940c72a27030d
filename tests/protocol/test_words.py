from datetime import date, datetime
from decimal import Decimal

import pytest

from terminal.protocol import words


@pytest.mark.parametrize(
    ("nominal", "text"),
    [
        (2_500_000, "2.5m"),
        (100_000_000, "100m"),
        (1_001_000, "1.001m"),
        (500_000, "500k"),
        (-2_000_000, "-2m"),
        (1_234_567, "1,234,567"),
        (999, "999"),
        (0, "0"),
    ],
)
def test_a_size_loses_no_digit(nominal, text):
    assert words.size_words(nominal) == text


def test_millions_have_no_exponent_or_trailing_zero():
    assert [words.millions(n) for n in (10**9, 2_500_000, 1, 0)] == ["1000", "2.5", "0.000001", "0"]


def test_money_has_its_currency_cents_and_sign():
    assert words.money_words(Decimal("2040219.1"), "EUR") == "€2,040,219.10"
    assert words.money_words(Decimal(-5), "DKK") == "−DKK 5.00"


def test_dates_are_english_and_day_first():
    assert words.date_words(date(2027, 1, 4)) == "4 Jan 2027"
    assert words.weekday_words(date(2026, 12, 27)) == "Sun 27 Dec"


def test_times_are_in_rome_in_winter_and_summer():
    assert words.clock_words(datetime.fromisoformat("2026-12-21T07:15:09Z")) == "08:15:09"
    assert words.clock_words(datetime.fromisoformat("2027-07-01T07:15:09Z")) == "09:15:09"


def test_a_moment_has_its_day_unless_it_is_today_in_rome():
    late = datetime.fromisoformat("2026-12-21T23:30:00Z")
    assert words.moment_words(late, date(2026, 12, 22)) == "00:30"
    assert words.moment_words(late, date(2026, 12, 21)) == "00:30 on Tue 22 Dec"


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(-3, "0:00"), (0, "0:00"), (0.01, "0:01"), (59.5, "1:00"), (22_360, "6:12:40")],
)
def test_a_countdown_shows_zero_only_when_the_time_has_come(seconds, text):
    assert words.countdown_words(seconds) == text


def test_counts_agree_with_their_noun():
    assert [words.counted(n, "bid") for n in (0, 1, 1200)] == ["0 bids", "1 bid", "1,200 bids"]
