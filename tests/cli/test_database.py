"""`--database`, as a host types it."""

import json
import sys
from contextlib import closing

import pytest

from terminal.protocol.trades import Trade
from terminal.server import served
from terminal.store.folder import Folder
from terminal.store.journal import Journal
from terminal.store.journal_format import stored
from terminal.store.places import database_at
from tests.cli.test_hosting import bestpage
from tests.hosting import PASSWORD, few_bonds
from tests.scenario import Scenario


@pytest.fixture(autouse=True)
def logging_left_alone(monkeypatch):
    monkeypatch.setattr(served, "log_to_standard_error", lambda _: None)


def serve(folder, *options):
    return bestpage("serve", "--data", folder, "--port", 0, *options)


@pytest.mark.parametrize(
    "url",
    [
        "mysql://venue:hunter2@127.0.0.1/db",
        "host=127.0.0.1 password=hunter2",
        "postgresql://venue:a@hunter2@127.0.0.1/db",
        "postgresql://venue:hunter2/a@127.0.0.1/db",
        "postgresql://venue:12/hunter2@127.0.0.1/db",
        "postgresql://venue:hunter2%@127.0.0.1/db",
        "postgresql://venue:hunter2@[::1/db",
        "postgresql://venue@127.0.0.1/db?pasword=hunter2",
        "",
    ],
)
def test_a_bad_address_is_refused_without_being_echoed(tmp_path, url):
    said = serve(tmp_path, "--database", url)
    assert said.startswith("failed: The database's address")
    assert "hunter2" not in said


def test_without_psycopg_it_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "terminal.store.postgres.store", None)
    assert 'pip install "psycopg[binary]"' in serve(tmp_path, "--database", "postgresql:///db")


def test_a_database_that_cannot_be_used_is_named_without_its_password(tmp_path, cluster):
    wrong = cluster.url("postgres").replace(cluster.password, "hunter2")
    for url, cause in (
        (wrong, "password authentication failed"),
        (cluster.url("absent"), 'database "absent" does not exist'),
        (cluster.url("postgres"), "permission denied"),
    ):
        said = serve(tmp_path, "--database", url)
        assert cause in said and f"postgresql://127.0.0.1:{cluster.port}/" in said
        assert "hunter2" not in said and cluster.password not in said
    assert "give --database too" in serve(tmp_path, "--lease", 2)
    assert "is not from 0.5" in serve(tmp_path, "--database", wrong, "--lease", "nan")
    assert not list(tmp_path.iterdir())


def test_a_folder_moves_to_a_database_and_is_managed_there(tmp_path, cluster, monkeypatch):
    url, data, ebm = cluster.empty_database(), tmp_path / "venue", Scenario(records=few_bonds())
    ebm.quote("MM1", ask="9m @ 99.54")
    ebm.buy("PT1", "1m @ 99.54")
    with closing(Journal(data)) as journal:
        journal.commit(ebm.now, ebm.facts)
    bestpage("users", "add", "anna", "--firm", "MM1", "--data", data, typed=PASSWORD)
    assert "There are no logins in postgresql://" in bestpage("users", "list", "--database", url)
    assert "with 1 trade," in bestpage("restore", "--data", data, "--database", url)
    assert "already holds a venue" in bestpage("restore", "--data", data, "--database", url)

    ebm.buy("PT1", "2m @ 99.54")
    database = database_at(url)
    with closing(Journal(database.under(database.candidate(30).stand()))) as journal:
        journal.commit(ebm.now, ebm.facts)
    assert len(stored(database, Trade)) == 2

    Folder(data).point_to(database)
    for command in (("users", "list"), ("report", "confirmations"), ("serve", "--port", 0)):
        assert "in PostgreSQL: give --database URL" in bestpage(*command, "--data", data)
    monkeypatch.setenv("BESTPAGE_DATABASE", url)
    bestpage("users", "add", "bo", "--firm", "PT1", typed=PASSWORD)
    listed = json.loads(bestpage("users", "list", "--json", "--data", data))
    assert [each["user"] for each in listed] == ["anna", "bo"]
    assert len(json.loads(bestpage("report", "confirmations", "--as", "PT1", "--json"))) == 2
    assert "with 2 trades," in bestpage("backup", "--out", tmp_path / "copy")
    assert "There are no logins" in bestpage("users", "list", "--data", tmp_path / "another")
