from importlib.resources import files

from terminal.protocol.offbook.mid_price import MidOrder
from terminal.venue.replay import Rejection, Replay
from tests.scenario import Outcome, reference


def replay(name):
    lines = (files("resources") / "examples" / name).read_bytes().splitlines()
    return Outcome(list(Replay(reference()).run(lines)))


def test_the_registration_example():
    outcome = replay("registration.jsonl")
    assert outcome.fills == ["30m @ 99.55", "25m @ 99.52", "6m @ 99.525"]
    assert [trade.late for trade in outcome.trades] == [False, True, False]
    assert [(each.line, each.field) for each in outcome.of(Rejection)] == [(7, "agreed_at")]


def test_the_mid_price_example():
    outcome = replay("mid_price.jsonl")
    assert outcome.fills == ["10m @ 99.52", "20m @ 99.535"]
    assert not outcome.of(Rejection)
    assert {order.key: order.status for order in outcome.of(MidOrder)} == {
        "M261221-PT1-0001": "cancelled",
        "M261221-PT2-0001": "killed",
        "M261221-PT2-0002": "filled",
        "M261221-LP1-0001": "filled",
    }
