"""Dates and cash, against figures worked by hand."""

import json
from datetime import date
from decimal import Decimal

import pytest
import typer
from typer.testing import CliRunner

from terminal.cli.repo import repo as repo_command
from terminal.client.repo.ladder import cash_ladder
from terminal.pricing.repo import term_dates
from terminal.protocol.book import EnterQuote
from terminal.protocol.errors import PlainError
from terminal.protocol.repo.terms import Term
from tests.repo.scenario import BTP, LINKER, Repo, contract
from tests.scenario import DAY, terms

BOND = "--type BTP --coupon 4 --maturity 2035-02-01 --nominal 10000000"
WINTER = f"{BOND} --price 101.5 --start 2027-01-15 --end 2027-02-15"
SELL_BACK = f"--form buy-sell-back {BOND}"
BILL = "--form classic --type BOT --maturity 2027-06-14 --nominal 5000000"

app = typer.Typer()
app.command()(repo_command)


def cash(line):
    printed = CliRunner().invoke(app, f"{line} --json", catch_exceptions=False).stdout
    figures = json.loads(printed, parse_float=Decimal)
    return [f"{figures[name]:.2f}" for name in ("start_cash", "interest", "end_cash")]


@pytest.mark.parametrize(
    ("today", "term", "start", "end"),
    [
        # Christmas is a Friday, and so is New Year's Day.
        ("2026-12-24", "ON", "2026-12-24", "2026-12-28"),
        ("2026-12-23", "TN", "2026-12-24", "2026-12-28"),
        ("2026-12-23", "SN", "2026-12-28", "2026-12-29"),
        ("2026-12-29", "SN", "2026-12-31", "2027-01-04"),
        ("2026-12-16", "1W", "2026-12-18", "2026-12-28"),
        # Easter closes Friday and Monday.
        ("2027-03-25", "ON", "2027-03-25", "2027-03-30"),
        ("2027-03-24", "2W", "2027-03-30", "2027-04-13"),
        # Rolling forward would leave the month.
        ("2024-03-13", "2W", "2024-03-15", "2024-03-28"),
        ("2026-12-28", "1M", "2026-12-30", "2027-01-29"),
        # From a month's last business day to another's, for months but not for weeks.
        ("2027-02-24", "1M", "2027-02-26", "2027-03-31"),
        ("2027-02-24", "12M", "2027-02-26", "2028-02-29"),
        ("2027-02-24", "1W", "2027-02-26", "2027-03-05"),
    ],
)
def test_a_terms_dates(today, term, start, end):
    found = term_dates("TARGET", date.fromisoformat(today), Term(term), 2)
    assert tuple(map(str, found)) == (start, end)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        # Accrued is 2 × 167/184 = 1.81522, and the term is 31 days.
        (f"--form classic {WINTER} --rate 2", "10331522.00 17793.18 10349315.18"),
        (f"--form classic {WINTER} --rate 0", "10331522.00 0.00 10331522.00"),
        (f"--form classic {WINTER} --rate -0.5", "10331522.00 -4448.29 10327073.71"),
        # The coupon of 200,000 earns 155.56, or −38.89, in its 14 days.
        (f"--form buy-sell-back {WINTER} --rate 2", "10331522.00 17793.18 10149159.62"),
        (f"--form buy-sell-back {WINTER} --rate -0.5", "10331522.00 -4448.29 10127112.60"),
        # Due on a Sunday, it earns 140.00 from the Monday. Accrued is 2 × 175/181.
        (
            f"{SELL_BACK} --price 100 --rate 3.6 --start 2027-07-26 --end 2027-08-09",
            "10193370.00 14270.72 10007500.72",
        ),
        # A coupon on the end date is in the term, and one on the start date is not.
        (
            f"{SELL_BACK} --price 101.5 --rate 0 --start 2027-01-15 --end 2027-02-01",
            "10331522.00 0.00 10131522.00",
        ),
        (
            f"{SELL_BACK} --price 100 --rate 3.6 --start 2027-02-01 --end 2027-02-02",
            "10000000.00 1000.00 10001000.00",
        ),
        # From the end of February to the end of March is 33 days, and a leap February has 29.
        (
            f"{BILL} --price 99 --rate 1.8 --start 2027-02-26 --end 2027-03-31",
            "4950000.00 8167.50 4958167.50",
        ),
        (
            f"{SELL_BACK} --price 100 --rate 3.6 --start 2028-02-01 --end 2028-03-01",
            "10000000.00 29000.00 10029000.00",
        ),
        # Four days over Christmas, and five over Easter.
        (
            f"{BILL} --price 99 --rate 1.8 --start 2026-12-24 --end 2026-12-28",
            "4950000.00 990.00 4950990.00",
        ),
        (
            f"{BILL} --price 99 --rate 1.8 --start 2027-03-25 --end 2027-03-30",
            "4950000.00 1237.50 4951237.50",
        ),
    ],
)
def test_cash(line, expected):
    assert cash(line) == expected.split()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("--end 2035-02-01", "not before maturity"),
        ("--end 2027-01-15", "not after the start"),
        ("--form reverse", "classic or buy-sell-back"),
        ("--rate NaN", "--rate must be a number"),
        ("--rate 250", "rate must be from -100 to 100"),
    ],
)
def test_the_command_names_what_is_wrong(change, cause):
    with pytest.raises(PlainError, match=cause):
        cash(f"--form classic {WINTER} --rate 2 {change}")


@pytest.mark.parametrize("form", ["classic", "buy-sell-back"])
def test_a_trade_has_the_commands_figures_at_the_cash_mid_and_fills_the_ladder(form):
    repo = Repo(contract(BTP, "2M", form))
    repo.send("MM3", EnterQuote("italy-cash", BTP, terms("5m @ 101.2"), terms("5m @ 101.25")))
    trade = repo.deal(text="10m @ -0.25")
    bond = "--type BTP --coupon 3.85 --maturity 2035-02-01 --nominal 10000000 --price 101.225"
    expected = cash(f"--form {form} {bond} --rate -0.25 --start 2026-12-23 --end 2027-02-23")
    start, interest, end = trade.cash.start_cash, trade.cash.interest, trade.cash.end_cash
    assert [str(start), str(interest), str(end)] == expected

    coupon = [Decimal(-192_500)] * (form == "classic")
    assert [rung.net for rung in cash_ladder([trade], "MM1", DAY)] == [-start, *coupon, end]
    assert cash_ladder([trade], "MM2", DAY)[-1].running == start - end - sum(coupon)


def test_a_linkers_coupon_is_indexed_to_its_own_day():
    repo = Repo(contract(LINKER, "6M", "buy-sell-back"))
    (coupon,) = repo.deal().cash.coupons
    ratio = repo.venue.register.valuations.on(LINKER, coupon.paid).index_ratio
    assert (coupon.paid, coupon.amount) == (date(2027, 5, 17), 20_000 * ratio)
