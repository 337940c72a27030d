"""What a trainee can do in a step, and what the debrief makes of it."""

from datetime import timedelta
from decimal import Decimal

import pytest

from terminal.protocol.base import Side
from terminal.protocol.book import Depth, Quote, QuoteStatus, SendOrder
from terminal.protocol.refusals import Refused
from terminal.protocol.training import drill as acts
from terminal.protocol.training.drill import DrillState, StepStatus
from tests.training.scenario import own, rehearse

SCRIPT = """
scripted = true

[[steps]]
id = "size"
task = "How much is offered?"
answer = "{bond.ask_size}"
unit = "millions"
hints = ["It is at {bond.ask}."]
let = { bid = "{bond.fair}" }
[[steps.events]]
book.bond = "bond"
book.bids = [{ price = "{bid}", size = 5_000_000 }]
book.asks = [{ price = "{bid + 0.04}", size = 2_500_000 }]
[[steps.events]]
after = 5
book.bond = "bond"
book.bids = [{ price = "{bid}", size = 5_000_000 }]
book.asks = [{ price = "{bid + 0.04}", size = 4_000_000 }]

[[steps]]
id = "buy"
task = "Buy."
until = { event = "trade", side = "buy" }
lesson = "You paid {last.trade.price}."

[[steps]]
id = "after"
task = "You have bought {last.trade.size}."
[[steps.events]]
after = 2
book.bond = "bond"
book.bids = [{ price = "{bid + 0.10}", size = 5_000_000 }]
book.asks = [{ price = "{bid + 0.14}", size = 5_000_000 }]

[[goals]]
words = "Read"
marks = 50
steps = ["size"]

[[goals]]
words = "Never sell"
marks = 50
never = { event = "trade", side = "sell" }
"""


class Trainee:
    def __init__(self):
        self.rehearsal = rehearse(own(SCRIPT))
        self.attempt, self.ledger = self.rehearsal.attempt, self.rehearsal.venue.ledger
        self.bond = self.attempt.director.casting.bonds["bond"]
        self.do(acts.BeginDrill())

    def do(self, command):
        self.rehearsal.school.handle("MM1", command)
        self.rehearsal.school.advance()

    def wait(self, seconds):
        for _ in range(seconds):
            self.rehearsal.wait()

    def buy(self, size):
        price = self.ledger.get(Depth, self.bond.key).asks[0][0]
        self.rehearsal.send(SendOrder("ebm", self.bond.isin, Side.BUY, price, size))

    @property
    def state(self):
        return self.ledger.get(DrillState, "MM1")


@pytest.fixture
def trainee():
    return Trainee()


def test_a_figure_may_be_typed_in_any_usual_way_and_be_a_little_old(trainee):
    question = trainee.attempt.step.question
    trainee.wait(10)
    typed = ["4", "2.5", "2,5", " 2.5 M", "2500k", "2,500,000", "2.500.000", "2 500 000"]
    assert all(map(question.is_right, typed))
    assert not any(map(question.is_right, ["25", "-2.5", "2.5k"]))
    trainee.wait(30)
    assert not question.is_right("2.5")


def test_a_slip_of_the_hand_is_free_and_a_second_try_earns_half(trainee):
    with pytest.raises(Refused, match=r"Type a figure, like 2\.5"):
        trainee.do(acts.AnswerQuestion("size", "lots"))
    with pytest.raises(Refused, match="ends when its task is done"):
        trainee.do(acts.NextStep("size"))
    trainee.do(acts.TakeHint("size"))
    trainee.do(acts.AnswerQuestion("size", "5"))
    assert trainee.state.step.feedback == "That is not it. You have 2 more tries."
    assert (len(trainee.state.step.hints), trainee.state.step.hints_left) == (1, 0)
    trainee.do(acts.AnswerQuestion("size", "2.5"))
    assert (trainee.state.step.id, trainee.state.score) == ("buy", 25)
    with pytest.raises(Refused, match="not the present step"):
        trainee.do(acts.SkipStep("size"))


def test_skipping_earns_nothing_for_what_was_avoided_and_leaves_out_what_builds_on_it(trainee):
    for _ in range(3):
        trainee.do(acts.AnswerQuestion("size", "9"))
    trainee.do(acts.SkipStep("buy"))
    asked, skipped, left_out = trainee.state.steps
    assert (asked.feedback, skipped.feedback) == ("The answer was: 2.5.", "Skipped.")
    assert (left_out.task, left_out.status) == ("Left out", StepStatus.MISSED)
    assert trainee.attempt.debrief.score == 0


def test_the_debrief_has_the_price_against_the_mid_the_move_after_and_each_refusal(trainee):
    trainee.do(acts.AnswerQuestion("size", "2.5"))
    trainee.wait(3)
    mid = trainee.ledger.get(Depth, trainee.bond.key).mid
    trainee.buy(700_000)
    trainee.buy(2_000_000)
    trainee.wait(35)
    trainee.do(acts.NextStep("after"))

    debrief = trainee.attempt.debrief
    (fill,), (series,), (refused,) = debrief.fills, debrief.series, debrief.refusals
    assert (fill.price, fill.mid) == (mid + Decimal("0.02"), float(mid))
    assert (fill.edge, fill.move, fill.later_seconds) == (-2, 10, 30)
    assert series.mids[-1] - series.mids[0] == pytest.approx(0.10)
    assert (refused.command, refused.refusal.rule) == ("order", "EBM 4.4")
    assert [response.seconds for response in debrief.responses] == [0, 3]
    assert f"Bought 2m {fill.name} at {fill.price}" in [each.words for each in debrief.timeline]
    assert (debrief.score, debrief.passed) == (100, True)

    trainee.wait(1)
    quotes = [each for each in trainee.ledger.all(Quote) if each.isin == trainee.bond.isin]
    assert sum(each.status is QuoteStatus.LIVE and each.market == "ebm" for each in quotes) == 7


def test_a_drill_is_marked_when_its_day_ends(trainee):
    trainee.do(acts.AnswerQuestion("size", "2.5"))
    trainee.rehearsal.move_clock(trainee.ledger.now + timedelta(hours=20))
    trainee.wait(1)
    assert (trainee.attempt.debrief.score, trainee.state.stage) == (50, "ended")
