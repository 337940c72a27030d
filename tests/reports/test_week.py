"""Report totals reconcile with the journal, over a simulated week with cancellations."""

import json
import sqlite3
from collections import Counter
from contextlib import closing
from datetime import date, time, timedelta
from decimal import Decimal

import pytest

from terminal.protocol.base import Side
from terminal.protocol.book import Depth, SendOrder
from terminal.protocol.directory import Listing
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.protocol.supervision.acts import CancelIncidentTrades, DeclareIncident
from terminal.protocol.supervision.notices import Incident
from terminal.protocol.trades import Trade
from terminal.reports.builder import make_report
from terminal.reports.job import Job
from terminal.rules.phases import rome_time
from terminal.server import startup
from terminal.server.clock import Clock
from terminal.simulation import practice
from terminal.store.folder import JOURNAL_FILE
from tests.hosting import few_bonds

WEEK = [date(2026, 12, day) for day in range(14, 19)]
MORNING = time(10)


class Week:
    """`trades` is read from the journal's facts, with none of the reports' code."""

    def __init__(self, folder):
        self.folder = folder
        clock = Clock(rome_time(WEEK[0], MORNING), 0)
        host = startup.open_host(folder, lambda _: clock, seed=3)
        for day in WEEK:
            for seconds in range(0, 60, 4):
                clock.move_to(rome_time(day, MORNING) + timedelta(seconds=seconds))
                host.tick()
            self._cancel_some(host.venue, rome_time(day, time(8)))
            self._buy_an_illiquid_bond(host.venue)
            clock.move_to(rome_time(day, time(19, 30)))
            host.tick()
        host.close()
        with closing(sqlite3.connect(folder / JOURNAL_FILE)) as db:
            rows = db.execute("SELECT key, body FROM facts WHERE type = 'trade' ORDER BY id")
            self.trades = list({key: json.loads(body) for key, body in rows}.values())
        self.standing = [each for each in self.trades if each["status"] != "cancelled"]
        self.public = [t for t in self.standing if (t["publish_at"] or "") < "2026-12-19"]

    def report(self, name, firm="OPS"):
        request = ReportRequest(ReportName(name), WEEK[0], WEEK[-1])
        return make_report(Job(str(self.folder), firm, request))

    @staticmethod
    def _buy_an_illiquid_bond(venue):
        """So that each day has a deferred trade, whatever the seed."""
        listings = venue.ledger.table(Listing)
        depth = next(d for d in venue.ledger.all(Depth) if d.asks and not listings[d.key].liquid)
        assert not venue.submit(
            "PT1", SendOrder(depth.market, depth.isin, Side.BUY, *depth.asks[0])
        )

    @staticmethod
    def _cancel_some(venue, since):
        assert not venue.submit(
            "OPS", DeclareIncident("all", since, venue.ledger.now, reason="Drill")
        )
        incident = list(venue.ledger.all(Incident))[-1]
        done = [trade.key for trade in venue.ledger.all(Trade) if trade.status == "done"]
        assert not venue.submit(
            "OPS", CancelIncidentTrades(incident.key, tuple(done[::4]), reason="Drill")
        )


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(startup, "reference_records", few_bonds)
        patch.setattr(practice, "_SECONDS_PER_TRADE", 400)
        return Week(tmp_path_factory.mktemp("week"))


def sums(items, key, amount):
    total = Counter()
    for item in items:
        total[key(item)] += Decimal(amount(item))
    return +total


def test_the_week_has_cancelled_deferred_and_still_unpublished_trades(week):
    assert len(week.trades) > len(week.standing) > len(week.public) > 100
    assert any(each["deferral"] for each in week.public)


@pytest.mark.parametrize("firm", ["MM1", "PT1"])
def test_a_firms_confirmations_and_instructions_are_its_trades(week, firm):
    own = [each for each in week.trades if firm in (each["buyer"], each["seller"])]
    confirmations = week.report("confirmations", firm).entries()
    assert own and {(r["Trade"], r["State"].lower(), r["Cash"]) for r in confirmations} == {
        (t["trade_id"], t["status"], Decimal(t["cash"])) for t in own
    }
    assert {r["With"] for r in confirmations if r["Clearing"] != "Bilateral"} == {"CCP"}
    instructions = week.report("settlement", firm).entries()
    due = [r for r in instructions if r["Action"] != "Cancel" and not r["Trade"].startswith("RP")]
    assert {r["Firm"] for r in instructions} == {firm}
    assert sum(r["Cash"] for r in due) == sum(
        Decimal(t["cash"]) * (1 if t["seller"] == firm else -1) for t in own if t in week.standing
    )


def test_across_the_venue_every_instruction_has_its_opposite(week):
    rows = week.report("settlement").entries()
    assert len({r["Instruction"] for r in rows}) == len(rows)
    paid, received = (
        sums(
            (r for r in rows if r["Movement"] == way),
            lambda r: r["Trade"],
            lambda r: abs(r["Cash"]),
        )
        for way in ("Receive", "Deliver")
    )
    assert paid == received and paid.keys() >= {each["trade_id"] for each in week.trades}


def test_the_public_reports_hold_what_is_published_and_no_more(week):
    daily = week.report("daily-list", "EU6").entries()
    assert sums(daily, lambda r: (str(r["Day"]), r["ISIN"]), lambda r: r["Volume"]) == sums(
        week.public, lambda t: (t["at"][:10], t["isin"]), lambda t: t["size"]
    )
    quality = week.report("execution-quality", "EU6")
    assert sums(quality.entries(), lambda r: r["ISIN"], lambda r: r["Volume"]) == sums(
        week.public, lambda t: t["isin"], lambda t: t["size"]
    )
    assert quality.totals.startswith(f"{len(week.public):,} trades")
    assert any(row["Spread"] for row in quality.entries())
    at_once = [each for each in week.standing if not each["deferral"]]
    assert sums(
        week.report("statistics", "EU6").entries(), lambda r: str(r["Day"]), lambda r: r["Volume"]
    ) == sums(at_once, lambda t: t["at"][:10], lambda t: t["size"])


def test_commitments_cover_each_closed_day_and_only_the_firms_own(week):
    rows = week.report("commitments", "MM2").entries()
    assert {(row["Firm"], row["Day"]) for row in rows} == {("MM2", day) for day in WEEK}
    assert week.report("commitments", "PT1").rows == []
    assert len({row["Firm"] for row in week.report("commitments").entries()}) > 10
