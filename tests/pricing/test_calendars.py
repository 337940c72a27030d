from datetime import date

import pytest

from terminal.pricing.calendars import add_business_days, is_business_day, latest_business_day
from terminal.protocol.errors import PlainError


def test_settlement_skips_christmas_and_the_weekend():
    assert add_business_days("TARGET", date(2026, 12, 23), 2) == date(2026, 12, 28)
    assert add_business_days("TARGET", date(2026, 12, 28), -2) == date(2026, 12, 23)


def test_denmark_closes_on_days_when_target_is_open():
    assert is_business_day("TARGET", date(2026, 12, 24))
    assert not is_business_day("Denmark", date(2026, 12, 24))


def test_the_latest_business_day_is_that_day_or_before():
    assert latest_business_day("TARGET", date(2026, 4, 6)) == date(2026, 4, 2)
    assert latest_business_day("TARGET", date(2026, 4, 7)) == date(2026, 4, 7)


@pytest.mark.parametrize(
    ("calendar", "day", "n", "cause"),
    [
        ("Mars", date(2026, 1, 5), 2, "'Mars' is unknown"),
        ("TARGET", date(2300, 1, 5), 2, "outside the years"),
        ("TARGET", date(2197, 1, 5), 2000, "beyond the calendar"),
    ],
)
def test_what_a_calendar_cannot_answer_is_refused(calendar, day, n, cause):
    with pytest.raises(PlainError, match=cause):
        add_business_days(calendar, day, n)
