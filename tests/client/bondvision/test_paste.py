import pytest

from terminal.client.bondvision.paste import read_list
from terminal.client.entry import parse_size
from tests.scenario import BUND, refused
from tests.venue.bondvision.dealing import BTP


@pytest.mark.parametrize(
    "text",
    [
        f"{BUND}\tBuy\t5\n{BTP}\tSell\t0.5\n",
        f"B;5m;{BUND.lower()}\r\n\r\nS;0,5;{BTP}\r\n",
        f"\ufeffISIN\tName\tSide\tPrice\tNominal\n{BUND}\tBund\tBUY\t99.5\t5,000,000\n"
        f"{BTP}\tBTP\tSELL\t98.1\t500,000",
        f"{BUND};5.000.000,00\n{BTP};-500.000,00",
        f'{BUND},buy,"5,000,000"\n{BTP},sell,500000',
        f"{BUND}\t+5\u00a0000\u00a0000\n{BTP}\t−500\u00a0000",
        f"buy 5m {BUND}\nsell  500k {BTP}",
    ],
)
def test_a_list_is_read_however_the_spreadsheet_wrote_it(text):
    assert [(line.bond, line.side, parse_size(line.size)) for line in read_list(text, 30)] == [
        (BUND, "buy", 5_000_000),
        (BTP, "sell", 500_000),
    ]


def test_a_bond_may_go_by_its_name():
    assert read_list("BTP 3.45 02/36\tsell\t2", 30)[0].bond == "BTP 3.45 02/36"


def test_a_small_figure_among_nominals_is_not_taken_for_millions():
    lines = read_list(f"{BUND}\tB\t5000000\n{BTP}\tS\t500", 30)
    assert parse_size(lines[1].size) == 500


def test_a_size_that_could_be_read_two_ways_is_left_for_the_form_to_refuse():
    (line,) = read_list(f"{BUND}\tB\t500,000", 30)
    with refused("could mean 500 or 500000"):
        parse_size(line.size)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "There is no list to paste"),
        ("ISIN\tSide\tSize", "There is no list to paste"),
        (f"{BUND}\tbuy\t5\n{BTP}\t5", "Row 2 has no side"),
        (f"{BUND}\tbuy", "Row 1 has no size"),
        ("buy\t5", "Row 1 has no bond"),
        (f"{BUND}\tbuy\t5\t99.5", "Row 1 has 2 figures: title one column Size"),
        (f"{BUND}\tbuy\t-5", "Row 1 says buy, but its size is -5"),
        (f"{BUND}\tbuy\t5\n" * 31, "at most 30 lines, and this has 31"),
        ("x" * 200_000, "This is not a list"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_read_is_refused_by_row(text, cause):
    with refused(cause):
        read_list(text, 30)
