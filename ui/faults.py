"""Whatever goes wrong is logged and shown in a line. No traceback reaches the trader."""

import faulthandler
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler

from terminal.protocol.errors import PlainError

LOG_NAME = "terminal.log"
CRASH_LOG_NAME = "crash.log"

log = logging.getLogger(__name__)


class _Announcer(logging.Handler):
    def __init__(self, announce: Callable[[str, str], None]) -> None:
        super().__init__(logging.ERROR)
        self._announce = announce

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        if isinstance(error, PlainError):
            self._announce(str(error), "bad")
        elif not getattr(record, "shown", False):
            cause = f": {error!r}" if error else ""
            self._announce(f"{record.getMessage()}{cause}. The details are in {LOG_NAME}", "bad")


@contextmanager
def contained(folder: Path, announce: Callable[[str, str], None]) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = RotatingFileHandler(folder / LOG_NAME, "a", 2_000_000, 1, "utf-8")
    except OSError as error:
        raise PlainError(f"Cannot use the data folder {folder}: {error.strerror}") from None
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s %(message)s"))
    handlers, root, hook = (file, _Announcer(announce)), logging.getLogger(), sys.excepthook
    for handler in handlers:
        root.addHandler(handler)
    sys.excepthook = _log_uncaught
    # A crash inside Qt raises nothing, and would otherwise leave no trace.
    crashes = (folder / CRASH_LOG_NAME).open("a")
    faulthandler.enable(crashes)
    qt_handler = qInstallMessageHandler(_log_qt)
    try:
        yield
    finally:
        qInstallMessageHandler(qt_handler)
        faulthandler.disable()
        crashes.close()
        sys.excepthook = hook
        for handler in handlers:
            root.removeHandler(handler)
            handler.close()


def _log_uncaught(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    log.error("That did not work", exc_info=(kind, error, trace))


def _log_qt(_: QtMsgType, __: QMessageLogContext, message: str) -> None:
    if not message.startswith("This plugin does not support"):
        log.warning("Qt: %s", message)
