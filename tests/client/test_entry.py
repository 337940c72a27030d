"""What a trader types is read one way or refused with the cause."""

from contextlib import suppress
from datetime import date, time
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from terminal.client.entry import parse_day, parse_number, parse_size, parse_time
from terminal.protocol.refusals import Refused
from terminal.protocol.words import millions, size_words
from tests.scenario import refused


@pytest.mark.parametrize(
    ("nominal", "spellings"),
    [
        (5_000_000, ["5", "5m", "5M", " 5 m ", "5mm", "5 mio", "5.", "5.0", "5,00", "5000k"]),
        (2_500_000, ["2.5", "2,5", "2,5m", "2.50", "2500k"]),
        (500_000, ["500k", "500K", "0.5", ".5", ",5", "0,500"]),
        (1_250_000_000, ["1250", "1.25bn", "1,25b"]),
    ],
)
def test_sizes_are_in_millions(nominal, spellings):
    assert {text: parse_size(text) for text in spellings} == dict.fromkeys(spellings, nominal)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "Size is blank"),
        ("  ", "Size is blank"),
        ("0", "Size 0 is not a whole nominal above zero"),
        ("0.0000005", "is not a whole nominal"),
        ("2,500", "Size 2,500 could mean 2.5 or 2500"),
        ("1.000", "Size 1.000 could mean 1 or 1000"),
        ("2,500k", "could mean 2.5k or 2500k"),
        ("5000000", "Size is in millions; for a nominal of 5,000,000 type 5"),
        *[
            (text, f"Size {text!r} is not a size; type millions")
            for text in ("5,000,000", "1.000,5", "5 000", "-5", "1e6", "NaN", "five", "5x")
        ],
    ],
)
def test_a_blank_or_ambiguous_size_is_refused_with_the_cause(text, cause):
    with refused(cause):
        parse_size(text)


def test_a_refusal_names_the_field():
    with refused("Bid size is blank") as caught:
        parse_size("", "Bid size")
    assert caught.value.refusal.field == "bid.size"


@given(st.integers(1, 2_000_000))
def test_the_echo_of_a_size_reads_back_as_that_size(thousands):
    nominal = thousands * 1000
    assert parse_size(size_words(nominal)) == parse_size(millions(nominal)) == nominal


@given(st.integers(0, 9999), st.text("0123456789", min_size=1, max_size=4))
def test_a_decimal_comma_never_becomes_a_thousands_separator(whole, fraction):
    meant = Decimal(f"{whole}.{fraction}")
    assert parse_number(f"{whole},{fraction}", "Price") == meant
    with suppress(Refused):
        assert parse_size(f"{whole},{fraction}") == meant * 1_000_000


@pytest.mark.parametrize(
    ("text", "number"),
    [("99.54", "99.54"), (" 99,545 ", "99.545"), ("−0,25", "-0.25"), ("+3.1 %", "3.1")],
)
def test_a_price_or_yield_takes_a_point_or_a_comma(text, number):
    assert parse_number(text, "Price") == Decimal(number)


@pytest.mark.parametrize("text", ["99.5.4", "1,099.50", "99-16", "1e2", "NaN", "inf", "-", "%"])
def test_anything_else_is_not_a_price(text):
    with refused("is not a number; type it like 99.54"):
        parse_number(text, "Price")


def test_a_blank_price_is_never_zero():
    with refused("Price is blank"):
        parse_number(" ", "Price")


def test_times_of_day():
    assert parse_time("9.30", "Time") == parse_time("09:30", "Time") == time(9, 30)
    assert parse_time("23:59:07", "Time") == time(23, 59, 7)
    for text in ("24:00", "09:60", "930", "9:30pm"):
        with refused(f"Time {text!r} is not a time of day"):
            parse_time(text, "Time")


def test_dates_are_year_first_so_that_day_and_month_cannot_swap():
    assert parse_day(" 2026-12-23 ", "Settlement") == date(2026, 12, 23)
    for text in ("01/02/2027", "23.12.2026", "2027-02-30", "tomorrow"):
        with refused(f"Settlement {text!r} is not a date"):
            parse_day(text, "Settlement")
