import json
import subprocess
import sys

import pytest
import typer
from pytest import approx
from typer.testing import CliRunner

from terminal.cli.fair_value import fair_value
from terminal.cli.price import price
from terminal.protocol.errors import PlainError

BTP = "price --type btp --coupon 3.85 --maturity 2035-02-01 --settle 2027-02-10"
CCTEU = "price --type CCTeu --maturity 2030-10-15 --settle 2025-12-29 --price 101 --json"
POLL = "108.60/109.60 108.50/109.65 107.90/109.50 108.25/109.30 108.30/109.20"

app = typer.Typer()
app.command()(price)
app.command()(fair_value)


def run(line):
    result = CliRunner().invoke(app, line, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout) if "--json" in line else result.stdout


def test_a_price_gives_six_figures_as_numbers():
    figures = run(f"{BTP} --price 101.2 --json")
    assert figures == {
        "clean_price": 101.2,
        "yield": approx(3.708557, abs=2e-6),
        "accrued": 0.09572,
        "dirty_price": 101.29572,
        "modified_duration": approx(6.7, abs=0.1),
        "bpv": approx(figures["modified_duration"] * 1.0129572),
    }


def test_a_bill_needs_no_coupon_and_may_yield_less_than_nothing():
    figures = run("price --type BOT --maturity 2021-12-27 --settle 2021-01-01 --yield -0.5 --json")
    assert figures["clean_price"] == approx(100 / 0.995)


def test_with_euribor_the_coupon_is_a_spread_and_the_yield_a_margin():
    whole, spread = run(f"{CCTEU} --coupon 2.853"), run(f"{CCTEU} --coupon 0.75 --euribor 2.103")
    assert whole["accrued"] == spread["accrued"] == 0.59438
    assert whole["yield"] - spread["yield"] == approx(2.103)


def test_cash_is_real_until_an_index_ratio_is_given():
    line = "price --type BTPEI --coupon 1 --maturity 2030-05-15 --settle 2026-05-15 --price 98"
    assert run(f"{line} --nominal 1000000 --json")["cash"] == 980_000
    assert run(f"{line} --nominal 1000000 --index-ratio 1.25 --json")["cash"] == 1_225_000


def test_the_table_is_aligned():
    lines = run(f"{BTP} --price 101.2 --nominal 5000000").splitlines()
    assert len({len(line) for line in lines}) == 1
    assert lines[-1].split() == ["Cash", "5,064,786.00"]


def test_a_poll_gives_its_band_as_numbers():
    band = run(f"fair-value --method poll-2018 --json {POLL}")
    assert band == {"bid": 108.22, "ask": 109.48, "low": 107.59, "high": 110.11}


def test_the_poll_table_marks_what_was_discarded():
    assert "Quote 1     108.600*  109.600\n" in run(f"fair-value {POLL}")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (BTP, "exactly one of --price and --yield"),
        (f"{BTP} --price 100 --yield 3", "exactly one of --price and --yield"),
        (f"{BTP} --price 99,5", "--price must be a number.*decimal point"),
        (f"{BTP} --yield nan", "--yield must be a number"),
        (f"{BTP} --price 99 --type gilt", "--type must be one of BTP, "),
        (f"{BTP} --price 99 --settle 10/02/2027", "--settle must be a date"),
        (f"{BTP} --price 99 --maturity 2035-02-30", "--maturity .* no such day"),
        (f"{BTP} --price 99 --nominal 1.5", "--nominal must be a whole number"),
        (f"{BTP} --price 99 --euribor 2", "--euribor applies only to a CCTEU"),
        (f"{BTP} --price 99 --index-ratio 1.2", "a BTP is not indexed"),
        (CCTEU, "--coupon is missing"),
        ("fair-value", "three to five quotes, not 0"),
        (f"fair-value --method vote {POLL}", "--method must be poll-2018 or poll-2020"),
        ("fair-value 99/100 99 99/100", "Quote 2 must be written BID/ASK"),
        ("fair-value 99/100 99/x 99/100", "offer of quote 2 must be a number"),
    ],
)
def test_a_mistake_is_named(line, cause):
    with pytest.raises(PlainError, match=cause):
        run(line)


def test_registering_the_commands_does_not_load_quantlib():
    modules = "terminal.cli.price, terminal.cli.fair_value, terminal.pricing.fixings"
    script = f"import sys, {modules}; sys.exit('QuantLib' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
