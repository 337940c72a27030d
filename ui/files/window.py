"""The import window. Nothing changes until Import is pressed, and then all of it or none."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QProgressBar, QStackedWidget

from terminal.client.sent import Progress, Sent
from terminal.files.reading import read
from terminal.files.source import LARGEST_BYTES, MOST_ROWS, Source, from_clipboard, from_file
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import counted
from ui.files import own, reference, tools
from ui.files.chooser import file_dialog
from ui.files.job import Job
from ui.files.preview import Preview
from ui.files.target import Target
from ui.kit.buttons import Button, Choice, GuardedButton
from ui.kit.context import Context
from ui.kit.gate import allow
from ui.kit.page import Dialog
from ui.kit.widgets import Label, Line, column, row

_TARGETS: tuple[type[Target[Any]], ...] = (
    tools.QuoteRows,
    tools.RfqLines,
    own.Allocations,
    own.Positions,
    reference.Bonds,
    reference.IndexValues,
)
_FILTERS = ("Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xlsb *.xls *.ods)", "All files (*)")
_LONGEST_QUICK_PASTE = 10_000
_LIMITS = f"CSV, text or a workbook, up to {LARGEST_BYTES >> 20} MB and {MOST_ROWS:,} rows"


class Importer(Dialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Import")
        offered = {verb.title for verb in context.verbs}
        self._targets = {
            kind.name: kind(context) for kind in _TARGETS if f"Import {kind.name}…" in offered
        }
        self._previews: dict[str, Preview[Any]] = {}
        self._load: Callable[[], Source] | None = None
        self._source: Source | None = None
        self._job: Job[Any] | None = None
        self._sent: Sent | None = None
        self._failure = ""
        self._kind_is_chosen = False
        self._kinds_to_try: list[str] = []
        self.kind = Choice("What to import", {n: each.title for n, each in self._targets.items()})
        self.kind.chosen.connect(lambda: self.choose(self.kind.value))
        self.open_button = Button("Open a file…", self._ask_for_file)
        self.paste_button = Button("Paste", self.paste)
        self.origin = Line(_LIMITS, tone="muted")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(160, 8)
        self.status = Label(wrap=True)
        self.status.setAccessibleName("Import status")
        self.go = GuardedButton(context, "IMPORT", self._apply, self._check, look="solid")
        self._pages = QStackedWidget()
        self._lay_out()
        self._show_kind(self.kind.value)

    def _lay_out(self) -> None:
        for button, keys in ((self.open_button, "Ctrl+O"), (self.paste_button, "Ctrl+V")):
            button.setToolTip(keys)
            QShortcut(QKeySequence(keys), self, button.click)
        QShortcut(QKeySequence("Ctrl+Return"), self, self.go.click)
        self.go.hint = "Ctrl+Enter"
        self.go.setMinimumWidth(150)
        top = row(self.kind, Label(), self.open_button, self.paste_button, self.origin, gap=8)
        top.setStretch(4, 1)
        bottom = row(self.progress, self.status, Button("Cancel", self.close), self.go, gap=8)
        bottom.setStretch(1, 1)
        body = column(top, self._pages, bottom, gap=10)
        body.setStretch(1, 1)
        self.fill(body)
        self.setAcceptDrops(True)
        self.finished.connect(self._stop)
        room = self.context.shell.window().size()
        self.resize(min(1320, room.width() - 160), min(760, room.height() - 130))
        self.open_button.setFocus()

    @property
    def preview(self) -> Preview[Any]:
        return self._previews[self.kind.value]

    def choose(self, name: str) -> None:
        if self._sent is None:
            self._kind_is_chosen, self._kinds_to_try = True, []
            self._show_kind(name)

    def open_file(self, path: Path) -> None:
        self._open(path.name, partial(from_file, path))

    def paste(self) -> None:
        """A file that was copied is opened. Anything else is taken as text."""
        clipboard = QApplication.clipboard()
        if path := _dropped(clipboard.mimeData()):
            self.open_file(path)
        else:
            self._open("The clipboard", partial(from_clipboard, clipboard.text()))

    def refresh(self) -> None:
        if (job := self._job) and job.done:
            self._job, self._source, self._failure = None, job.source, job.failure
            self.preview.show_reading(job.reading)
            if job.reading and job.reading.missing and self._kinds_to_try:
                self._show_kind(self._kinds_to_try.pop(0))
            else:
                self._kinds_to_try = []
        if (sent := self._sent) and sent.result:
            self._sent, self._failure = None, f"Nothing was imported: {sent.refusal}"
            if sent.progress is Progress.DONE:
                self.close()
        self.preview.refresh()
        self._show_state()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(_dropped(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped(event.mimeData()):
            self.open_file(path)

    def _show_kind(self, name: str) -> None:
        self.kind.choose(name)
        if name not in self._previews:
            preview = self._previews[name] = Preview(self._targets[name])
            preview.columns.changed.connect(self._read)
            preview.answers.changed.connect(self._answered)
            self._pages.addWidget(preview)
        self._pages.setCurrentWidget(self.preview)
        self._read()

    def _ask_for_file(self) -> None:
        file_dialog(self.context, self, "Open a file to import", _FILTERS, self.open_file).show()

    def _open(self, name: str, load: Callable[[], Source]) -> None:
        """The last file's corrections say nothing about this one."""
        if self._sent is None:
            self._load, self._source = load, None
            self.origin.say(name, "text")
            for preview in self._previews.values():
                preview.forget_choices()
                preview.show_reading(None)
            if not self._kind_is_chosen:
                # The first kind that finds its columns stays; failing all, the present one.
                self._kinds_to_try = sorted(self._targets, key=lambda name: name == self.kind.value)
            self._read()

    def _answered(self, question: str) -> None:
        if question == "sheet":
            sheet = self.preview.answers.given[question]
            self.preview.forget_choices()
            self.preview.answers.given[question] = sheet
        self._read()

    def _read(self) -> None:
        """From the copy in hand, if there is one: the file may have changed since it was shown."""
        self._stop()
        self._failure, source, preview = "", self._source, self.preview
        if load := (lambda: source) if source else self._load:
            self._job = Job(self.context, load, preview.target.subject, preview.choices)
        self._show_state()

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()
            self._job = None

    def _check(self) -> None:
        preview, cause = self.preview, ""
        preview.target.check()
        if self._sent:
            cause = "Waiting for the venue"
        elif self._job:
            step, done, rows = self._job.progress
            cause = f"{step}: {done:,} of {rows:,}" if rows else f"{step}: {done:,} rows so far"
        elif (reading := preview.reading) is None:
            cause = "Open a file, drop one here, or paste rows copied from a spreadsheet"
        elif reading.missing:
            cause = f"Choose the column for {reading.missing}"
        elif reading.unanswered:
            cause = f"Choose how to read: {', '.join(q.title.lower() for q in reading.unanswered)}"
        elif not reading.taken:
            cause = "There is nothing to import"
        if cause:
            raise Refused(Reason.STATE, cause)

    def _show_state(self) -> None:
        reading, busy = self.preview.reading, bool(self._job or self._sent)
        _, done, rows = self._job.progress if self._job else ("", 0, 0)
        self.progress.setVisible(busy)
        self.progress.setRange(0, rows)
        self.progress.setValue(done)
        for widget in (self.kind, self.open_button, self.paste_button, self._pages):
            allow(widget, self._sent is None, "The import is still on its way")
        self.go.refresh()
        count = counted(len(reading.taken), self.preview.target.noun) if reading else ""
        self.go.say("IMPORT" if self.go.refusal else f"IMPORT {count}")
        if self._failure:
            self.status.say(self._failure, "bad")
        elif refusal := self.go.refusal:
            waiting = refusal.code is Reason.STATE and (busy or reading is None)
            self.status.say(str(refusal), "muted" if waiting else "warning")
        else:
            self.status.say(self.preview.target.effect, "muted")

    def _apply(self) -> None:
        reading, self._failure = self.preview.reading, ""
        assert reading and self._source
        try:
            self._sent = self.preview.target.apply(list(reading.taken.values()), self._source.name)
        except PlainError as error:
            self._failure = f"Nothing was imported: {error}"
        if not (self._sent or self._failure):
            self.close()


def show_importer(context: Context, name: str = "") -> Importer:
    """One for each window. `name` is the kind of import, if the verb has one."""
    shown = (each for each in context.shell.window().findChildren(Importer) if each.isVisible())
    importer = next(shown, None) or Importer(context)
    if name:
        importer.choose(name)
    importer.show()
    importer.raise_()
    importer.activateWindow()
    return importer


def paste_or_ask(context: Context, name: str) -> None:
    """For a desk tool's own Paste. A short list with nothing to skip or ask needs no window."""
    (target,) = (kind(context) for kind in _TARGETS if kind.name == name)
    if len(text := QApplication.clipboard().text()) <= _LONGEST_QUICK_PASTE:
        try:
            source = from_clipboard(text)
            reading = read(source, target.subject, context.view, context.firm)
            if reading.taken and not (reading.skipped or reading.unanswered):
                target.apply(list(reading.taken.values()), source.name)
                return
        except PlainError as error:
            context.shell.announce(str(error), "bad")
            return
    show_importer(context, name).paste()


def _dropped(data: QMimeData | None) -> Path | None:
    urls = data.urls() if data else []
    return Path(urls[0].toLocalFile()) if urls and urls[0].isLocalFile() else None
