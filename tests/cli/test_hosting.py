"""`serve`, `users` and `backup`, as a host types them."""

import asyncio
import csv
import json
import socket
import sys
from contextlib import closing

import httpx
import pytest
import trustme
from stdnum import isin
from typer.testing import CliRunner

from terminal.cli.main import app
from terminal.protocol.errors import PlainError
from terminal.protocol.trades import Trade
from terminal.server import served
from terminal.store import lock
from terminal.store.journal_format import stored
from terminal.store.logins import Logins, password_matches
from tests.hosting import PASSWORD, until
from tests.processes import ServedProcess

NEW_BUND = "DE000ZZZZZZ" + isin.calc_check_digit("DE000ZZZZZZ")


def bestpage(*arguments, typed=None):
    """What it prints, or the plain message that it fails with."""
    result = CliRunner().invoke(app, list(map(str, arguments)), typed)
    if isinstance(result.exception, PlainError):
        return f"failed: {result.exception}"
    assert result.exit_code == 0, result.exception
    return result.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="it stops the venue with a signal")
def test_a_served_venue_from_demo_users_to_a_clean_shutdown(tmp_path, monkeypatch):
    monkeypatch.setattr(lock, "WAIT_SECONDS", 0)
    data = tmp_path / "venue"
    bonds = tmp_path / "bonds.csv"
    bonds.write_text(f"isin,type,coupon,maturity\n{NEW_BUND},BUND,2.5,2060-08-15\n")
    options = ("--at", "09:00", "--no-simulation", "--demo-users", "--instruments", bonds)
    venue = ServedProcess(data, *options)
    venue.start()
    try:
        url = asyncio.run(until(venue.url))
        rows = list(csv.DictReader((data / "demo-users.csv").read_text().splitlines()))
        with httpx.Client(base_url=url, verify=False, trust_env=False, timeout=30) as http:

            def bearer(user):
                login = next(row for row in rows if row["user"] == user)
                token = http.post("/v1/login", json=login).json()["token"]
                return {"Authorization": f"Bearer {token}"}

            assert http.get("/health").json() == {"status": "ok", "protocol": 1}
            maker, taker = bearer("MM1"), bearer("PT1")
            bond = {"id": "1", "market": "ebm", "isin": NEW_BUND}
            side = {"price": "99.54", "size": 5_000_000}
            quote = {"type": "quote", "bid": side | {"price": 99.5}, "ask": side}
            http.post("/v1/commands", json=bond | quote, headers=maker)
            order = {"type": "order", "side": "buy", "kind": "fak", **side}
            http.post("/v1/commands", json=bond | order, headers=taker)
            (trade,) = http.get("/v1/trades", headers=taker).json()["trades"]
            assert (trade["price"], trade["buyer"]) == ("99.54", "PT1")

            assert "with 1 trade," in bestpage("backup", "--data", data, "--out", tmp_path / "copy")
            assert "already running a venue" in bestpage("serve", "--data", data, "--port", 0)
            assert bestpage("users", "revoke", "PT1", "--data", data) == "Revoked 1 token of PT1\n"
            assert http.get("/v1/trades", headers=taker).status_code == 401
            with http.stream("GET", "/v1/feed", headers=maker) as feed:
                venue.process.terminate()
                assert feed.read().startswith(b"data: {")
        assert venue.process.wait(30) == 0
    finally:
        venue.kill()
    assert [each.trade_id for each in stored(tmp_path / "copy", Trade)] == [trade["trade_id"]]
    assert len(rows) == len({row["password"] for row in rows}) == 27
    events = venue.events()
    assert (events[0]["event"], events[-1]["event"]) == ("started", "stopped")
    assert {each["level"] for each in events} == {"info"}


@pytest.fixture(autouse=True)
def logging_left_alone(monkeypatch):
    monkeypatch.setattr(served, "log_to_standard_error", lambda _: None)


def test_serve_refuses_bad_options_before_it_touches_the_folder(tmp_path):
    def serve(*options):
        return bestpage("serve", "--data", tmp_path / "venue", "--port", 0, *options)

    authority = trustme.CA()
    authority.issue_cert("venue.example").cert_chain_pems[0].write_to_path(cert := tmp_path / "c")
    authority.issue_cert("other.example").private_key_pem.write_to_path(key := tmp_path / "k")
    assert "needs TLS: give --tls-cert and --tls-key" in serve("--host", "0.0.0.0")
    assert "is not the key of" in serve("--tls-cert", cert, "--tls-key", key)
    assert "in PEM format" in serve("--tls-cert", cert)
    assert "--tls-key: cannot read" in serve("--tls-cert", cert, "--tls-key", tmp_path / "none")
    assert "give --tls-cert too" in serve("--tls-key", key)
    assert "contradict" in serve("--tls-cert", cert, "--no-tls")
    assert "is not a time of day" in serve("--at", "noon")
    assert "is not a port" in serve("--port", 70000)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "it is in use" in serve("--port", taken.getsockname()[1])
    assert not (tmp_path / "venue").exists()


def test_logins_are_added_listed_changed_and_removed(tmp_path):
    def users(*arguments, typed=None):
        return bestpage("users", *arguments, "--data", tmp_path, typed=typed)

    assert "There are no logins" in users("list")
    assert users("add", "anna", "--firm", "mm1", typed=PASSWORD) == "Added anna, who acts for MM1\n"
    users("add", "risk", "--firm", "MM1", "--view-only", typed=PASSWORD)
    assert "already a login" in users("add", "ANNA", "--firm", "MM2", typed=PASSWORD)
    assert "is not a member" in users("add", "bo", "--firm", "MM99", typed=PASSWORD)
    assert "is not a user name" in users("add", "b o", "--firm", "MM1", typed=PASSWORD)
    assert "needs 10 to 256 characters" in users("add", "bo", "--firm", "MM1", typed="")
    assert "printable" in users("add", "bo", "--firm", "MM1", typed=b"not utf-8: \xff")
    assert "There is no login 'bo'" in users("password", "bo", typed=PASSWORD)
    assert users("list").splitlines()[2].split() == ["risk", "MM1", "view", "only", "0"]

    users("password", "anna", typed=" sì, with spaces \r\n")
    users("remove", "risk")
    assert json.loads(users("list", "--json")) == [
        {"user": "anna", "firm": "MM1", "view_only": False, "tokens": 0}
    ]
    with closing(Logins(tmp_path)) as logins:
        assert password_matches(logins.find("anna"), " sì, with spaces ")


def test_the_terminal_refuses_options_that_do_not_go_with_a_served_venue(monkeypatch):
    assert "--venue: 'a b' is not an address" in bestpage("--venue", "a b")
    assert "--at is for the practice venue" in bestpage("--venue", "localhost", "--at", "09:00")
    assert "give --venue too" in bestpage("--authority", "ca.pem")
    monkeypatch.setenv("BESTPAGE_PASSWORD", PASSWORD)
    assert "give --as USER" in bestpage("--venue", "localhost")
