"""`bestpage instruments`, and `--instruments`."""

import json
import subprocess
import sys
from datetime import time
from functools import partial

import pytest
from typer.testing import CliRunner

from terminal.cli.instruments import bonds_to_list
from terminal.cli.main import app
from terminal.protocol.base import listing_key
from terminal.protocol.book import Depth
from terminal.protocol.errors import PlainError
from terminal.server.served import served_clock
from terminal.server.startup import open_host
from tests.files.samples import A, B, C

LIST = f"""ISIN;Tipo;Cedola;Scadenza;Emittente;Godimento
{A};BTP;3,85;01/02/2085;;
{B};BTP Valore;3,25;05/03/2080;;
{C};Covered;0,125;04/05/2081;=Crédit, S.A.;04/05/2021
"""


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "bonds.csv").write_text(LIST, "utf-8")
    return path


def run(*words):
    return CliRunner().invoke(app, ["instruments", *map(str, words)], catch_exceptions=False)


def test_json_goes_to_standard_output_and_skipped_rows_to_standard_error(file):
    result = run(file, "--json", "--dates", "day-first")
    first, _ = json.loads(result.stdout)
    assert first.items() >= {
        "isin": A, "type": "BTP", "coupon": 3.85, "maturity": "2085-02-01"
    }.items()  # fmt: skip
    assert f"Skipped row 3, {B} BTP Valore: A step-up bond is not supported" in result.stderr


@pytest.mark.parametrize("name", ["clean.csv", "clean.xlsx"])
def test_what_it_writes_reads_back_the_same(file, name):
    first = run(file, "--json", "--dates", "day-first", "--out", clean := file.with_name(name))
    again = run(clean, "--json")
    assert (again.stdout, again.stderr) == (first.stdout, "")
    assert json.loads(again.stdout)[1]["issuer"] == "=Crédit, S.A."


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((), "Give --dates day-first or --dates month-first"),
        (("--dates", "dmy"), "--dates must be one of day-first, month-first"),
        (("--column", "coupon=none"), "has no column for Coupon"),
        (("--column", "price=B"), "must be like maturity=D"),
        (("--dates", "day-first", "--on", "2090-01-01"), "holds no bond that can be listed"),
    ],
)
def test_it_stops_and_says_what_to_give(file, words, cause):
    with pytest.raises(PlainError, match=cause):
        run(file, *words)


def test_bonds_given_at_the_start_are_quoted_and_stay_with_the_venue(file, tmp_path):
    with pytest.raises(PlainError, match="Make a clean list"):
        bonds_to_list(file)
    file.write_text(LIST.replace("04/05/2081", "24/05/2081"), "utf-8")
    for bonds in (bonds_to_list(file), bonds_to_list(file), ()):
        host = open_host(
            tmp_path / "venue", partial(served_clock, time(8, 20)), seed=1, bonds=bonds
        )
        host.close()
        assert host.ledger.table(Depth)[listing_key("ebm", C)].mid


def test_the_window_starts_without_the_reader_or_its_libraries():
    check = (
        "import sys, terminal.cli.main, ui.catalogue;"
        "heavy = 'python_calamine', 'charset_normalizer', 'xlsxwriter', 'terminal.files.reading';"
        "print([name for name in heavy if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "[]"
