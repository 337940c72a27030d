import csv
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from terminal.pricing.fixings import reference_index
from terminal.protocol.bonds import Fixings

TABLE = Path(__file__).with_name("published-values.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "row",
    list(csv.DictReader(TABLE.splitlines())),
    ids=lambda row: f"{row['type']} {row['maturity']} {row['field']} on {row['settle']}",
)
def test_a_known_figure_is_reproduced(value, row):
    bond = value(
        f"{row['type']} {row['coupon']} {row['maturity']}",
        row["settle"],
        start=row["accrual_start"],
        first=row["first_coupon"],
    )
    figure = {
        "yield": bond.yield_at,
        "clean_price": bond.price_at,
        "accrued": lambda _: float(bond.accrued),
    }[row["field"]](float(row["given_value"]))
    assert figure == pytest.approx(float(row["expected"]), abs=float(row["tolerance"]))


def test_the_short_first_coupon_of_the_btp_of_may_2019(value):
    first = value("BTP 2.5 2019-05-01", "2014-03-03", start="2014-02-03").cash_flows[0]
    assert round(first.amount, 6) == Decimal("0.600829")


def test_a_ccteu_rounds_an_exact_half_of_accrued_up(value):
    assert value("CCTEU 2.853 2030-10-15", "2025-12-29").accrued == Decimal("0.59438")


def test_the_reference_index_of_15_september_2003():
    hicp = {"2003-06": Decimal("112.7"), "2003-07": Decimal("112.5")}
    fixings = Fixings(euribor=Decimal(2), hicp=hicp)
    assert reference_index(fixings, date(2003, 9, 15)) == Decimal("112.60667")
