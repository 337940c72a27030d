"""Keeps two launchers from installing into one environment at once."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from launch_process import say


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold a lock that the system releases with the process, so it is never left stale."""
    with path.open("ab") as file:
        if not _take(file.fileno()):
            say("Waiting for another launcher to finish setting up")
            while not _take(file.fileno()):
                time.sleep(0.2)
        yield


def _take(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
