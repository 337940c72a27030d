"""Runs Python's cycle collector on the window's thread only.

Left alone it runs on whichever thread is allocating, and a Qt object destroyed off the window's
thread crashes the program.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QTimer

_INTERVAL_MS = 250


@contextmanager
def collecting_here() -> Iterator[None]:
    # What is loaded by now is code, which a full collection would walk for nothing.
    gc.freeze()
    gc.disable()
    timer = QTimer(interval=_INTERVAL_MS)
    timer.timeout.connect(_collect)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
        gc.unfreeze()
        gc.enable()


def _collect() -> None:
    counts, thresholds = gc.get_count(), gc.get_threshold()
    due = [age for age in range(3) if counts[age] > thresholds[age]]
    if due:
        gc.collect(due[-1])
