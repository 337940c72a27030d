"""Asks whose training record it is and where it should go, and writes the PDF."""

from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from terminal.files.writer import replace_file
from terminal.protocol.errors import PlainError
from terminal.protocol.training.progress import Kept
from terminal.rules.training.catalogue import syllabus
from ui.files.background import in_background
from ui.files.chooser import file_dialog
from ui.kit.context import Context
from ui.kit.dialogs import NameDialog
from ui.shell.window import window_of

_NAME = "training/name"


def ask_for_record(context: Context) -> None:
    window = window_of(context)
    settings, progress = window.terminal.settings, window.terminal.progress

    async def write(name: str, path: Path) -> None:
        try:
            await in_background(partial(_write, name, list(progress.attempts.values()), path))
        except PlainError as error:
            context.shell.announce(str(error), "bad")
        else:
            context.shell.announce(f"Saved {path}", "good")

    def ask_where(name: str) -> None:
        settings.put(_NAME, name)
        dialog = file_dialog(
            context,
            window,
            "Save the training record",
            ("PDF (*.pdf)",),
            lambda path: context.session.spawn(write(name, path)),
        )
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("pdf")
        dialog.selectFile("training-record.pdf")
        dialog.show()

    naming = NameDialog(context, "Training record", ask_where, "Name on the record", "Save…")
    naming.field.setText(settings.get(_NAME, str, ""))
    naming.show()


def _write(name: str, attempts: list[Kept], path: Path) -> None:
    # Slow to import, and the window imports this module before its first paint.
    from terminal.reports.training_record import training_record_pdf

    replace_file(path, training_record_pdf(name, syllabus(), attempts, datetime.now(UTC)))
