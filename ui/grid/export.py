"""A grid's rows as text that a spreadsheet reads."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from terminal.protocol.words import counted
from ui.grid.columns import Column, plain
from ui.kit.context import Context

T = TypeVar("T")

_FORMULA_STARTS = ("=", "+", "-", "@")


def table_text(columns: Sequence[Column[T]], rows: Iterable[T], delimiter: str) -> str:
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter)
    writer.writerow(column.title for column in columns)
    writer.writerows([_field(column, row) for column in columns] for row in rows)
    return out.getvalue()


def ask_to_export(
    context: Context, name: str, columns: Sequence[Column[T]], rows: Sequence[T]
) -> None:
    """Qt's own file dialog, because the system's is modal and would swallow Pull all."""
    text = table_text(columns, rows, ",")

    def save(path: str) -> None:
        try:
            Path(path).write_text(text, "utf-8-sig", newline="")
        except OSError as error:
            context.shell.announce(f"Cannot write {path}: {error.strerror}", "bad")
        else:
            context.shell.announce(f"Exported {counted(len(rows), 'row')} to {path}", "good")

    dialog = QFileDialog(context.shell.window(), f"Export {name}", str(Path.home()), "CSV (*.csv)")
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix("csv")
    dialog.selectFile(f"{name}.csv")
    dialog.fileSelected.connect(save)
    dialog.show()


def _field(column: Column[T], row: T) -> str:
    value = column.value(row)
    if value is None:
        return ""
    if isinstance(value, Decimal | float | date) or (column.right and isinstance(value, int)):
        return plain(value)
    text = column.show(value)
    # The apostrophe keeps a spreadsheet from running someone's words as a formula.
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text
