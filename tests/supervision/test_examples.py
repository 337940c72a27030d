from terminal.protocol.book import Quote
from terminal.protocol.supervision.cases import Case
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.venue.replay import Rejection
from tests.offbook.test_examples import replay


def test_the_cancellation_example():
    outcome = replay("cancellation.jsonl")
    band = outcome.last(Case).finding.band
    assert f"{band.low} {band.high}" == "107.79 110.03"
    assert [trade.status for trade in outcome.trades] == ["done", "cancelled"]
    assert [(each.line, each.code) for each in outcome.of(Rejection)] == [(10, "role")]


def test_the_halt_example():
    outcome = replay("halt.jsonl")
    assert outcome.fills == ["2m @ 99.10", "2m @ 95.50"]
    assert [(stop.market, stop.active) for stop in outcome.of(Stoppage)] == [
        ("italy-cash", True), ("bv-cash", True), ("italy-cash", False), ("bv-cash", False),
    ]  # fmt: skip
    assert [(each.line, each.code) for each in outcome.of(Rejection)] == [(5, "halted")]
    assert outcome.last(Quote).status == "live"
