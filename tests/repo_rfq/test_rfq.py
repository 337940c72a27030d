from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.bondvision.results import Outcome
from terminal.protocol.bondvision.rfq import CancelRfq, ExtendExecution, RfqQuote, StartExecution
from terminal.protocol.book import PullAll
from terminal.protocol.repo.contracts import Contract, Form
from terminal.protocol.repo.credit import SetCreditLine
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo.trades import ClearingState, RepoTrade
from terminal.protocol.repo_rfq.rfq import RepoRfq, RepoRfqResult
from terminal.protocol.supervision.acts import ALL_MARKETS, SuspendTrading
from tests.repo_rfq.desk import BROKEN, BTP_MONTH, GC_OVERNIGHT, GC_WEEK, leg
from tests.scenario import BUND, first_isin, refused


def outcomes(result):
    return [(answer.dealer, answer.outcome) for answer in result.answers]


def test_a_quote_is_firm_and_the_highest_rate_is_best_for_who_gives_cash(gcm):
    rfq = gcm.ask("EU1", leg("give 50m"))
    for dealer, rate in (("MM1", "1.99"), ("MM2", "2.01"), ("MM3", "2")):
        gcm.answer(rfq, dealer, rate)
    done = gcm.take(rfq, "MM2")
    trade, result = done.last(RepoTrade), done.last(RepoRfqResult)
    assert (trade.buyer, trade.seller, str(trade.rate)) == ("EU1", "MM2", "2.010")
    assert trade.cash.interest == Decimal("19541.67")  # 50m × 2.01% × 7 / 360
    assert trade.clearing is ClearingState.WITH_AGENT and trade.reference == rfq.key
    assert outcomes(result) == [("MM2", "done"), ("MM3", "cover"), ("MM1", "done away")]

    assert gcm.told("MM2", RepoRfqResult)[-1].cover == (2,)
    lost, asked = gcm.told("MM3", RepoRfqResult)[-1], gcm.told("MM3", RepoRfq)[0]
    assert (lost.winner, lost.prices, outcomes(lost)) == ("", (), [("MM3", Outcome.COVER)])
    assert (asked.dealers, asked.asked) == (("MM3",), 3)
    assert {quote.dealer for quote in gcm.told("MM3", RfqQuote)} == {"MM3"}
    assert gcm.told("MM4", RepoRfq) == []


def test_a_list_is_decided_line_by_line_at_zero_and_negative_rates(italy):
    lines = leg("take 10m", BTP_MONTH), leg("take 25m", BROKEN), leg("give 50m")
    rfq = italy.ask("EU1", *lines, dealers=("LP1", "MM1"))
    italy.answer(rfq, "LP1", "-0.25", "0.01", None)
    italy.answer(rfq, "MM1", "-0.2", "0", "2")
    special = italy.take(rfq, "LP1", lot=1)
    assert special.last(RepoTrade).cash.interest < 0
    assert outcomes(special.last(RepoRfqResult)) == [("LP1", "done"), ("MM1", "cover")]
    broken = italy.take(rfq, "MM1", lot=2).last(RepoTrade)
    assert (broken.start, broken.end, str(broken.rate)) == (BROKEN.start, BROKEN.end, "0.000")
    with refused("Line 2 has already traded"):
        italy.take(rfq, "LP1", lot=2)
    with refused("LP1 has not quoted this"):
        italy.take(rfq, "LP1", lot=3)
    left = italy.wait(120).last(RepoRfqResult)
    assert (left.lot, left.winner, left.note) == (3, "", "Its time ran out")


def test_a_request_is_refused_with_its_cause(italy):
    bill = Contract(first_isin("BOT", date(2027, 1, 10)), Term.SIX_MONTHS)
    same = replace(BROKEN, start=date(2026, 12, 23), end=date(2026, 12, 30))
    for contracts, cause in (
        ([Contract(BUND, Term.ONE_WEEK)], "is not eligible on Italy Repo"),
        ([GC_WEEK, bill], "the repo must end before then"),
        ([Contract("TP-IT", Term.ONE_WEEK, Form.BUY_SELL_BACK)], "only as classic repo"),
        ([replace(BROKEN, start=date(2026, 12, 25))], "is not a TARGET business day"),
        ([GC_WEEK, same], "is already line 1"),
        ([GC_WEEK] * 31, "from 1 to 30 lines, not 31"),
        ([], "from 1 to 30 lines, not 0"),
    ):
        with refused(cause):
            italy.ask("EU1", *(leg("give 5m", each) for each in contracts))
    for client, dealers, cause in (
        ("LP1", ("MM1",), "may not request quotes"),
        ("EU1", ("EU2",), "EU2 cannot be asked"),
        ("MM1", ("MM1",), "You cannot ask yourself"),
        ("EU1", (), "Choose at least one"),
    ):
        with refused(cause):
            italy.ask(client, leg("give 5m"), dealers=dealers)
    rfq = italy.ask("MM4", leg("give 5m"))
    for rate, cause in (("NaN", "must be from"), ("99", "must be from"), ("2.0001", "the tick")):
        with refused(cause):
            italy.answer(rfq, "MM1", rate)
    for step, cause in ((StartExecution, "already started"), (ExtendExecution, "already runs")):
        with refused(cause):
            italy.send("MM4", step(rfq.key))


def test_a_quote_that_is_replaced_lapsed_pulled_or_older_than_a_restart_cannot_trade(gcm):
    rfq = gcm.ask("EU1", leg("give 50m"))
    gcm.answer(rfq, "MM1", "2")
    gcm.answer(rfq, "MM1", "1.9", seconds=5)
    with refused("has been replaced"):
        gcm.take(rfq, "MM1", version=1)
    gcm.answer(rfq, "MM2", "2")
    gcm.answer(rfq, "MM3", "2")
    gcm.wait(5)
    with refused("suspended until it is refreshed"):
        gcm.take(rfq, "MM1")
    gcm.send("MM2", PullAll())
    with refused("has taken back its quote"):
        gcm.take(rfq, "MM2")
    gcm.restart()
    with refused("suspended until it is refreshed"):
        gcm.take(rfq, "MM3")
    gcm.answer(rfq, "MM3", "2")
    assert gcm.take(rfq, "MM3").last(RepoTrade).seller == "MM3"
    second = gcm.ask("EU1", leg("give 50m"))
    assert second.key != rfq.key
    assert not gcm.send("EU1", CancelRfq(second.key)).last(RepoRfq).is_open


def test_credit_a_suspension_the_cut_off_and_the_close_stop_an_acceptance(gcm):
    gcm.send("MM1", SetCreditLine("EU4", limit=60_000_000))
    gcm.at("15:29")
    rfq = gcm.ask("EU4", *(leg("give 50m", c) for c in (GC_WEEK, BROKEN, GC_OVERNIGHT, BTP_MONTH)))
    for dealer in ("MM1", "MM2"):
        gcm.answer(rfq, dealer, "2", "2", "2", "2")
    assert gcm.take(rfq, "MM1", lot=1).last(RepoTrade).clearing is ClearingState.BILATERAL
    with refused("MM1 has no credit line for this trade"):
        gcm.take(rfq, "MM1", lot=2)
    gcm.at("15:30")
    with refused("ended at its cut-off"):
        gcm.take(rfq, "MM2", lot=3)
    gcm.send("OPS", SuspendTrading(ALL_MARKETS, isin=BTP_MONTH.collateral, reason="news"))
    with refused("on GCM is suspended"):
        gcm.take(rfq, "MM2", lot=4)
    gcm.at("18:44")
    gcm.ask("EU1", leg("give 50m"))
    assert gcm.at("18:45").last(RepoRfq).note == "The market closed"
