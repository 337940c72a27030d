"""A grid's rows as a workbook, as CSV, or as text for the clipboard."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QFileDialog

from terminal.files import writer
from terminal.files.writer import Value
from terminal.protocol.errors import PlainError
from terminal.protocol.words import counted
from ui.files.background import in_background
from ui.files.chooser import file_dialog
from ui.grid.columns import Column
from ui.kit.context import Context

T = TypeVar("T")

WORKBOOK = "Excel workbook (*.xlsx)"
CSV = "CSV, with commas and decimal points (*.csv)"
EUROPEAN_CSV = "CSV, with semicolons and decimal commas (*.csv)"

_FIGURE = re.compile(r"[-+−]?[0-9][0-9,]*(\.[0-9]+)?")
_FORMAT = "files/export-format"


def table_text(columns: Sequence[Column[T]], rows: Iterable[T], delimiter: str) -> str:
    """With the decimal mark that this machine's spreadsheet expects."""
    titles = [column.title for column in columns]
    return writer.table_text(titles, _values(columns, rows), delimiter, _uses_decimal_comma())


def ask_to_export(
    context: Context, name: str, columns: Sequence[Column[T]], rows: Sequence[T]
) -> None:
    """It writes the figures as they were when asked for, however the market moves meanwhile."""
    titles, values = [_title(column) for column in columns], _values(columns, rows)

    async def write(path: Path, comma: bool) -> None:
        try:
            await in_background(
                partial(writer.write_table, path, titles, values, sheet=name, decimal_comma=comma)
            )
        except PlainError as error:
            context.shell.announce(str(error), "bad")
        else:
            context.shell.announce(f"Exported {counted(len(values), 'row')} to {path}", "good")

    def save(path: Path) -> None:
        chosen = dialog.selectedNameFilter()
        context.settings.put(_FORMAT, chosen)
        comma = _uses_decimal_comma() if chosen == WORKBOOK else chosen == EUROPEAN_CSV
        context.session.spawn(write(path, comma))

    def follow(chosen: str) -> None:
        dialog.setDefaultSuffix("xlsx" if chosen == WORKBOOK else "csv")

    texts = (EUROPEAN_CSV, CSV) if _uses_decimal_comma() else (CSV, EUROPEAN_CSV)
    window = context.shell.window()
    dialog = file_dialog(context, window, f"Export {name}", (WORKBOOK, *texts), save)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.selectNameFilter(context.settings.get(_FORMAT, str, WORKBOOK))
    dialog.filterSelected.connect(follow)
    follow(dialog.selectedNameFilter())
    dialog.selectFile(f"{name}.{dialog.defaultSuffix()}")
    dialog.show()


def _uses_decimal_comma() -> bool:
    return QLocale.system().decimalPoint() == ","


def _title(column: Column[T]) -> str:
    """A file has no tooltip to give the unit."""
    return f"{column.title} (m)" if column.help.startswith("Millions") else column.title


def _values(columns: Sequence[Column[T]], rows: Iterable[T]) -> list[list[Value]]:
    return [[_value(column, row) for column in columns] for row in rows]


def _value(column: Column[T], row: T) -> Value:
    value = column.value(row)
    if value is None or isinstance(value, Decimal | float | date):
        return value
    if column.right and type(value) is int:
        return value
    # A column that mixes prices with levels in basis points holds them all as text.
    text = column.show(value)
    is_figure = column.right and _FIGURE.fullmatch(text.strip())
    return Decimal(text.replace("−", "-").replace(",", "")) if is_figure else text
