"""Small files, and a way to read them against the built-in bonds."""

import io
from functools import cache

import xlsxwriter
from stdnum import isin as isin_number

from terminal.files.bonds import BondList
from terminal.files.reading import Choices, read
from terminal.files.source import Source
from tests.scenario import Scenario


def isin(number, country="IT"):
    """A valid ISIN that no built-in bond has."""
    body = f"{country}9{number:08}"
    return body + isin_number.calc_check_digit(body)


A, B, C, D = isin(1), isin(2), isin(3, "XS"), isin(4, "DE")
KNOWN_BTP, OTHER_BTP = "IT0005607970", "IT0005676504"
"""3.85% of 1 February 2035, and 3.45% of 1 February 2036."""


@cache
def _records():
    return Scenario().ledger


def reading(content, kind=BondList, columns=None, records=None, firm="EU1", **answers):
    answers = {name.replace("_", "-"): answer for name, answer in answers.items()}
    choices = Choices(columns or {}, answers)
    return read(Source("list", content), kind, records or _records(), firm, choices)


def taken(content, *arguments, **options):
    """The values of a file that leaves nothing open."""
    result = reading(content, *arguments, **options)
    assert (result.missing, result.unanswered) == ("", [])
    return list(result.taken.values())


def terms(content, **options):
    return [f"{b.type} {b.coupon} {b.maturity}" for b in taken(content, **options)]


def causes(result):
    return {row.number: row.cause for row in result.skipped}


def question(result, name):
    (found,) = [each for each in result.questions if each.name == name]
    return found


def workbook(**sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()
