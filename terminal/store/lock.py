"""Keeps a second venue out of a folder."""

import sqlite3
from pathlib import Path

from terminal.protocol.errors import PlainError

FILE_NAME = "venue.lock"
WAIT_SECONDS = 1.5
"""A venue whose terminal was killed a moment ago may still be closing."""


class FolderInUse(PlainError):
    pass


def lock_folder(folder: Path) -> sqlite3.Connection:
    """Held until closed. SQLite's lock is portable, and it ends with its process."""
    lock = sqlite3.connect(folder / FILE_NAME, timeout=WAIT_SECONDS, isolation_level=None)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        lock.close()
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
        raise FolderInUse(
            f"Another Bestpage is already running a venue in {folder}. Close that one first, or"
            " give this one a folder of its own with --data DIR. To put several desks on one"
            " market, run `bestpage serve` and connect each with --venue URL"
        ) from None
    return lock
