"""The home holidays that QuantLib has no calendar for."""

from datetime import date, timedelta

import pytest

from terminal.rules.making.holidays import is_bank_holiday


@pytest.mark.parametrize(
    ("country", "days"),
    [
        ("BE", "14/05 25/05 21/07 11/11"),
        ("ES", "06/01 12/10 08/12"),
        ("LU", "14/05 25/05 23/06"),
        ("NL", "27/04 14/05 25/05"),
        ("PT", "04/06 10/06 05/10 01/12 08/12"),
        ("ZZ", ""),
    ],
)
def test_the_holidays_of_2026_on_which_the_markets_are_open(country, days):
    year = (date(2026, 1, 1) + timedelta(number) for number in range(365))
    weekdays = [f"{d:%d/%m}" for d in year if d.weekday() < 5 and is_bank_holiday(country, d)]
    target = ("01/01", "03/04", "06/04", "01/05", "25/12")
    assert [day for day in weekdays if day not in target] == days.split()
