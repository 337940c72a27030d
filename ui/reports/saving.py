"""Asks where a report should go, and writes it without holding up the window."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from terminal.protocol.errors import PlainError
from terminal.protocol.reports import Report
from terminal.reports.output import suffixes, write_report
from ui.files.background import Turns, in_background
from ui.files.chooser import file_dialog
from ui.grid.export import CSV, EUROPEAN_CSV, WORKBOOK
from ui.kit.context import Context

_FILTERS = {
    "PDF, one trade to a page (*.pdf)": "pdf",
    WORKBOOK: "xlsx",
    CSV: "csv",
    EUROPEAN_CSV: "csv",
}


def ask_to_save(context: Context, report: Report, stem: str = "") -> None:
    async def write(path: Path, comma: bool) -> None:
        turns = Turns()
        context.shell.announce(f"Writing {path}", "muted")
        try:
            work = partial(write_report, report, path, decimal_comma=comma, pause=turns.wait)
            await in_background(work, turns)
        except PlainError as error:
            context.shell.announce(str(error), "bad")
        else:
            context.shell.announce(f"Saved {path}", "good")

    def save(path: Path) -> None:
        context.session.spawn(write(path, dialog.selectedNameFilter() == EUROPEAN_CSV))

    offered = [name for name, suffix in _FILTERS.items() if suffix in suffixes(report.name)]
    dialog = file_dialog(
        context, context.shell.window(), f"Save {report.title.lower()}", offered, save
    )
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(_FILTERS[offered[0]])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_FILTERS[chosen]))
    stem = stem or f"{report.name}-{report.firm}-{report.last}"
    dialog.selectFile(f"{stem}.{dialog.defaultSuffix()}")
    dialog.show()
