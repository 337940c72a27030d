from datetime import date
from decimal import Decimal

import pytest

from terminal.pricing.fixings import illustrative_fixings, index_ratio
from terminal.protocol.bonds import Fixings
from terminal.protocol.errors import PlainError

HICP = {"2019-02": "100", "2019-03": "100", "2026-09": "120", "2026-10": "120.31"}
FIXINGS = Fixings(euribor=Decimal(2), hicp={month: Decimal(v) for month, v in HICP.items()})


def test_a_simulated_month_never_changes():
    earlier, later = illustrative_fixings(date(2026, 1, 5)), illustrative_fixings(date(2031, 7, 1))
    assert earlier.hicp.items() < later.hicp.items()
    assert earlier.euribor == later.euribor


def test_simulated_inflation_is_about_two_percent_a_year():
    fixings = illustrative_fixings(date(2026, 1, 5))
    ratio = index_ratio(fixings, date(2026, 6, 15), date(2027, 6, 15))
    assert float(ratio) == pytest.approx(1.02, abs=0.001)


def test_the_index_ratio_scales_cash_but_not_the_real_figures(value):
    indexed = value("BTPEI 0.4 2030-05-15", "2026-12-11", start="2019-05-15", fixings=FIXINGS)
    real = value("BTPEI 0.4 2030-05-15", "2026-12-11")
    assert (indexed.index_ratio, real.index_ratio) == (Decimal("1.201"), 1)
    assert indexed.accrued == real.accrued == Decimal("0.02873")
    assert indexed.yield_at(98) == real.yield_at(98)
    assert indexed.cash(Decimal(98), 1_000_000) == Decimal("1177325.05")
    assert indexed.accrued_cash(1_000_000) == Decimal("345.05")


def test_a_missing_month_is_named(value):
    with pytest.raises(PlainError, match="HICP for 2026-11 is missing"):
        value("BTPEI 0.4 2030-05-15", "2027-01-11", start="2019-05-15", fixings=FIXINGS)


def test_indexation_needs_the_day_it_starts_from(value):
    with pytest.raises(PlainError, match="accrual start is missing"):
        value("BTPEI 0.4 2030-05-15", "2026-12-11", fixings=FIXINGS)
