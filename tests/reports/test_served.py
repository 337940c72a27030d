"""Reports and the public feed from a served venue, its folder, and the command line."""

import asyncio
import json
from datetime import date
from decimal import Decimal

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from terminal.cli.main import app
from terminal.protocol.base import Side, type_name
from terminal.protocol.book import PullAll
from terminal.protocol.day import MoveClock
from terminal.protocol.errors import PlainError
from terminal.protocol.membership.acts import RegisterTrader, RemoveTrader
from terminal.protocol.offbook.registration import AcceptRegistration, RegisterTrade
from tests.hosting import PASSWORD, buy, quote
from tests.scenario import BUND
from tests.server.every_command import COMMAND_TYPES, plausible

pytestmark = pytest.mark.anyio


@pytest.fixture
async def traded(venue):
    """One trade on the book, and one deferred registration."""
    await venue.do("OPS", RegisterTrader("MM1", "MM1.b", "Desk B", 42, reason="New"))
    await venue.do("MM1", quote())
    await venue.do("MM1.b", quote(ask="77m showing 2m @ 99.54"))
    await venue.do("PT1", buy(2_000_000))
    terms = (Side.BUY, Decimal("99.47"), 37_500_000, venue.ledger.now)
    asked = await venue.do("PT1", RegisterTrade("ebm", BUND, "MM1", *terms))
    await venue.do("MM1", AcceptRegistration(asked["records"][0]["registration_id"], 1))
    return venue


def run(venue, *words, **options):
    place = () if "--venue" in words else ("--data", str(venue.folder))
    return CliRunner().invoke(app, ["report", *words, *place], catch_exceptions=False, **options)


def entries(venue, *words):
    return json.loads(run(venue, *words, "--json").stdout)


async def test_no_route_or_report_tells_a_rival_of_a_deferred_trade(traded):
    paths = [f"history/{kind}" for kind in ("print", "held_print", "trade", "statistics")]
    paths += ["trades", "public/ebm/live", "public/ebm/delayed"]
    seen = [(await traded.get("MM2", f"/v1/{path}")).raise_for_status().text for path in paths]
    seen += [
        run(traded, name, "--as", "MM2", "--from", "2026-12-21", "--json").stdout
        for name in ("confirmations", "settlement", "daily-list", "statistics", "execution-quality")
    ]
    assert "T261221-000001" in str(seen)
    assert not [each for each in ("D261221", "37500000", "39500000", "99.47") if each in str(seen)]
    for trade in ("D261221-000001", "D261221-000002"):
        with pytest.raises(PlainError, match="You have no trade"):
            run(traded, "confirmations", "--as", "MM2", "--trade", trade)


async def test_the_delayed_feed_needs_no_login_and_the_live_one_does(traded):
    assert (await traded.http.get("/v1/public/ebm/live")).status_code == 401
    assert (await traded.http.get("/v1/public/nowhere/delayed")).status_code == 404
    assert (await traded.http.get("/v1/public/ebm/delayed")).json()["trades"] == []
    await traded.do("OPS", MoveClock(traded.ledger.now.replace(minute=45)))
    (book,) = (await traded.http.get("/v1/public/ebm/delayed")).json()["books"]
    assert book["last"]["price"] == "99.54" and book["asks"] == [["99.54", 2_000_000]]


async def test_a_remote_firm_gets_its_own_confirmations_as_pdf(traded, tmp_path):
    traded.login("PT1")
    words = (
        "confirmations",
        "--venue",
        traded.url,
        "--as",
        "PT1",
        "--out",
        str(tmp_path / "c.pdf"),
    )
    await asyncio.to_thread(run, traded, *words, env={"BESTPAGE_PASSWORD": PASSWORD})
    book, registered = (page.extract_text() for page in PdfReader(tmp_path / "c.pdf").pages)
    assert "You bought EUR 2,000,000 of Bund" in book and "Central counterparty (CCP)" in book
    assert "MM1" not in book and "Practice venue" in book
    assert "Wed 23 Dec 19:00: large in scale" in registered


async def test_the_audit_trail_is_the_operators_and_names_each_trader(traded):
    assert (await traded.get("MM1", "/v1/reports/audit-trail")).status_code == 403
    await traded.do("OPS", RemoveTrader("MM1", "mm1.B", reason="Left"))
    assert "has been removed" in (await traded.post("MM1.b", quote())).json()["refusal"]["message"]
    await traded.do("MM1.b", PullAll())
    rows = entries(traded, "audit-trail")
    assert [(r["login"], r["short_code"], r["side"]) for r in rows if r["event"] == "trade"] == [
        ("PT1", None, "buy"),
        ("MM1.b", 42, "sell"),
        ("PT1", None, "buy"),
        ("MM1", None, "sell"),
    ]
    quotes = [row["outcome"][:7] for row in rows if row["event"] == "quote"]
    assert quotes == ["Accepte", "Accepte", "Refused"] and "77000000" not in str(rows)


async def test_every_kind_of_command_can_be_read_in_the_audit_trail(venue):
    now = venue.ledger.now
    await asyncio.gather(*(venue.post("MM1", plausible(kind, now)) for kind in COMMAND_TYPES))
    await venue.post("MM1", buy(price="1e999999"))
    events = {row["event"] for row in entries(venue, "audit-trail")}
    assert events == set(map(type_name, COMMAND_TYPES))
    assert len(run(venue, "audit-trail").stdout) < 200_000


async def test_ratios_are_each_firms_own_and_a_workbook_has_real_figures(traded, tmp_path):
    for minute in (31, 32):
        await traded.do("OPS", MoveClock(traded.ledger.now.replace(minute=minute)))
    (own,) = entries(traded, "order-ratio", "--as", "MM1")
    assert (own["firm"], own["orders"], own["trades"], own["ratio"]) == ("MM1", 4, 1, "3.00")
    run(traded, "settlement", "--as", "MM1", "--out", str(path := tmp_path / "s.xlsx"))
    titles, first, _ = CalamineWorkbook.from_path(str(path)).get_sheet_by_index(0).to_python()
    row = dict(zip(titles, first, strict=True))
    assert (row["Movement"], row["Nominal"], row["Settles"]) == ("Deliver", 2e6, date(2026, 12, 23))
    assert "2 instructions, 0 to cancel" in run(traded, "settlement", "--as", "MM1").stdout


async def test_a_bad_request_is_refused_with_its_cause(venue, tmp_path):
    for words, cause in (
        (("daily-list", "--from", "21/12/2026"), "is not a date"),
        (("daily-list", "--from", "2026-12-22"), "is after the venue's day"),
        (("daily-list", "--from", "2026-12-18", "--to", "2026-12-17"), "first day is after"),
        (("daily-list", "--from", "0001-01-01"), "up to 366 days"),
        (("daily-list", "--out", "list.pdf"), "must end in .xlsx or .csv"),
        (("daily-list", "--as", "XX"), "There is no participant"),
        (("audit-trail", "--as", "MM1"), "Only the market operator"),
        (("confirmations", "--out", str(tmp_path / "c.pdf")), "no trade to confirm"),
    ):
        with pytest.raises(PlainError, match=cause):
            run(venue, *words)
    assert (await venue.get("MM1", "/v1/reports/daily-list", to="soon")).json()["field"] == "to"
    venue.folder = tmp_path / "nowhere"
    with pytest.raises(PlainError, match="There is no journal"):
        run(venue, "daily-list")
