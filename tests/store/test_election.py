"""Who may write to a shared database."""

import os
import signal
import time
from contextlib import ExitStack, closing

import pytest

from terminal.protocol.trades import Trade
from terminal.store.database import StoreError, Unavailable
from terminal.store.journal import Journal
from terminal.store.journal_format import stored
from terminal.store.places import database_at
from terminal.store.postgres import election


@pytest.fixture
def database(cluster):
    return database_at(cluster.empty_database())


@pytest.fixture
def candidate(database):
    with ExitStack() as stack:
        yield lambda seconds=30: stack.enter_context(closing(database.candidate(seconds)))


def elected(candidate, patience=20):
    deadline = time.monotonic() + patience
    while not (lease := candidate.stand()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return lease


def test_one_leads_until_it_closes_and_the_leaders_own_lease_counts(candidate):
    first, impatient = elected(candidate()), candidate(0.01)
    assert elected(impatient, patience=0.2) is None
    first.close()
    with closing(elected(impatient)) as second:
        assert (first.epoch, second.epoch) == (1, 2)


def test_an_idle_leader_keeps_its_lease_and_a_hung_one_loses_it(candidate, monkeypatch):
    leader, standby = elected(candidate(1)), candidate()
    assert elected(standby, patience=1.3) is None
    monkeypatch.setattr(election, "HUNG_SECONDS", 0)
    with closing(elected(standby)), pytest.raises(Unavailable):
        leader.confirm()


def test_the_epoch_stops_a_leader_that_lost_the_lock_unawares(database, candidate, two_days):
    old = elected(candidate())
    with closing(Journal(database.under(old))) as journal:
        old.db.rows("SELECT pg_advisory_unlock_all()")
        with closing(elected(candidate())), pytest.raises(Unavailable, match="has taken over"):
            journal.commit(two_days.now, two_days.facts)
    assert stored(database, Trade) == []


def test_a_leader_gives_up_on_a_frozen_database(candidate, monkeypatch):
    monkeypatch.setattr(election, "PATIENCE_SECONDS", 1)
    leader = elected(candidate())
    ((backend,),) = leader.db.rows("SELECT pg_backend_pid()")
    os.kill(backend, signal.SIGSTOP)
    try:
        with pytest.raises(Unavailable, match="no answer came in 1 s"), leader.db.explaining():
            leader.db.rows("SELECT 1")
    finally:
        os.kill(backend, signal.SIGCONT)
        leader.close()


def test_commits_are_synchronous_whatever_the_databases_default(cluster, database, candidate):
    cluster.sql("ALTER DATABASE bonds SET synchronous_commit = off")
    with closing(elected(candidate())) as leader:
        assert leader.db.rows("SHOW synchronous_commit") == [("on",)]


def test_another_programs_schema_is_left_alone(cluster, database, candidate):
    cluster.sql("CREATE SCHEMA bestpage; CREATE TABLE diary (entry text)", database.address)
    with pytest.raises(StoreError, match="Bestpage did not write"):
        candidate().stand()
