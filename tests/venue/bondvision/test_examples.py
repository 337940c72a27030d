"""The example files trade under `bestpage replay`."""

import json
from importlib.resources import files

import pytest
from typer.testing import CliRunner

from terminal.cli.main import app

TRADES = {
    "outright": ["EU1 MM1 5000000 99.538"],
    "switch": ["MM1 EU1 10000000 99.500", "EU1 MM1 5100000 99.545"],
    "butterfly": ["MM3 EU1 11300000 100.048", "EU1 MM3 10000000 99.518", "MM3 EU1 2550000 99.505"],
    "list": ["EU1 MM1 5000000 99.540", "MM2 EU1 2000000 98.025"],
    "click_to_trade": ["EU1 MM1 5000000 99.540"],
}


@pytest.mark.parametrize("name", TRADES)
def test_an_example_trades_and_nothing_in_it_is_refused(name):
    run = CliRunner().invoke(app, ["replay", str(files("resources") / f"examples/{name}.jsonl")])
    events = [json.loads(line) for line in run.stdout.splitlines()]
    assert [event for event in events if event["type"] == "rejected"] == []
    assert [
        "{buyer} {seller} {size} {price}".format(**event)
        for event in events
        if event["type"] == "trade"
    ] == TRADES[name]
