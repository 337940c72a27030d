"""Copies a venue's folder, whether or not the venue is running."""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from terminal.store import journal_format, logins
from terminal.store.database import StoreError, explaining, has_content, make_folder, reading


def back_up(folder: Path, out: Path) -> int:
    """Makes `out` a verified data folder as of one moment, and returns how many trades it holds."""
    journal = folder / journal_format.FILE_NAME
    try:
        if not has_content(journal):
            raise StoreError(f"There is no venue in {folder}: it has no {journal.name}")
        if out.exists() and (not out.is_dir() or any(out.iterdir())):
            raise StoreError(f"{out} already exists; a backup needs a new or empty folder")
        make_folder(out)
        # Staged, so that a backup which fails halfway cannot be taken for a good one.
        with TemporaryDirectory(prefix="unfinished-", dir=out) as scratch:
            staged = Path(scratch)
            with closing(_copy(journal, journal_format.FORMAT_VERSION, staged)) as copy:
                with explaining(journal):
                    journal_format.verify(copy)
                query = "SELECT count(*) FROM latest WHERE type = 'trade'"
                trades: int = copy.execute(query).fetchone()[0]
            if has_content(source := folder / logins.FILE_NAME):
                with closing(_copy(source, logins.FORMAT_VERSION, staged)) as copy, copy:
                    # Restoring must not revive a token that has been revoked since.
                    copy.execute("DELETE FROM tokens")
            for file in sorted(staged.iterdir(), reverse=True):
                file.replace(out / file.name)
    except (OSError, sqlite3.Error) as error:
        raise StoreError(f"Cannot write the backup in {out}: {error}") from None
    return trades


def _copy(source: Path, version: int, folder: Path) -> sqlite3.Connection:
    (folder / source.name).touch(mode=0o600)
    copy = sqlite3.connect(folder / source.name)
    try:
        with reading(source, version) as db:
            if db is None:
                raise StoreError(f"{source} holds nothing yet")
            try:
                db.backup(copy)
            except sqlite3.OperationalError as error:
                raise StoreError(f"Cannot copy {source} to {folder.parent}: {error}") from None
    except StoreError:
        copy.close()
        raise
    return copy
