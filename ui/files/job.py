"""Reads a source on another thread, in short turns, so that prices keep painting."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from terminal.files.reading import Choices, Reading, Subject, read
from terminal.files.source import Source
from terminal.protocol.errors import PlainError
from terminal.protocol.records import Records
from ui.kit.context import Context

T = TypeVar("T")

_TURN_SECONDS = 0.001

log = logging.getLogger(__name__)


class _Cancelled(Exception):
    pass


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
        self._cancelled = False
        self._turn_ends = 0.0
        # The feed goes on changing the view, and a record never changes.
        records = Records()
        for record in context.view:
            if not record.conflated:
                records.put(record)

        def run() -> None:
            try:
                self.source = source = load()
                self.reading = read(source, subject, records, context.firm, choices, self._pace)
            except _Cancelled:
                pass
            except PlainError as error:
                self.failure = str(error)
            except BaseException:
                # The workbook library's panics are not `Exception`s.
                log.exception("An import could not be read")
                self.failure = "It could not be read, and nothing was changed; the log says why"

        threading.Thread(target=run, name="import", daemon=True).start()

    @property
    def done(self) -> bool:
        return self.reading is not None or bool(self.failure)

    def cancel(self) -> None:
        self._cancelled = True

    def _pace(self, step: str, done: int, rows: int) -> None:
        """Python would otherwise keep the window waiting 5 ms at each of its calls into Qt."""
        if time.perf_counter() >= self._turn_ends:
            if self._cancelled:
                raise _Cancelled
            self.progress = (step, done, rows)
            time.sleep(_TURN_SECONDS / 4)
            self._turn_ends = time.perf_counter() + _TURN_SECONDS
