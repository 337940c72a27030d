"""What is peculiar to a folder: its lock, and the files that it refuses to touch."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from terminal.protocol.errors import PlainError
from terminal.store import lock
from terminal.store.backup import back_up
from terminal.store.database import StoreError
from terminal.store.folder import JOURNAL_FILE
from terminal.store.journal import Journal


@pytest.fixture
def folder(tmp_path, two_days):
    with closing(Journal(folder := tmp_path / "a venue #1?")) as journal:
        journal.commit(two_days.now, two_days.facts)
    return folder


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if "-shm" not in file.name}


def run_sql(folder, statement):
    with closing(sqlite3.connect(folder / JOURNAL_FILE, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


def test_a_second_venue_is_refused_until_the_first_has_closed(folder, monkeypatch):
    monkeypatch.setattr(lock, "WAIT_SECONDS", 0)
    with closing(Journal(folder)), pytest.raises(PlainError, match=r"already running.*--data DIR"):
        Journal(folder)
    Journal(folder).close()


def edit(change):
    return lambda path: path.write_bytes(change(path.read_bytes()))


DAMAGE = {
    "not a database": edit(lambda _: b"Dear diary" * 100),
    "cut short": edit(lambda whole: whole[: len(whole) // 2]),
    "a page overwritten": edit(lambda whole: whole[:16384] + b"\xaa" * 4096 + whole[20480:]),
    "one digit changed": edit(lambda whole: whole.replace(b'"price":"99.54"', b'"price":"98.54"')),
    "a table missing": lambda path: run_sql(path.parent, "DROP TABLE parties"),
    "a bad clock": lambda path: run_sql(path.parent, "UPDATE clock SET at = 'noon'"),
    "another program's": lambda path: run_sql(path.parent, "PRAGMA user_version = 0"),
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_journal_is_refused_untouched(folder, damage):
    damage(folder / JOURNAL_FILE)
    before = contents(folder)
    with pytest.raises(StoreError, match=r"is damaged, and has been left as it is: restore a"):
        Journal(folder)
    assert contents(folder) == before


@pytest.mark.parametrize("crashed", [False, True])
def test_a_journal_from_a_newer_version_is_refused_untouched(folder, tmp_path, crashed):
    with closing(sqlite3.connect(folder / JOURNAL_FILE)) as db:
        db.execute("PRAGMA user_version = 3")
        if crashed:
            folder = shutil.copytree(folder, tmp_path / "with its write-ahead log")
    before = contents(folder)
    with pytest.raises(StoreError, match=r"newer version of Bestpage \(format 3; this one reads 2"):
        Journal(folder)
    assert contents(folder) == before


def test_a_file_is_not_a_folder(folder):
    with pytest.raises(StoreError, match="it is a file"):
        Journal(folder / JOURNAL_FILE)


def test_a_backup_overwrites_nothing_and_keeps_no_bad_copy(folder, tmp_path):
    with pytest.raises(StoreError, match="needs a new or empty folder"):
        back_up(folder, folder)
    with pytest.raises(StoreError, match="There is no venue in"):
        back_up(tmp_path / "nowhere", tmp_path / "copy")
    DAMAGE["one digit changed"](folder / JOURNAL_FILE)
    with pytest.raises(StoreError, match="damaged"):
        back_up(folder, tmp_path / "copy")
    assert contents(tmp_path / "copy") == {}
