"""Contracts, quotes and orders on the repo book (IT 28, 37–40)."""

from datetime import date

import pytest

from terminal.protocol.book import EnterQuote, PullAll, QuoteStatus
from terminal.protocol.directory import Listing
from terminal.protocol.repo.book import ResumeRepoQuote
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.supervision import acts
from terminal.protocol.trades import Statistics, Trade
from terminal.rules.repo.contracts import find_contract
from tests.repo.scenario import BOT, BTP, MARKET, Repo, contract, fills, order, quote
from tests.scenario import BUND, refused, terms


def broken(start, end):
    return contract(BTP, "broken", "classic", date.fromisoformat(start), date.fromisoformat(end))


def test_the_lowest_bid_and_the_highest_offer_are_best_even_below_zero(repo):
    repo.quote("MM1", bid="5m @ 0.02", ask="5m @ -0.03")
    repo.quote("MM2", bid="5m @ 0", ask="5m @ -0.01")
    assert repo.bids == ["5m @ 0.000", "5m @ 0.020"]
    assert repo.asks == ["5m @ -0.010", "5m @ -0.030"]
    assert fills(repo.sell("MM3", "8m @ 0.01")) == ["5m @ 0.000"]
    assert fills(repo.buy("MM3", "8m @ -0.03")) == ["5m @ -0.010", "3m @ -0.030"]
    assert not repo.ledger.table(Trade) and not repo.ledger.table(Statistics)
    assert all(listing.market != MARKET for listing in repo.ledger.all(Listing))


def test_depth_shows_names_and_ccp_only_but_no_hidden_size(repo):
    repo.quote("MM1", bid="20m showing 5m @ 2")
    repo.quote("MM2", bid="3m @ 2", named=True)
    repo.quote("MM3", bid="4m @ 2")
    repo.quote("MM4", bid="6m @ 2", ccp_only=True)
    assert repo.bids == ["9m @ 2.000", "3m @ 2.000 MM2", "6m @ 2.000 CCP"]
    assert fills(repo.sell("MM5", "33.5m @ 2", "aon")) == []
    assert len(fills(repo.sell("MM5", "33m @ 2", "aon"))) == 7
    assert {trade.buyer for trade in repo.heard["MM5"] if isinstance(trade, RepoTrade)} == {"CCP"}
    assert all(record.public for record in repo.heard["MM6"] if "repo" in repr(record))


def test_quotes_are_hidden_before_the_open_and_then_match_at_the_earlier_rate():
    repo = Repo(at="07:35")
    repo.quote("MM1", bid="5m @ 1.9")
    repo.quote("MM2", ask="8m @ 2")
    with refused("you may not send repo orders until 07:45"):
        repo.buy("MM3", "5m @ 2")
    assert repo.bids == repo.asks == []
    assert fills(repo.at("07:45")) == ["5m @ 1.900"]
    assert repo.asks == ["3m @ 2.000"]


def test_a_term_ends_at_its_cut_off_and_the_rest_at_the_close():
    repo = Repo(contract(term="ON"))
    repo.quote("MM1", bid="5m @ 2")
    repo.send("MM1", quote(contract(), bid="5m @ 2"))
    repo.at("15:30")
    for _ in range(2):
        assert repo.bids == []
        with refused("Trading in ON ended at its cut-off, 15:30"):
            repo.quote("MM1", bid="5m @ 2")
        repo.restart()
    repo.contract = contract()
    assert repo.quote_of("MM1").status is QuoteStatus.SUSPENDED
    repo.send("MM1", ResumeRepoQuote(MARKET, repo.contract))
    assert repo.bids == ["5m @ 2.000"]
    repo.at("18:30")
    assert (repo.bids, repo.quote_of("MM1").note) == ([], "The market closed")


def test_a_command_is_refused_with_its_cause(repo):
    cases = {
        "Bund 2.90 02/36 is not eligible on Italy Repo": order(contract(BUND), "buy", "5m @ 2"),
        "matures on 14 Jan 2027: the repo must end": order(contract(BOT, "1M"), "buy", "5m @ 2"),
        "trades only as classic": order(contract("TP-IT", "SN", "buy-sell-back"), "buy", "5m @ 2"),
        "neither a bond of this venue nor": order(contract("GC-DE"), "buy", "5m @ 2"),
        "by RFQ or registration": order(broken("2026-12-23", "2027-01-07"), "buy", "5m @ 2"),
        "Rate NaN must be from -10% to 25%": order(contract(), "buy", "5m @ NaN"),
        "not a multiple of the tick": order(contract(), "buy", "5m @ 2.0005"),
        "below the minimum of 1m": order(contract(), "buy", "500k @ 2"),
        "must be above the offer rate": quote(contract(), "5m @ 1.9", "5m @ 2"),
        "can't be CCP-only": quote(contract("TP-IT"), "5m @ 2", ccp_only=True),
        "trades repo contracts": EnterQuote(MARKET, BTP, terms("5m @ 99")),
    }
    for cause, command in cases.items():
        with refused(cause):
            repo.send("MM1", command)
    for firm, cause in (("EU1", "Quote Requester"), ("LP1", "Quote Provider"), ("PT1", "no role")):
        with refused(cause):
            repo.buy(firm, "5m @ 2")


def test_broken_dates_are_business_days_in_order(repo):
    listing = find_contract(repo.ledger, "bv-gcm", broken("2026-12-21", "2027-01-07"))
    assert (listing.name, listing.days) == ("BTP 3.85 02/35 21 Dec–7 Jan 2027", 17)
    cases = {
        "is before today": ("2026-12-18", "2027-01-07"),
        "must be after the start": ("2026-12-23", "2026-12-23"),
        "25 Dec 2026, is not a TARGET business day": ("2026-12-23", "2026-12-25"),
        "more than 380 days away": ("2026-12-23", "9999-12-31"),
    }
    for cause, dates in cases.items():
        with refused(cause):
            find_contract(repo.ledger, MARKET, broken(*dates))


@pytest.mark.parametrize(
    ("stop", "status"),
    [
        (lambda repo: repo.send("MM1", PullAll()), "ended"),
        (lambda repo: repo.venue.stand_down("MM1", "Connection lost"), "suspended"),
        (lambda repo: repo.send("OPS", acts.SuspendParticipant("MM1", reason="Test")), "ended"),
        (lambda repo: repo.send("OPS", acts.SuspendTrading(MARKET, reason="Test")), "suspended"),
    ],
    ids=["pull all", "lost connection", "firm suspended", "market suspended"],
)
def test_a_stop_takes_repo_quotes_out(repo, stop, status):
    repo.quote("MM1", bid="5m @ 2")
    stop(repo)
    repo.wait(0)
    assert (repo.bids, repo.quote_of("MM1").status) == ([], status)


def test_nothing_trades_in_a_suspended_class_or_by_a_suspended_firm(repo):
    repo.send("OPS", acts.SuspendTrading(MARKET, "BTP", reason="Test"))
    repo.send("OPS", acts.SuspendParticipant("MM2", reason="Test"))
    with refused("BTP on Italy Repo is suspended"):
        repo.quote("MM1", bid="5m @ 2")
    repo.contract = contract("GC-IT")
    repo.quote("MM1", bid="5m @ 2")
    with refused("MM2 (Nordhafen Bank) is suspended"):
        repo.sell("MM2", "5m @ 2")
