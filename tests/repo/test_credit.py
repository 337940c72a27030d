"""Bilateral matches, limits and bars (IT 39, 41)."""

from collections import Counter
from contextlib import suppress
from datetime import date
from random import Random

import pytest

from terminal.protocol.base import Side
from terminal.protocol.book import PullAll, QuoteStatus
from terminal.protocol.refusals import Refused
from terminal.protocol.repo.book import CancelRepoQuote, ResumeRepoQuote, SuspendRepoQuote
from terminal.protocol.repo.credit import (
    AcceptMatch,
    CreditLine,
    Ground,
    Match,
    MatchStatus,
    RefuseMatch,
    SetCreditLine,
)
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.supervision.acts import SuspendParticipant
from terminal.rules.repo.contracts import find_contract
from terminal.rules.repo.credit import check_credit
from tests.repo.scenario import MARKET, M, Repo, fills
from tests.scenario import refused


def test_silence_accepts_a_match_even_across_a_restart(repo):
    repo.quote("MM12", bid="10m @ 2")
    assert fills(repo.sell("MM1", "4m @ 2")) == []
    assert repo.bids == ["6m @ 2.000"]
    repo.restart()
    assert fills(repo.wait(29)) == []
    trade = repo.wait(1).last(RepoTrade).seen_by("MM1")
    assert (trade.buyer, trade.seller, trade.size, trade.cleared) == ("MM12", "MM1", 4 * M, False)


def test_a_match_trades_once_both_accept_and_only_they_may_answer(repo):
    repo.quote("MM12", bid="10m @ 2")
    accept = AcceptMatch(repo.sell("MM1", "4m @ 2").last(Match).key)
    with refused("You have no match"):
        repo.send("MM2", accept)
    assert fills(repo.send("MM12", accept)) == []
    with refused("You have accepted"):
        repo.send("MM12", RefuseMatch(accept.match_id, Ground.DOCUMENTATION))
    assert fills(repo.send("MM1", accept)) == ["4m @ 2.000"]
    assert fills(repo.wait(60)) == []


@pytest.mark.parametrize("taken", ["4m", "9.5m", "10m"])
def test_a_refusal_restores_the_whole_size(repo, taken):
    repo.quote("MM12", bid="10m @ 2")
    repo.refuse("MM1", repo.sell("MM1", f"{taken} @ 2"))
    assert repo.bids == ["10m @ 2.000"]
    assert fills(repo.wait(60)) == []


def test_a_side_that_stayed_in_the_book_keeps_its_place(repo):
    repo.quote("MM12", bid="10m @ 2")
    repo.quote("MM13", bid="10m @ 2")
    repo.refuse("MM12", repo.sell("MM1", "4m @ 2"))
    assert [match.buyer for match in repo.sell("MM2", "10m @ 2").of(Match)] == ["MM12"]


def test_a_refusal_never_brings_back_what_its_owner_took_away(repo):
    for withdraw in (
        lambda: repo.send("MM12", PullAll()),
        lambda: repo.send("MM12", CancelRepoQuote(MARKET, repo.contract)),
        lambda: repo.venue.stand_down("MM12", "Connection lost"),
        lambda: repo.quote("MM12", ask="1m @ 1"),
    ):
        repo.quote("MM12", bid="10m @ 2")
        matched = repo.sell("MM1", "10m @ 2")
        withdraw()
        repo.refuse("MM1", matched)
        assert repo.bids == []


def test_two_quotes_that_were_refused_do_not_match_again(repo):
    repo.quote("MM12", bid="10m @ 2")
    assert len(repo.refuse("MM1", repo.quote("MM1", ask="10m @ 2")).of(Match)) == 1
    assert repo.bids == repo.asks == ["10m @ 2.000"]


def test_a_lower_limit_refuses_the_newest_waiting_matches_that_no_longer_fit(repo):
    repo.quote("MM12", bid="10m @ 2")
    repo.sell("MM1", "4m @ 2")
    repo.sell("MM1", "3m @ 2")
    repo.send("MM12", SetCreditLine("MM1", 5 * M))
    assert fills(repo.wait(30)) == ["4m @ 2.000"]


def test_a_suspension_ends_a_waiting_match(repo):
    repo.quote("MM12", bid="10m @ 2")
    repo.sell("MM1", "4m @ 2")
    ended = repo.send("OPS", SuspendParticipant("MM1", reason="Test")).last(Match)
    assert (ended.status, repo.bids) == (MatchStatus.ENDED, ["10m @ 2.000"])
    assert fills(repo.wait(60)) == []


def test_an_order_passes_over_ccp_only_quotes_bars_and_full_lines(repo):
    repo.quote("MM1", bid="10m @ 2", ccp_only=True)
    for firm, rate in (("MM2", "2.01"), ("MM3", "2.02"), ("MM4", "2.03")):
        repo.quote(firm, bid=f"10m @ {rate}")
    repo.send("MM2", SetCreditLine("MM12", barred=True))
    repo.send("MM12", SetCreditLine("MM3", 3_200_000))
    assert repo.sell("MM12", "14m @ 2.03", "aon").of(Match) == []
    matches = repo.sell("MM12", "14m @ 2.03").of(Match)
    assert [(match.buyer, match.size) for match in matches] == [("MM3", 3 * M), ("MM4", 10 * M)]
    assert [each.firm for each in repo.heard["MM12"] if isinstance(each, CreditLine)] == ["MM12"]


def test_a_line_binds_only_bilateral_trades_and_is_used_until_the_end_date(repo):
    def check(firm, other, size):
        check_credit(
            repo.ledger, find_contract(repo.ledger, MARKET, repo.contract), firm, other, size
        )

    repo.send("MM1", SetCreditLine("MM2", barred=True))
    check("MM1", "MM2", M)
    repo.send("MM1", SetCreditLine("MM12", 12 * M))
    repo.deal("MM1", "MM12")
    repo.at("09:00", date(2026, 12, 23))
    repo.restart()
    with refused("Your credit line for MM12 has 2m left, not 3m"):
        check("MM1", "MM12", 3 * M)
    with refused("MM1 has no credit line for this trade"):
        check("MM12", "MM1", 3 * M)
    repo.at("09:00", date(2026, 12, 24))
    check("MM1", "MM12", 12 * M)


FIRMS = ("MM1", "MM2", "MM12", "MM13")


def act_at_random(repo, random, offered):
    """`offered` is all the size that each firm has put on each side, less what it took away."""
    firm, side = random.choice(FIRMS), random.choice(list(Side))
    size = random.randint(2, 16) * M // 2
    text, choice = f"{size // 1000}k @ {random.choice(['-0.001', '0', '0.001'])}", random.random()
    waiting = [match for match in repo.ledger.all(Match) if match.waiting]
    if choice < 0.3:
        old = repo.quote_of(firm)
        shown = text.replace("@", "showing 1m @") if random.random() < 0.3 else text
        repo.quote(firm, **{"bid" if side is Side.BUY else "ask": shown})
        offered[firm, side] += size
        for each in Side if old and old.status is not QuoteStatus.ENDED else ():
            offered[firm, each] -= old.on(each).size if old.on(each) else 0
    elif choice < 0.55:
        trade = repo.buy if side is Side.BUY else repo.sell
        done = trade(firm, text, random.choice(["fak", "aon"])).records
        mine = [each for each in done if isinstance(each, RepoTrade | Match)]
        assert sum(each.size for each in mine) <= size
        return {each.key for each in mine}
    elif choice < 0.85 and waiting:
        match = random.choice(waiting)
        answer = random.choice(
            [AcceptMatch(match.key), RefuseMatch(match.key, Ground.DOCUMENTATION)]
        )
        repo.send(random.choice(match.parties), answer)
    elif choice < 0.93:
        kind = random.choice([SuspendRepoQuote, ResumeRepoQuote, ResumeRepoQuote, CancelRepoQuote])
        repo.send(firm, kind(MARKET, repo.contract))
    else:
        repo.wait(random.choice([5, 31]))
    return set()


@pytest.mark.parametrize("seed", range(6))
def test_reserved_size_never_trades_twice_and_no_limit_is_exceeded(seed):
    repo, random, offered, from_orders = Repo(), Random(seed), Counter(), set()
    limits = {
        (firm, other): random.choice([0, 7, 20, 45]) * M
        for firm in FIRMS
        for other in FIRMS
        if firm != other and random.random() < 0.5
    }
    for (firm, other), limit in limits.items():
        repo.send(firm, SetCreditLine(other, limit or None, barred=not limit))
    for _ in range(200):
        with suppress(Refused):
            from_orders |= act_at_random(repo, random, offered)
        trades, matches = list(repo.ledger.all(RepoTrade)), list(repo.ledger.all(Match))
        assert sorted(trade.reference for trade in trades if not trade.cleared) == [
            match.key for match in matches if match.status is MatchStatus.ACCEPTED
        ]
        used, taken = Counter(), Counter()
        for deal in trades + [match for match in matches if match.waiting]:
            if not getattr(deal, "cleared", False):
                used[frozenset(deal.parties)] += deal.size
            ordered = {deal.key, getattr(deal, "reference", "")} & from_orders
            for firm, side in zip(deal.parties, Side, strict=True):
                taken[firm, side] += 0 if ordered and side is deal.aggressor else deal.size
        assert all(used[frozenset(pair)] <= limit for pair, limit in limits.items())
        for (firm, side), size in taken.items():
            quote = repo.quote_of(firm)
            left = quote and quote.status is not QuoteStatus.ENDED and quote.on(side)
            assert size + (left.size if left else 0) <= offered[firm, side]
    assert {MatchStatus.ACCEPTED, MatchStatus.REFUSED} <= {match.status for match in matches}
