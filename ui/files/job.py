"""Reads a source on another thread, in short turns, so that prices keep painting."""

import logging
from collections.abc import Callable
from typing import Generic, TypeVar

from terminal.files.reading import Choices, Reading, Subject, read
from terminal.files.source import Source
from terminal.protocol.errors import PlainError
from terminal.protocol.records import Records
from ui.files.background import Stopped, Turns, in_background
from ui.kit.context import Context

T = TypeVar("T")

log = logging.getLogger(__name__)


class Job(Generic[T]):
    """It touches no widget: the window looks at it on each tick."""

    def __init__(
        self,
        context: Context,
        load: Callable[[], Source],
        subject: type[Subject[T]],
        choices: Choices,
    ) -> None:
        self.progress = ("Opening", 0, 0)
        self.source: Source | None = None
        self.reading: Reading[T] | None = None
        self.failure = ""
        self._turns = Turns()
        # The feed goes on changing the view, and a record never changes.
        records, firm = Records(), context.firm
        for record in context.view:
            if not record.conflated:
                records.put(record)

        def run() -> None:
            try:
                self.source = source = load()
                self.reading = read(source, subject, records, firm, choices, self._pace)
            except Stopped:
                pass
            except PlainError as error:
                self.failure = str(error)
            except BaseException:
                # The workbook library's panics are not `Exception`s.
                log.exception("An import could not be read")
                self.failure = "It could not be read, and nothing was changed; the log says why"

        context.session.spawn(in_background(run, self._turns))

    @property
    def done(self) -> bool:
        return self.reading is not None or bool(self.failure)

    def cancel(self) -> None:
        self._turns.stopped = True

    def _pace(self, step: str, done: int, rows: int) -> None:
        self.progress = (step, done, rows)
        self._turns.wait()
