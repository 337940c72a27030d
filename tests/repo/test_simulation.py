"""Simulated dealers keep the repo book live, and do their part of every trade."""

from terminal.client.repo.rates import mid_rate, specialness
from terminal.protocol.repo.book import RepoDepth, RepoQuote
from terminal.protocol.repo.credit import Match
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo.trades import RepoTrade
from tests.repo.scenario import BTP, LONG_BTP, MARKET, contract, quote
from tests.simulation.test_practice_market import Practice


def test_dealers_quote_every_term_hit_a_keen_rate_and_allocate():
    practice = Practice(bonds={BTP, LONG_BTP})
    ledger, general = practice.ledger, contract("GC-IT")
    terms = [term for term in Term if term is not Term.BROKEN]
    assert all(1.5 < mid_rate(ledger, MARKET, contract("GC-IT", term)) < 2.6 for term in terms)
    assert specialness(ledger, MARKET, contract(LONG_BTP)) > 3
    lines = [line for depth in ledger.all(RepoDepth) for line in depth.bids]
    assert any(line.firm for line in lines) and any(line.ccp_only for line in lines)

    practice.send("MM1", quote(general, bid=f"25m @ {mid_rate(ledger, MARKET, general):.3f}"))
    practice.run(160)
    mine = [trade for trade in ledger.all(RepoTrade) if trade.buyer == "MM1"]
    assert mine and mine[0].allocation == "allocated"
    quoting = set(ledger.table(RepoQuote))
    practice.jump("12:00")
    assert set(ledger.table(RepoQuote)) == quoting
    assert all("MM1" not in match.accepted_by for match in ledger.all(Match))
