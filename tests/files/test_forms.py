"""A file as people really save it gives the same bonds as a clean one."""

from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.errors import PlainError
from tests.files.samples import A, B, C, causes, reading, taken, terms, workbook

HEADINGS = ["ISIN", "Type", "Issuer", "Coupon", "Maturity"]
ROWS = [
    [A, "BTP", "Italy", "3.85", "2035-02-01"],
    [C, "Corporate", "Société Générale, Zürich", "0.125", "2031-08-15"],
]
BONDS = [
    Bond(
        isin=isin,
        type=BondType(kind.upper()),
        issuer=issuer,
        currency="EUR",
        coupon=Decimal(coupon),
        maturity=date.fromisoformat(maturity),
    )
    for isin, kind, issuer, coupon, maturity in ROWS
]


def text(rows=ROWS, headings=HEADINGS, delimiter=";", end="\n"):
    def quoted(cell):
        return f'"{cell}"' if delimiter in cell else cell

    return "".join(delimiter.join(map(quoted, row)) + end for row in [headings, *rows])


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850",
     "mac_roman"],
)  # fmt: skip
@pytest.mark.parametrize(("delimiter", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_encodings_delimiters_and_line_ends(encoding, delimiter, end):
    assert taken(text(delimiter=delimiter, end=end).encode(encoding)) == BONDS


@pytest.mark.parametrize("encoding", ["cp1252", "iso8859_15", "mac_roman", "cp858"])
def test_a_linker_is_never_a_plain_btp_whatever_became_of_its_euro_sign(encoding):
    content = f"ISIN;Tipo;Cedola;Scadenza;Godimento\n{A};BTP€i;1,3;15/05/2031;15/05/2021"
    for choice in ({}, {"encoding": "cp1252"}):
        assert terms(content.encode(encoding), **choice) == ["BTPEI 1.3 2031-05-15"]


def test_one_damaged_byte_does_not_spoil_the_other_letters():
    assert taken(text().encode() + b"Note \xff") == BONDS


@pytest.mark.parametrize(
    "headings",
    [
        ["Codice ISIN", "Tipo titolo", "Emittente", "Cedola (%)", "Data di scadenza"],
        ["ISIN", "Anleihetyp", "Emittent", "Kupon in %", "Fälligkeit"],
        ["Code ISIN", "Type de titre", "Émetteur", "Taux d'intérêt", "Date d’échéance"],
        [" isin_code ", "ASSET CLASS", "issuerName", "coupon_rate", "Maturity (dd/mm/yyyy)"],
        ["", "Type", "Issuer", "Coupon", "Maturity"],
    ],
)
def test_headings_in_four_languages(headings):
    assert taken(text(headings=headings)) == BONDS


@pytest.mark.parametrize(
    "cell",
    ["2035-08-15", "2035/8/15", "20350815", "15/08/2035", "8/15/2035", "15.08.35", "15-Aug-35",
     "15AUG2035", "August 15th, 2035", "Wed, 15 Aug 2035", "15 agosto 2035", "15. August 2035",
     "15 août 2035", "mar 15 ago 2035", "2035-08-15 00:00:00", "15/08/2035 12:00 AM",
     "2035-08-14T22:00:00Z", "49536"],
)  # fmt: skip
def test_date_spellings(cell):
    assert terms(text([[A, "BTP", "", "3", cell]])) == ["BTP 3 2035-08-15"]


@pytest.mark.parametrize(
    "cell",
    ["3.5", "3,5", "3,500", "3.50%", "3,5\u00a0%", "+3.5", "3 1/2", "3½", "3.5E+00", '="3.5"',
     "3.5000000000000004", "3,50 fisso"],
)  # fmt: skip
def test_coupon_spellings(cell):
    assert terms(text([[A, "BTP", "", cell, "2035-08-15"]])) == ["BTP 3.5 2035-08-15"]


def test_titles_blank_rows_totals_spaces_and_case():
    content = (
        "sep=;\nBond list;;;;\nAs of;21/12/2026;;;\n\n ISIN ; TYPE ;Issuer;coupon;maturity;;\n"
        f" {A.lower()}\u00a0; btp ;Italy; 3,85 ;2035-02-01\n;;;;\n{';'.join(HEADINGS)}\n"
        f'{C};corporate;"Société  Générale,\nZürich";0,125;2031-08-15\n;Total;;2;\nSource: us\n'
    )
    result = reading(content)
    assert list(result.taken.values()) == BONDS
    assert causes(result) == {
        2: "It is above the headings",
        3: "It is above the headings",
        11: "It is a total",
        12: "It is a title or a note",
    }


def test_a_workbook_has_real_numbers_and_dates_and_the_table_need_not_be_first():
    rows = [[*row[:3], float(row[3]), datetime.fromisoformat(row[4])] for row in ROWS]
    content = workbook(Cover=[["Our bonds"]], Bonds=[[], ["Title"], HEADINGS, *rows])
    result = reading(content)
    assert result.taken == dict(zip((4, 5), BONDS, strict=True))
    assert [(each.name, each.answer) for each in result.questions] == [("sheet", "Bonds")]
    assert reading(content, sheet="Cover").missing == "ISIN, Coupon, Maturity"


def test_without_headings_the_cells_tell_the_columns_and_it_says_so():
    result = reading(f"{A}\t2035-02-01\tBTP\t3,85\n{B}\t2036-02-01\tBTP\t4")
    assert [bond.coupon for bond in result.taken.values()] == [Decimal("3.85"), 4]
    assert "no headings" in result.notes[0]


def test_a_column_under_another_heading_is_left_for_the_user_to_choose():
    content = text(headings=["ISIN", "Type", "Issuer", "Yield", "Coupon date"])
    assert reading(content).missing == "Coupon, Maturity"
    assert taken(content, columns={"coupon": 3, "maturity": 4}) == BONDS


def test_a_stray_quote_or_an_unquoted_comma_costs_only_its_own_row():
    content = (
        f'ISIN,Type,Maturity,Coupon\n{A},"BTP,2035-02-01,3\n{B},BTP,2035-02-01,3,85\n'
        f'{C},Corporate",2031-08-15,2\n'
    )
    result = reading(content)
    assert [bond.isin for bond in result.taken.values()] == [A, C]
    assert "more cells than there are headings" in causes(result)[3]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "It is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x01", "neither a workbook nor text"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged workbook"),
        (b"<html><table>", "a web page"),
        ("a;b".encode("utf-16")[:-1], "cut short"),
        (b"x\n" * 100_001, "over 100,000 rows"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_not_a_table_is_refused_with_the_cause(content, cause):
    with pytest.raises(PlainError, match=cause):
        reading(content)


def test_one_far_cell_is_refused_before_the_sheet_is_laid_out_in_memory():
    content = workbook(Bonds=[HEADINGS, *[[]] * 5000, [None] * 16_000 + ["x"]])
    with pytest.raises(PlainError, match="reaches cell WQK5002"):
        reading(content)


@given(st.lists(st.text('0123456789.,%-/ eE€"²٣()BTPmar', max_size=14), min_size=4, max_size=4))
def test_no_cell_makes_the_reader_fail_or_lose_a_row(cells):
    result = reading(text([ROWS[0], [B, *cells]], delimiter="\t"))
    assert sorted([*result.taken, *causes(result)]) == [2, 3]
