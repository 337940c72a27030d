"""Clearing, GC allocation, and contracts that outlive the day (IT 41–42, BV 4.7)."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.protocol.book import EnterQuote
from terminal.protocol.repo.trades import (
    AgentRequest,
    AllocateCollateral,
    AnswerAsAgent,
    Piece,
    RepoPrint,
    RepoTrade,
    SetCcp,
)
from terminal.protocol.supervision.notices import Message
from terminal.rules.repo.allocation import deliverable_bonds
from tests.repo.scenario import BOT, BTP, LINKER, LONG_BTP, M, Repo, contract
from tests.scenario import BUND, refused, terms

TOMORROW = date(2026, 12, 22)


def test_a_ccp_trade_is_pending_and_then_registered_or_void(repo):
    trade = repo.deal()
    assert trade.clearing == "pending"
    repo.restart()
    assert repo.wait(2).last(RepoTrade).clearing == "registered"

    repo.send("OPS", SetCcp(True, reason="Test"))
    repo.quote("MM1", bid="5m @ 2")
    repo.sell("MM2", "5m @ 2")
    outcome = repo.wait(2)
    assert outcome.last(RepoTrade).clearing == "void" and not outcome.last(RepoPrint).stands
    assert sorted(message.to for message in outcome.of(Message)) == ["MM1", "MM2"]
    repo.at("09:00", TOMORROW)
    assert list(repo.ledger.table(RepoTrade)) == [trade.key]


@pytest.mark.parametrize(("answer", "end"), [(True, "registered"), (False, "void"), (None, "void")])
def test_on_gcm_the_agent_member_must_accept_first(answer, end):
    gcm = Repo(contract(BUND), "bv-gcm")
    trade = gcm.deal("EU1", "MM1")
    assert gcm.wait(119).of(RepoTrade) == [] and trade.clearing == "with agent"
    told = {type(each) for each in gcm.heard["MM2"] if trade.key in repr(each)}
    assert told == {AgentRequest, RepoPrint}
    with refused("You are not the agent member"):
        gcm.send("EU1", AnswerAsAgent(trade.key, True))
    if answer is not None:
        gcm.send("MM2", AnswerAsAgent(trade.key, answer))
    gcm.wait(3)
    assert gcm.latest(trade).clearing == end
    assert gcm.deal("EU4", "MM1").clearing == "bilateral"


def test_an_open_contract_outlives_days_and_restarts_until_its_end_date(repo):
    trade = repo.deal()
    for day, matured in ((22, False), (23, False), (24, True)):
        repo.at("09:00", date(2026, 12, day))
        repo.restart()
        assert (repo.latest(trade).cash, repo.latest(trade).matured) == (trade.cash, matured)
        assert repo.deal().key > trade.key
    repo.at("09:00", date(2026, 12, 28))
    assert repo.latest(trade) is None


def test_the_seller_names_eligible_bonds_that_cover_the_cash():
    repo = Repo(contract("GC-IT-10Y", "2M", "buy-sell-back"))
    repo.send("MM3", EnterQuote("italy-cash", BTP, terms("5m @ 98.49"), terms("5m @ 98.51")))
    trade = repo.deal(text="10m @ 3.6")
    assert trade.cash.end_cash == 10_062_000

    def allocate(*pieces, firm="MM2"):
        return repo.send(firm, AllocateCollateral(trade.key, tuple(Piece(*p) for p in pieces)))

    eleven = [(each.key, M) for each in deliverable_bonds(repo.ledger, trade)[:11]]
    cases = {
        "not eligible for Italy GC to 10y": [(LINKER, 10 * M)],
        "not eligible on Italy Repo": [(BUND, 10 * M)],
        "matures on 14 Jan 2027": [(BOT, 10 * M)],
        "too little": [(BTP, 9_999_000)],
        "at most 1% may be over": [(BTP, 10_100_000)],
        "not whole lots of 1,000": [(BTP, 10 * M + 1)],
        "named twice": [(LONG_BTP, 5 * M)] * 2,
        "from 1 to 10 bonds, not 11": eleven,
    }
    for cause, pieces in cases.items():
        with refused(cause):
            allocate(*pieces)
    with refused("The seller, who takes the cash, names the bonds"):
        allocate((BTP, 10 * M), firm="MM1")

    # 98.5 plus 1.925 × 144/184 of accrued. The coupon of 192,500 earns 423.50 in 22 days.
    allocated = allocate((BTP, 10 * M)).last(RepoTrade)
    assert allocated.bonds[0].value == 10_000_652
    assert allocated.cash.end_cash == Decimal("9869076.50")
    with refused("have been named"):
        allocate((BTP, 10 * M))
    repo.at("09:00", TOMORROW)
    assert repo.latest(trade).allocation == "allocated"


@pytest.mark.parametrize("at", ["09:00", "18:00"])
def test_an_unallocated_trade_leaves_at_the_close_and_both_are_told_to_settle(at):
    repo = Repo(contract("GC-IT"), at=at)
    trade = repo.deal()
    repo.contract = contract("TP-IT")
    tri_party = repo.deal()
    repo.at("18:29")
    assert repo.latest(trade).allocation == ("missed" if at == "09:00" else "due")
    told = [each.to for each in repo.at("18:30").of(Message) if "must still settle" in each.text]
    assert (told, repo.latest(trade).allocation) == (["MM1", "MM2"], "lapsed")
    repo.at("09:00", TOMORROW)
    assert list(repo.ledger.table(RepoTrade)) == [tri_party.key]
