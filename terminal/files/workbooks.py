"""Reads the visible sheets of a workbook: xlsx, xlsm, xlsb, xls or ods."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from math import isfinite

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from terminal.files.cells import Cell, Row, column_letters, tidy
from terminal.files.percent_cells import percent_cells
from terminal.protocol.errors import PlainError

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LARGEST_UNPACKED_BYTES = 100 * 2**20
_MOST_CELLS = 5_000_000
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,3})(\d{1,9})["'][^>]*(?<!/)>""")
_DAMAGED = "It is a damaged workbook, or not a workbook at all"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_rows(content: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    percents = _look_inside(content) if content.startswith(_ZIP) else {}
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            for each in workbook.sheets_metadata:
                if each.typ == SheetTypeEnum.WorkSheet and each.visible == SheetVisibleEnum.Visible:
                    values = workbook.get_sheet_by_name(each.name).to_python(skip_empty_area=False)
                    yield each.name, _rows(values, percents.get(each.name, set()))
    except PasswordError:
        raise PlainError("It is protected by a password: save a copy without one") from None
    except (CalamineError, ValueError, OverflowError):
        raise PlainError(_DAMAGED) from None


def _rows(values: Iterable[Sequence[object]], percents: set[str]) -> Iterator[Row]:
    for number, row in enumerate(values, 1):
        cells = [_cell(value) for value in row]
        for place, cell in enumerate(cells if percents else ()):
            if isinstance(cell, Decimal) and f"{column_letters(place)}{number}" in percents:
                cells[place] = f"{cell.scaleb(2):f}%"
        if cells.count("") < len(cells):
            yield Row(number, tuple(cells))


def _look_inside(content: bytes) -> dict[str, set[str]]:
    """Returns the percent cells, once the workbook is known to fit in memory.

    A small file can unpack to gigabytes, and one far cell makes its sheet as large.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(each.file_size for each in archive.infolist()) > _LARGEST_UNPACKED_BYTES:
                raise PlainError(f"It unpacks to over {_LARGEST_UNPACKED_BYTES >> 20} MB")
            for name in archive.namelist():
                if "worksheets/" in name and name.endswith(".xml"):
                    _check_corner(archive.read(name))
            return percent_cells(archive)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
        raise PlainError(_DAMAGED) from None


def _check_corner(sheet: bytes) -> None:
    letters, last_row = set(), 0
    for found in _FILLED_CELL.finditer(sheet):
        letters.add(found[1])
        last_row = max(last_row, int(found[2]))
    last_column = max(letters, key=lambda each: (len(each), each), default=b"A")
    columns = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(last_column)))
    if columns * last_row > _MOST_CELLS:
        raise PlainError(
            f"A sheet reaches cell {last_column.decode()}{last_row}, and the limit is"
            f" {_MOST_CELLS:,} cells: copy the table to a new workbook"
        )


def _cell(value: object) -> Cell:
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool) and isfinite(value):
        # Excel keeps 15 digits. Beyond them is the noise of binary fractions.
        return Decimal(f"{value:.15g}")
    return tidy(str(value))
