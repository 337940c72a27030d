"""What every store must do. Each test runs on a folder and on PostgreSQL."""

import sqlite3
from contextlib import closing
from datetime import date

import pytest

from terminal.protocol.book import Quote
from terminal.protocol.day import TradingDay, Wait
from terminal.protocol.errors import PlainError
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.protocol.trades import Statistics, Trade
from terminal.protocol.wire import Result
from terminal.reports.builder import make_report
from terminal.reports.job import Job
from terminal.store import journal as journal_module
from terminal.store.archive import open_archive
from terminal.store.backup import back_up
from terminal.store.database import StoreError
from terminal.store.folder import JOURNAL_FILE, Folder
from terminal.store.journal import Answered, Journal
from terminal.store.journal_format import stored, verify_live
from terminal.store.logins import TOKEN_SECONDS, Login, Logins
from terminal.store.places import database_at

MONDAY, TUESDAY = date(2026, 12, 21), date(2026, 12, 22)
ANNA = Login("Anna", "MM1", False, "a hash")


class InFolder:
    def __init__(self, path):
        self.store = Folder(path)

    def journal(self):
        return closing(Journal(self.store))

    def sql(self, statement):
        with closing(sqlite3.connect(self.store.path / JOURNAL_FILE)) as db, db:
            db.execute(statement)

    def set_version(self, version):
        self.sql(f"PRAGMA user_version = {version}")


class InPostgres:
    def __init__(self, cluster):
        self._cluster, self.store = cluster, database_at(cluster.empty_database())

    def journal(self):
        with closing(self.store.candidate(30)) as candidate:
            while not (lease := candidate.stand()):
                pass  # The server may still be ending the last writer's session.
        return closing(Journal(self.store.under(lease)))

    def sql(self, statement):
        self._cluster.sql(statement, self.store.address)

    def set_version(self, version):
        self.sql(f"UPDATE format SET version = {version}")


@pytest.fixture(params=["folder", "postgresql"])
def empty(request, tmp_path):
    if request.param == "folder":
        return InFolder(tmp_path / "venue")
    return InPostgres(request.getfixturevalue("cluster"))


@pytest.fixture
def traded(empty, two_days):
    with empty.journal() as journal:
        journal.commit(two_days.now, two_days.facts, [answer(two_days, "b"), answer(two_days, "a")])
    return empty


def answer(scenario, command_id, user="anna"):
    return Answered("MM1", user, scenario.now, Wait(id=command_id), Result(command_id))


def test_recovery_reads_the_last_day_and_what_lasts_and_no_more(traded, two_days):
    with traded.journal() as journal:
        recovered = journal.recover()
    assert journal.last_time == two_days.now
    for kind in (Trade, Quote, Statistics, TradingDay):
        assert [r for r in recovered if type(r) is kind] == list(two_days.ledger.all(kind))
    assert len(stored(traded.store, Trade)) == 4


def test_pages_hold_only_the_partys_records_newest_first(traded):
    with traded.journal() as journal:
        first, following = journal.page(Trade, "PT2", None, 1)
        second, last = journal.page(Trade, "PT2", following, 1)
        assert journal.page(Trade, "PT3", None, 2) == ([], None)
        assert len(journal.page(Trade, None, None, 9)[0]) == 4
    assert [t.trade_id for t in first + second] == ["T261222-000002", "T261221-000002"]
    assert last is None


def test_a_commit_that_fails_leaves_none_of_itself(empty, two_days):
    twice = [answer(two_days, "1")] * 2
    with empty.journal() as journal, pytest.raises(StoreError, match="journal cannot be written"):
        journal.commit(two_days.now, two_days.facts, twice)
    with empty.journal() as journal:
        assert (journal.result("MM1", "anna", "1"), journal.recover()) == (None, [])


def test_a_result_is_found_by_its_sender_whatever_its_id_holds(empty, two_days):
    ids = ["\0", "%00", "%", "'; --", "?", "%s", "\\u0000", "é€😀", "A", "a", "a "]
    with empty.journal() as journal:
        journal.commit(two_days.now, (), [answer(two_days, each) for each in ids])
        assert [journal.result("MM1", "anna", each).id for each in ids] == ids
        assert journal.result("MM1", "bo", "a") is None


def test_the_archive_reads_one_moment_beside_the_writer(traded, two_days):
    with traded.journal() as journal, open_archive(traded.store) as archive:
        journal.commit(two_days.now, (), [answer(two_days, "later")])
        assert [each.result.id for each in archive.commands(MONDAY, TUESDAY)] == ["b", "a"]
        assert list(archive.commands(MONDAY, MONDAY)) == []
        mondays = [trade.key for trade in archive.numbered(Trade, MONDAY, MONDAY)]
        assert mondays == ["T261221-000001", "T261221-000002"]
        assert (archive.find(Trade, mondays[1]).buyer, archive.find(Trade, "\0")) == ("PT2", None)
        assert [day for day, _ in archive.at_day_end(Quote, MONDAY, TUESDAY)] == [MONDAY, TUESDAY]


def test_a_report_is_marked_as_practice_if_its_days_were(empty, two_days):
    def marked(first):
        request = ReportRequest(ReportName.CONFIRMATIONS, first, TUESDAY)
        return make_report(Job(empty.store.address, "PT1", request)).practice

    facts = list(two_days.facts)
    night = max(place for place, fact in enumerate(facts) if type(fact) is TradingDay)
    for practice, part in ((True, facts[:night]), (False, facts[night:])):
        with empty.journal() as journal:
            journal.practice = practice
            journal.commit(two_days.now, part)
    assert (marked(MONDAY), marked(TUESDAY)) == (True, False)


@pytest.mark.parametrize(
    "damage",
    ["UPDATE facts SET crc = crc + 1", "DROP TABLE parties", "UPDATE clock SET at = 'noon'"],
)
def test_a_damaged_journal_is_refused(traded, damage):
    traded.sql(damage)
    with pytest.raises(StoreError, match="is damaged, and has been left as it is"):
        traded.journal()


def test_a_large_journal_opens_without_reading_its_history(traded, monkeypatch):
    monkeypatch.setattr(journal_module, "VERIFIED_AT_ONCE_BYTES", 0)
    traded.sql("UPDATE latest SET crc = 0 WHERE day = '2026-12-21'")
    with traded.journal() as journal:
        assert not journal.verified
        with pytest.raises(StoreError, match="damaged"):
            journal.page(Trade, None, None, 10)
        with pytest.raises(StoreError, match="damaged"):
            verify_live(traded.store)


def test_another_versions_journal_is_neither_written_nor_read(traded):
    for version, which in ((3, "a newer"), (1, "an earlier")):
        traded.set_version(version)
        for use in (traded.journal, lambda: stored(traded.store, Trade)):
            with pytest.raises(StoreError, match=f"written by {which} version"):
                use()


def test_logins_ignore_case_and_tokens_end_with_them(empty):
    now = 1e9
    with closing(Logins(empty.store, lambda: now)) as logins:
        logins.add([ANNA, bo := Login("bo", "MM1", True, "another")])
        with pytest.raises(PlainError, match="already a login"):
            logins.add([Login("cy", "PT1", False, ""), ANNA._replace(user="ANNA")])
        assert (logins.all(), logins.find("aNNa"), logins.find("a\0")) == ([ANNA, bo], ANNA, None)
        old, _ = logins.issue(ANNA)
        now += TOKEN_SECONDS
        first, second, bos = (logins.issue(each)[0] for each in (ANNA, ANNA, bo))
        logins.revoke(first)
        assert [logins.holder(each) for each in (old, first, second, bos)] == [None, None, ANNA, bo]
        logins.set_hash("anna", "a new hash")
        assert (logins.holder(second), logins.issue(ANNA)) == (None, None)
        logins.remove("BO")
        assert logins.holders() == []


def test_a_backup_of_an_open_venue_holds_its_journal_and_logins_but_no_token(traded, tmp_path):
    copy = tmp_path / "backups" / "monday"
    with traded.journal() as journal, closing(Logins(traded.store)) as logins:
        logins.add([ANNA])
        token, _ = logins.issue(ANNA)
        assert back_up(traded.store, copy) == 4
        assert logins.holder(token) == ANNA
        original = (journal.recover(), journal.page(Trade, "PT1", None, 1))
    assert sorted(file.name for file in copy.iterdir()) == ["journal.sqlite3", "logins.sqlite3"]
    with closing(Journal(copy)) as journal, closing(Logins(copy)) as logins:
        assert (journal.recover(), journal.page(Trade, "PT1", None, 1)) == original
        assert journal.result("MM1", "anna", "a") == Result("a")
        assert (logins.all(), logins.holder(token)) == ([ANNA], None)


def test_a_damaged_or_absent_journal_leaves_no_backup(empty, two_days, tmp_path):
    with pytest.raises(StoreError, match="There is no venue in"):
        back_up(empty.store, tmp_path / "copy")
    with empty.journal() as journal:
        journal.commit(two_days.now, two_days.facts)
    empty.sql("UPDATE facts SET crc = 0")
    with pytest.raises(StoreError, match="damaged") as error:
        back_up(empty.store, tmp_path / "copy")
    assert str(empty.store) in str(error.value)
    assert not list((tmp_path / "copy").iterdir())
