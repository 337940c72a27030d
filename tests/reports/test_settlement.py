"""Instructions for allocated trades and for repo (EBM 5)."""

from contextlib import closing

from pypdf import PdfReader

from terminal.protocol.bondvision.allocation import Allocate
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.reports.builder import make_report
from terminal.reports.job import Job
from terminal.reports.output import write_report
from terminal.store.journal import Journal
from tests.repo.scenario import BTP, Repo, contract
from tests.supervision.scenario import Supervised


def report(venue, folder, name, firm):
    with closing(Journal(folder)) as journal:
        journal.commit(venue.now, venue.facts)
    return make_report(Job(str(folder), firm, ReportRequest(ReportName(name))))


def test_an_allocated_trade_settles_by_account_and_its_cash_adds_up(tmp_path):
    venue = Supervised("bv-cash")
    trade = venue.deal_with_client("99.537", "buy")
    parts = {"Fund A": 1_667_000, "Fund B": 1_667_000, "Fund C": 1_666_000}
    venue.send("EU1", Allocate(trade.key, parts))
    for firm, sign in (("EU1", -1), ("MM1", 1)):
        rows = report(venue, tmp_path, "settlement", firm).entries()
        assert {row["Account"]: row["Nominal"] for row in rows} == parts
        assert sum(row["Cash"] for row in rows) == sign * trade.cash


def test_a_repo_has_two_legs_and_unallocated_collateral_is_held(tmp_path):
    repo = Repo()
    trade = repo.deal("MM12", "MM13")
    repo.contract = contract("GC-IT")
    repo.deal("MM12", "MM14")
    rows = report(repo, tmp_path, "settlement", "MM12").entries()
    assert [(r["Action"], r["Movement"], r["ISIN"], r["Settles"], r["Cash"]) for r in rows[:2]] == [
        ("New", "Receive", BTP, trade.start, -trade.cash.start_cash),
        ("New", "Deliver", BTP, trade.end, trade.cash.end_cash),
    ]
    assert [(row["Action"], row["Nominal"]) for row in rows[2:]] == [("Hold", None)] * 2

    write_report(report(repo, tmp_path, "repo-confirmations", "MM13"), tmp_path / "repo.pdf")
    (page,) = PdfReader(tmp_path / "repo.pdf").pages
    assert f"You borrow EUR {trade.cash.start_cash:,}" in page.extract_text()
