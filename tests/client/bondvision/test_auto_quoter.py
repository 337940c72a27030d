import pytest
from msgspec.structs import replace

from terminal.client.bondvision.inbox import Need
from terminal.protocol.bondvision.rfq import AnswerStatus
from terminal.protocol.book import PullAll


@pytest.fixture
def armed(dealer):
    dealer.auto.armed = True
    return dealer


def test_it_is_off_until_armed(bv, dealer):
    bv.ask()
    dealer.run(3)
    assert (dealer.sent, dealer.inbox[0].state) == ([], "Price")


def test_it_keeps_a_quote_alive_and_moves_it_with_the_mid(bv, armed):
    bv.ask()
    armed.run(55)
    first = bv.answer_of("MM1")
    assert (first.status, first.version, len(armed.sent)) == (AnswerStatus.LIVE, 1, 3)
    armed.book("99.60", "99.64")
    armed.run(2)
    assert float(bv.answer_of("MM1").prices[0] - first.prices[0]) == pytest.approx(0.1, abs=0.0011)
    assert armed.inbox[0].state == "Auto"


@pytest.mark.parametrize(
    ("leg", "why"),
    [("buy 21m bund", "21m is above your 20m limit"), ("buy 1m btp", "BTP 3.45 02/36 has no mid")],
)
def test_it_hands_over_what_its_rules_do_not_cover(bv, armed, leg, why):
    bv.ask("switch", ["sell 1m bund", leg])
    armed.run(3)
    (request,) = armed.inbox
    assert (armed.sent, request.need, request.why) == ([], Need.PRICE, why)


def test_a_stale_mid_takes_its_quote_back_and_calls_the_dealer(bv, armed):
    armed.pricer.rules = replace(armed.pricer.rules, stale_seconds=5)
    bv.ask()
    armed.run(7)
    assert bv.answer_of("MM1").status is AnswerStatus.PASSED
    assert armed.inbox[0].why == "Stale mid for Bund 2.90 02/36"
    assert armed.inbox[0].need is Need.PRICE


def test_it_leaves_alone_what_the_dealer_has_answered(bv, armed):
    bv.ask()
    armed.run()
    armed.auto.leave(bv.rfq.key)
    bv.answer("MM1", "99.60")
    armed.run(5)
    assert len(armed.sent) == 1


def test_a_quote_that_overtakes_pull_all_is_taken_back(bv, armed):
    bv.ask()
    armed.think()
    armed.auto.disarm()
    bv.send("MM1", PullAll())
    armed.think()
    armed.deliver()
    assert bv.answer_of("MM1").status is AnswerStatus.LIVE
    armed.run()
    assert bv.answer_of("MM1").status is AnswerStatus.PASSED


def test_pull_all_from_another_window_disarms_it(bv, armed):
    bv.ask()
    armed.run()
    bv.send("MM1", PullAll())
    bv.ask()
    armed.run(5)
    assert (armed.auto.armed, len(armed.sent)) == (False, 1)


def test_the_inbox_puts_confirmations_first_and_quoted_requests_last(bv, dealer):
    bv.ask()
    bv.answer("MM1", "99.54")
    bv.ask("list", ["buy 1m bund"])
    bv.ask()
    bv.answer("MM1", "99.54", seconds=1)
    bv.wait(1)
    bv.executing(MM1="99.54")
    bv.extend()
    bv.accept("MM1")
    dealer.look()
    assert [(each.rfq.key[-1], each.state) for each in dealer.inbox] == [
        ("4", "Confirm"),
        ("3", "Refresh"),
        ("2", "Price"),
        ("1", "Quoted"),
    ]


def test_it_hands_over_on_a_doubt_from_the_traders_own_limits(bv, armed):
    armed.pricer.vet = lambda _: ["It is over your limit"]
    bv.ask()
    armed.run(1)
    assert (armed.sent, armed.inbox[0].why) == ([], "It is over your limit")
