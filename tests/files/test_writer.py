import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from terminal.files.delimited import split_rows
from terminal.files.source import LARGEST_BYTES, from_file
from terminal.files.writer import table_text, write_table
from terminal.protocol.errors import PlainError

TITLES = ["Time", "Day", "Price", "Yield", "Count", "Note", "Blank"]
ROW = [
    datetime(2026, 12, 21, 9, 30, 5, 250, UTC),
    date(2035, 2, 1),
    Decimal("-99.540"),
    3.5951234567,
    7,
    '=HYPERLINK("x"; "é, €")',
    None,
]


def test_a_workbook_has_real_numbers_and_dates_and_no_formula(tmp_path):
    write_table(path := tmp_path / "a.xlsx", TITLES, [ROW, [float("nan")] * 7], sheet="a/b: [c]")
    titles, row = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    rome = datetime.fromisoformat("2026-12-21 10:30:05")
    assert (titles, row) == (TITLES, [rome, date(2035, 2, 1), -99.54, 3.595123, 7, ROW[5], ""])
    with zipfile.ZipFile(path) as archive:
        assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize(
    ("decimal_comma", "line"),
    [
        (False, "2026-12-21 10:30:05,2035-02-01,-99.540,3.595123,7,\"'=HYPERLINK("),
        (True, "2026-12-21 10:30:05;2035-02-01;-99,540;3,595123;7;\"'=HYPERLINK("),
    ],
)
def test_csv_is_marked_as_unicode_and_guards_text_but_not_figures(tmp_path, decimal_comma, line):
    write_table(path := tmp_path / "a.csv", TITLES, [ROW], decimal_comma=decimal_comma)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfTime")
    assert path.read_bytes().decode().split("\r\n")[1].startswith(line)


@pytest.mark.parametrize("text", ["=1+1", "+39 02", "-a;b", '@"x",y', "'=1", "'s-Gravenhage"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_guarded_text_reads_back_as_it_was(text, delimiter):
    written = table_text(["A", "B"], [[text, "x"]], delimiter, False)
    assert not written.splitlines()[1].lstrip('"').startswith(tuple("=+-@"))
    assert list(split_rows(written))[1].cells == (text, "x")


def test_a_failed_write_names_the_cause_and_leaves_nothing(tmp_path):
    (tmp_path / "taken.csv").mkdir()
    for name, cause in (("no/a.csv", "No such"), ("taken.csv", "taken"), ("a.pdf", ".xlsx or")):
        with pytest.raises(PlainError, match=cause):
            write_table(tmp_path / name, TITLES, [ROW])
    assert [each.name for each in tmp_path.iterdir()] == ["taken.csv"]


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "big.csv").open("wb") as file:
        file.truncate(LARGEST_BYTES + 1)
    with pytest.raises(PlainError, match="over the limit of 20 MB"):
        from_file(path)
