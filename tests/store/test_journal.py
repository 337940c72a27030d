"""What the journal keeps, and the files that it refuses to touch."""

import shutil
import sqlite3
from contextlib import closing
from datetime import date

import pytest

from terminal.protocol.book import Quote
from terminal.protocol.day import TradingDay, Wait
from terminal.protocol.errors import PlainError
from terminal.protocol.trades import Statistics, Trade
from terminal.protocol.wire import Result
from terminal.store import journal as journal_module
from terminal.store import lock
from terminal.store.backup import back_up
from terminal.store.database import StoreError
from terminal.store.journal import Answered, Journal
from terminal.store.journal_format import FILE_NAME, stored, verify_live
from terminal.store.logins import Login, Logins
from tests.hosting import few_bonds
from tests.scenario import Scenario


@pytest.fixture(scope="module")
def two_days():
    ebm = Scenario(records=few_bonds())
    for day in (date(2026, 12, 21), date(2026, 12, 22)):
        ebm.at("09:00", day)
        ebm.quote("MM1", ask="9m @ 99.54")
        ebm.buy("PT1", "1m @ 99.54")
        ebm.buy("PT2", "2m @ 99.54")
    return ebm


@pytest.fixture
def folder(tmp_path, two_days):
    with closing(Journal(tmp_path / "a venue #1?")) as journal:
        journal.commit(two_days.now, two_days.facts)
    return journal.path.parent


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if "-shm" not in file.name}


def run_sql(folder, statement):
    with closing(sqlite3.connect(folder / FILE_NAME, isolation_level=None)) as db:
        return db.execute(statement).fetchall()


def test_recovery_reads_the_last_day_and_what_lasts_and_no_more(folder, two_days):
    with closing(Journal(folder)) as journal:
        recovered = journal.recover()
    assert journal.last_time == two_days.now
    for kind in (Trade, Quote, Statistics, TradingDay):
        assert [r for r in recovered if type(r) is kind] == list(two_days.ledger.all(kind))
    assert len(stored(folder, Trade)) == 4


def test_a_page_holds_only_the_partys_records(folder):
    with closing(Journal(folder)) as journal:
        trades, following = journal.page(Trade, "PT2", None, 2)
        assert journal.page(Trade, "PT3", None, 2) == ([], None)
    assert ([t.trade_id for t in trades], following) == (["T261222-000002", "T261221-000002"], None)


def test_a_commit_that_fails_leaves_none_of_itself(tmp_path, two_days):
    answer = Answered("MM1", "anna", two_days.now, Wait(id="1"), Result("1"))
    with closing(Journal(tmp_path)) as journal:
        with pytest.raises(StoreError, match="The journal cannot be written"):
            journal.commit(two_days.now, two_days.facts, [answer, answer])
        assert journal.result("MM1", "anna", "1") is None
    assert not stored(tmp_path, Trade)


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
    damage(folder / FILE_NAME)
    before = contents(folder)
    with pytest.raises(StoreError, match=r"is damaged, and has been left as it is: restore a"):
        Journal(folder)
    assert contents(folder) == before


@pytest.mark.parametrize("crashed", [False, True])
def test_a_journal_from_a_newer_version_is_refused_untouched(folder, tmp_path, crashed):
    with closing(sqlite3.connect(folder / FILE_NAME)) as db:
        db.execute("PRAGMA user_version = 2")
        if crashed:
            folder = shutil.copytree(folder, tmp_path / "with its write-ahead log")
    before = contents(folder)
    with pytest.raises(StoreError, match=r"newer version of Bestpage \(format 2; this one reads 1"):
        Journal(folder)
    assert contents(folder) == before


def test_a_large_journal_opens_without_reading_its_history(folder, monkeypatch):
    monkeypatch.setattr(journal_module, "VERIFIED_AT_ONCE_BYTES", 0)
    run_sql(folder, "UPDATE latest SET body = x'00' WHERE day = '2026-12-21'")
    with closing(Journal(folder)) as journal:
        assert not journal.verified
        with pytest.raises(StoreError, match="damaged"):
            journal.page(Trade, None, None, 10)
        with pytest.raises(StoreError, match="damaged"):
            verify_live(folder)


def test_a_file_is_not_a_folder(folder):
    with pytest.raises(StoreError, match="it is a file"):
        Journal(folder / FILE_NAME)


def test_a_backup_of_an_open_venue_holds_its_trades_and_logins_but_no_token(tmp_path, two_days):
    live, copy = tmp_path / "live", tmp_path / "backups" / "monday"
    with closing(Journal(live)) as journal, closing(Logins(live)) as logins:
        journal.commit(two_days.now, two_days.facts)
        logins.add([anna := Login("anna", "MM1", False, "a hash")])
        token, _ = logins.issue(anna)
        assert back_up(live, copy) == 4
        assert logins.holder(token) == anna
    assert sorted(contents(copy)) == ["journal.sqlite3", "logins.sqlite3"]
    with closing(Journal(copy)) as journal, closing(Logins(copy)) as logins:
        assert journal.page(Trade, None, None, 9)[0][::-1] == stored(live, Trade)
        assert (logins.all(), logins.holder(token)) == ([anna], None)


def test_a_backup_overwrites_nothing_and_keeps_no_bad_copy(folder, tmp_path):
    with pytest.raises(StoreError, match="needs a new or empty folder"):
        back_up(folder, folder)
    with pytest.raises(StoreError, match="There is no venue in"):
        back_up(tmp_path / "nowhere", tmp_path / "copy")
    DAMAGE["one digit changed"](folder / FILE_NAME)
    with pytest.raises(StoreError, match="damaged"):
        back_up(folder, tmp_path / "copy")
    assert contents(tmp_path / "copy") == {}
