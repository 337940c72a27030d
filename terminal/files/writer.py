"""Writes a table as a workbook or as CSV. Figures stay figures, and text stays text."""

import csv
import io
import os
import secrets
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from terminal.files.cells import FORMULA_START
from terminal.protocol.errors import PlainError
from terminal.protocol.words import ROME

Value = str | int | float | Decimal | date | None
"""A time with a zone is written as Rome's wall time."""
Rows = Iterable[Sequence[Value]]

_MOST_DECIMALS = 6
_MOST_SHEET_ROWS = 2**20 - 1
_WIDEST_COLUMN = 60


def write_table(
    path: Path, titles: Sequence[str], rows: Rows, *, sheet: str = "", decimal_comma: bool = False
) -> None:
    """The suffix chooses the format. The file is replaced whole, or left as it was."""
    if path.suffix.lower() == ".xlsx":
        content = workbook_bytes(titles, rows, sheet or path.stem)
    elif path.suffix.lower() == ".csv":
        text = table_text(titles, rows, ";" if decimal_comma else ",", decimal_comma)
        # Without the byte-order mark, Excel reads it in the machine's code page.
        content = text.encode("utf-8-sig", "replace")
    else:
        raise PlainError(f"Cannot write {path}: its name must end in .xlsx or .csv")
    replace_file(path, content)


def replace_file(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{secrets.token_hex(4)}.part")
    try:
        if path.exists() and not os.access(path, os.W_OK):
            raise PlainError(f"Cannot write {path}: it is read-only")
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise PlainError(f"Cannot write {path}: {error.strerror}") from None


def table_text(titles: Sequence[str], rows: Rows, delimiter: str, decimal_comma: bool) -> str:
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter)
    for row in (titles, *rows):
        writer.writerow([_field(_plain(value), decimal_comma) for value in row])
    return out.getvalue()


def workbook_bytes(titles: Sequence[str], rows: Rows, name: str) -> bytes:
    # Slow to import, and every grid imports this module before the first paint.
    import xlsxwriter

    values = [[_plain(value) for value in row] for row in rows]
    if len(values) > _MOST_SHEET_ROWS:
        raise PlainError(f"A sheet holds {_MOST_SHEET_ROWS:,} rows: write these as CSV")
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        style = cache(lambda pattern: workbook.add_format({"num_format": pattern}))
        sheet = workbook.add_worksheet(_sheet_name(name))
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for place, title in enumerate(titles):
            sheet.write_string(0, place, title, bold)
            _write_column(sheet, place, title, [row[place] for row in values], style)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(values), max(0, len(titles) - 1))
    return out.getvalue()


def _write_column(
    sheet: Any, place: int, title: str, cells: list[str | Decimal | date], style: Any
) -> None:
    exponents = [int(cell.as_tuple().exponent) for cell in cells if isinstance(cell, Decimal)]
    decimals = min(_MOST_DECIMALS, max(0, -min(exponents, default=0)))
    figure = f"#,##0.{'0' * decimals}".rstrip(".")
    width = len(title)
    for number, cell in enumerate(cells, 1):
        if isinstance(cell, Decimal):
            sheet.write_number(number, place, float(cell), style(figure))
        elif isinstance(cell, date):
            pattern = "yyyy-mm-dd hh:mm:ss" if isinstance(cell, datetime) else "yyyy-mm-dd"
            sheet.write_datetime(number, place, cell, style(pattern))
        elif cell:
            sheet.write_string(number, place, cell)
        width = max(width, len(f"{cell:,.{decimals}f}" if isinstance(cell, Decimal) else str(cell)))
    sheet.set_column(place, place, min(width + 3, _WIDEST_COLUMN))


def _plain(value: Value) -> str | Decimal | date:
    if isinstance(value, datetime):
        local = value.astimezone(ROME) if value.tzinfo else value
        return local.replace(tzinfo=None, microsecond=0)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float | Decimal):
        number = Decimal(f"{value:z.{_MOST_DECIMALS}f}" if isinstance(value, float) else value)
        return number if number.is_finite() else ""
    return value if isinstance(value, date) else str(value or "")


def _field(value: str | Decimal | date, decimal_comma: bool) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", "," if decimal_comma else ".")
    # The apostrophe keeps a spreadsheet from running someone's words as a formula.
    return f"'{value}" if isinstance(value, str) and FORMULA_START.match(value) else str(value)


def _sheet_name(name: str) -> str:
    allowed = "".join(" " if each in "[]:*?/\\'" else each for each in name)
    return allowed[:31].strip() or "Sheet1"
