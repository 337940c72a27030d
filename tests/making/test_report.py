"""`bestpage replay --report commitments`."""

import json
from importlib.resources import files

import pytest

from terminal.cli.replay import Report, replay
from tests.scenario import BUND

QUOTE = {
    "type": "quote",
    "market": "ebm",
    "isin": BUND,
    "bid": {"price": "99.50", "size": 5_000_000},
    "ask": {"price": "99.54", "size": 5_000_000},
}
WAIT = {"type": "wait"}


@pytest.fixture
def report(tmp_path, capfd):
    def run(*steps):
        lines = [{"at": f"2026-12-{at}:00+01:00", "by": by, **rest} for at, by, rest in steps]
        (file := tmp_path / "day.jsonl").write_text("\n".join(map(json.dumps, lines)))
        replay(file, report=Report.COMMITMENTS)
        out, run.errors = capfd.readouterr()
        return [(line["participant"], line["share"], line["met"]) for line in json.loads(out)]

    return run


def test_the_example_day(capfd):
    replay(files("resources") / "examples" / "commitments.jsonl", report=Report.COMMITMENTS)
    first, second = json.loads(capfd.readouterr().out)
    assert first == {
        "participant": "MM1",
        "market": "ebm",
        "isin": BUND,
        "share": 0.5,
        "met": True,
        "earned_seconds": 17_100,
        "due_seconds": 34_200,
    }
    assert (second["participant"], second["earned_seconds"], second["met"]) == ("MM2", 7200, False)


def test_every_day_that_opened_counts_in_full(report):
    monday = ("21T07:45", "MM1", QUOTE)
    assert report(monday, ("21T12:45", "OPS", WAIT)) == [("MM1", 0.5, True)]
    assert report(monday, ("22T07:59", "OPS", WAIT)) == [("MM1", 1, True)]
    assert report(("19T12:00", "OPS", WAIT), monday, ("21T18:00", "OPS", WAIT)) == [
        ("MM1", 1, True)
    ]
    assert report(monday, ("24T18:00", "OPS", WAIT)) == [("MM1", 0.25, False)]


def test_only_market_makers_are_listed_and_rejections_go_to_standard_error(report):
    one_sided = ("21T09:00", "MM2", {**QUOTE, "ask": None})
    steps = [one_sided, ("21T09:00", "LP1", QUOTE), ("21T09:00", "PT1", QUOTE)]
    assert report(*steps, ("21T18:00", "OPS", WAIT)) == [("MM2", 0, False)]
    assert "line 3 was rejected" in report.errors
    assert report() == []
