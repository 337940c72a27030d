"""Collection, execution and extension (BV 4.6.1), and what each dealer learns."""

import pytest

from terminal.protocol.bondvision.rfq import (
    AcceptQuote,
    AnswerStatus,
    CancelRfq,
    Reply,
    RfqPhase,
)
from terminal.protocol.book import PullAll
from terminal.protocol.trades import TradeKind
from tests.scenario import refused
from tests.venue.bondvision.dealing import BUTTERFLY, LIST, SWITCH, prices


def outcomes(result):
    return {answer.dealer: answer.outcome for answer in result.answers}


def test_an_outright_trades_with_the_dealer_accepted(bv):
    bv.executing(MM1="99.54", MM2="99.55")
    (trade,) = bv.accept("MM1").trades
    assert (trade.buyer, trade.seller, str(trade.price)) == ("EU1", "MM1", "99.540")
    assert (trade.kind, trade.reference) == (TradeKind.RFQ, bv.rfq.rfq_id)
    assert bv.rfq.phase is RfqPhase.ENDED
    assert bv.result().trade_ids == (trade.trade_id,)


def test_quotes_are_indicative_until_execution_starts(bv):
    bv.ask()
    with refused("There is no live quote to execute yet"):
        bv.start()
    bv.answer("MM1", "99.54")
    with refused("Quotes are indicative until you start execution"):
        bv.accept("MM1")
    bv.start()
    assert bv.heard["MM1"][-1].phase is RfqPhase.EXECUTION


def test_a_quote_is_suspended_unless_refreshed(bv):
    bv.ask()
    bv.answer("MM1", "99.54")
    bv.answer("MM2", "99.55", seconds=5)
    bv.wait(25)
    assert bv.answer_of("MM2").status is AnswerStatus.SUSPENDED
    bv.answer("MM1", "99.54")
    bv.wait(25)
    bv.start()
    with refused("MM2's quote is suspended until it is refreshed"):
        bv.accept("MM2")
    assert bv.accept("MM1", version=1).sellers == ["MM1"]


@pytest.mark.parametrize(
    ("text", "seconds", "cause"),
    [
        ("99.5", None, "needs 2 prices, not 1"),
        ("99.5 -", None, "Every leg needs a price"),
        ("99.5 NaN", None, "Leg 2: Price NaN must be above 0"),
        ("sNaN 99.5", None, "Leg 1: Price sNaN must be above 0"),
        ("99.5 99.5005", None, "Leg 2: Price 99.5005 is not a multiple of the tick"),
        ("99.5 99.5", 31, "A quote lives from 1 to 30 seconds"),
    ],
)
def test_a_wrong_answer_is_refused_with_the_cause(bv, text, seconds, cause):
    bv.ask("switch", SWITCH)
    with refused(cause):
        bv.answer("MM1", text, seconds)


def test_only_its_own_parties_can_touch_an_rfq(bv):
    bv.executing(MM1="99.54")
    with refused("You were sent no RFQ"):
        bv.answer("MM9", "99.53")
    for firm in ("EU2", "MM1"):
        for command in (CancelRfq(bv.rfq.key), AcceptQuote(bv.rfq.key, "MM1", 1)):
            with refused("You have sent no RFQ"):
                bv.send(firm, command)


def test_the_execution_phase_has_its_own_limit(bv):
    bv.executing(MM1="99.54")
    bv.wait(10)
    assert bv.rfq.note == "The execution phase ran out"
    assert outcomes(bv.result()) == dict.fromkeys(("MM1", "MM2", "MM3"), "not traded")


def test_execution_never_outlives_the_rfq(bv):
    bv.ask()
    bv.wait(85)
    bv.answer("MM1", "99.54")
    bv.start()
    assert bv.rfq.phase_ends == bv.rfq.expires
    with refused("already runs to the end"):
        bv.extend()


def test_after_an_extension_an_acceptance_needs_the_dealers_confirmation(bv):
    bv.executing(MM1="99.54", MM2="99.55")
    bv.extend()
    assert bv.answer_of("MM1").status is AnswerStatus.SUSPENDED
    bv.wait(40)
    assert not bv.accept("MM1").trades
    with refused("Your acceptance is waiting for MM1"):
        bv.accept("MM2")
    with refused("You were sent no acceptance"):
        bv.confirm("MM2")
    assert bv.confirm("MM1").fills == ["5m @ 99.540"]
    assert bv.result().cover == prices("99.55")


@pytest.mark.parametrize(
    ("event", "status"),
    [
        (lambda bv: bv.confirm("MM1", False), Reply.REJECTED),
        (lambda bv: bv.decline("MM1"), Reply.REJECTED),
        (lambda bv: bv.send("MM1", PullAll()), Reply.REJECTED),
        (lambda bv: bv.wait(10), Reply.LAPSED),
    ],
)
def test_an_unconfirmed_acceptance_leaves_the_client_free(bv, event, status):
    bv.executing(MM1="99.54", MM2="99.55")
    bv.extend()
    bv.accept("MM1")
    event(bv)
    with refused(f"Too late: the acceptance is {status}"):
        bv.confirm("MM1")
    bv.accept("MM2")
    assert bv.confirm("MM2").sellers == ["MM2"]


def test_a_confirmation_trades_the_prices_that_were_accepted(bv):
    bv.executing(MM1="99.54")
    bv.extend()
    bv.accept("MM1")
    bv.answer("MM1", "99.60")
    assert bv.confirm("MM1").fills == ["5m @ 99.540"]
    assert bv.result().answer_of("MM1").prices == prices("99.54")


@pytest.mark.parametrize(
    ("accepted", "quotes", "expected", "cover"),
    [
        ("MM1", "99.54 99.55 99.56", ["done", "cover", "done away"], "99.55"),
        ("MM1", "99.54 99.54 99.56", ["done", "tied", "done away"], "99.54"),
        ("MM1", "99.54 99.55 99.55", ["done", "cover", "cover"], "99.55"),
        ("MM2", "99.54 99.55 99.56", ["cover", "done", "done away"], "99.54"),
        ("MM1", "99.54", ["done", "done away", "done away"], ""),
    ],
)
def test_each_dealer_learns_its_outcome(bv, accepted, quotes, expected, cover):
    bv.executing(**{f"MM{n}": price for n, price in enumerate(quotes.split(), 1)})
    bv.accept(accepted)
    assert [outcomes(bv.result())[f"MM{n}"] for n in (1, 2, 3)] == expected
    assert bv.result().cover == prices(cover)


def test_the_result_keeps_every_answer_as_evidence(bv):
    bv.make_mid("99.52")
    bv.executing(legs=["sell 5m bund"], MM1="99.50", MM2="99.51", MM4="99.515", MM5="99.49")
    bv.decline("MM4")
    bv.accept("MM2")
    assert [(each.dealer, each.status, each.prices) for each in bv.result().answers] == [
        ("MM2", "live", prices("99.51")),
        ("MM1", "live", prices("99.50")),
        ("MM5", "live", prices("99.49")),
        ("MM4", "passed", prices("99.515")),
        ("MM3", "no answer", ()),
    ]
    assert (bv.result().cover, bv.result().mids) == (prices("99.50"), prices("99.52"))


def test_a_package_trades_every_leg_with_one_dealer_ranked_by_net_cash(bv):
    # MM2 has the better offer, but MM1's better bid is on twice the size.
    bv.executing("switch", SWITCH, MM1="99.50 99.55", MM2="99.49 99.54")
    done = bv.accept("MM1")
    assert done.fills == ["10m @ 99.500", "5m @ 99.550"]
    assert (done.buyers, done.sellers) == (["MM1", "EU1"], ["EU1", "MM1"])
    assert [answer.dealer for answer in bv.result().answers] == ["MM1", "MM2", "MM3"]
    bv.executing("butterfly", BUTTERFLY, MM3="100.05 99.5 99.6")
    assert bv.accept("MM3").buyers == ["MM3", "EU1", "MM3"]


def test_each_line_of_a_list_is_decided_alone(bv):
    bv.executing("list", LIST, MM1="99.54 98.10 -", MM2="99.55 98.12 100.06")
    with refused("Name the lot to accept, from 1 to 3"):
        bv.accept("MM1")
    with refused("MM1 has not quoted this"):
        bv.accept("MM1", lot=3)
    assert bv.accept("MM1", lot=1).fills == ["5m @ 99.540"]
    with refused("Line 1 has already traded"):
        bv.accept("MM2", lot=1)
    assert bv.accept("MM2", lot=2).buyers == ["MM2"]
    bv.give_up()
    assert [outcomes(bv.result(lot))["MM1"] for lot in (1, 2, 3)] == ["done", "cover", "not traded"]


def test_requoting_one_line_does_not_spoil_the_acceptance_of_another(bv):
    bv.executing("list", LIST, MM1="99.54 98.10 100.06")
    bv.answer("MM1", "99.54 98.00 100.06")
    assert bv.accept("MM1", version=1, lot=1).fills == ["5m @ 99.540"]
    with refused("The price has been replaced"):
        bv.accept("MM1", version=1, lot=2)
    bv.answer("MM1", "99.99 98.01 100.06")
    assert bv.answer_of("MM1").prices == prices("99.54 98.01 100.06")
