"""Repo in the public feed and the public reports (IT 46, 48)."""

from decimal import Decimal

from terminal.protocol.repo.trades import SetCcp
from terminal.protocol.wire import encode
from tests.repo.scenario import M, Repo, contract
from tests.reports.test_settlement import report


def test_rates_and_the_last_trade_come_out_without_names_and_again_15_minutes_later():
    repo = Repo()
    repo.quote("MM1", bid="10m @ 2.01", named=True)
    repo.quote("MM2", bid="20m showing 5m @ 2.01", ask="5m @ 1.99")
    repo.buy("MM3", "2m @ 1.99")
    live = repo.venue.public.live("italy-repo")
    (book,) = live.contracts
    assert (book.bids, book.asks) == (((Decimal("2.01"), 15 * M),), ((Decimal("1.99"), 3 * M),))
    assert live.repo_trades == (book.last,) and book.last.rate == Decimal("1.99")
    assert b"MM" not in encode(live) and not repo.venue.public.live("bv-gcm").contracts

    repo.at("09:14:59")
    assert repo.venue.public.delayed("italy-repo").contracts == ()
    repo.at("09:15")
    assert repo.venue.public.delayed("italy-repo") == live
    repo.restart()
    assert repo.venue.public.delayed("italy-repo").repo_trades == live.repo_trades


def test_the_daily_list_weighs_rates_by_size_and_leaves_out_a_void_trade(tmp_path):
    repo = Repo(contract("GC-IT", "1W"))
    repo.deal(text="30m @ 2")
    repo.deal(text="10m @ -0.4")
    repo.wait(5)
    repo.send("OPS", SetCcp(True, reason="A test"))
    repo.deal(text="50m @ 9")
    repo.wait(5)
    assert repo.venue.public.live("italy-repo").contracts[0].last.size == 10 * M

    daily = report(repo, tmp_path, "repo-daily-list", "PT1")
    (row,) = daily.entries()
    figures = ("Contract", "Low", "High", "Average", "Cancelled")
    assert " ".join(str(row[title]) for title in figures) == "Italy GC 1W -0.400 2.000 1.4000 1"
    assert daily.totals == "2 trades. Volume EUR 40,000,000"
    (row,) = report(repo, tmp_path, "repo-execution-quality", "PT1").entries()
    assert (row["Simple average"], row["Off book"]) == (Decimal("0.8"), 2)
