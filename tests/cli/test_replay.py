"""`bestpage replay`: its fixed format, and what it says of a bad line."""

import json
import os
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest
from typer.testing import CliRunner

from terminal.cli.main import app
from terminal.protocol.errors import PlainError

EXAMPLE = """\
{"at":"2026-12-21T09:00:00+01:00","by":"MM1","type":"quote","market":"ebm","isin":"DE000BU2Z064",\
"bid":{"price":"99.50","size":10000000,"visible":2000000},"ask":{"price":"99.54","size":5000000}}
{"at":"2026-12-21T09:00:01+01:00","by":"PT1","type":"order","market":"ebm","isin":"DE000BU2Z064",\
"side":"buy","price":"99.54","size":2000000,"kind":"fak"}
{"at":"2026-12-21T09:00:02+01:00","by":"MM1","type":"cancel_quote","market":"ebm",\
"isin":"DE000BU2Z064"}
{"at":"2026-12-21T17:31:00+01:00","by":"OPS","type":"wait"}
"""
QUOTE, ORDER, CANCEL, WAIT = EXAMPLE.splitlines()


def order(**changes):
    fields = json.loads(ORDER) | changes
    return json.dumps({name: value for name, value in fields.items() if value is not None})


def of(kind, events):
    return [event for event in events if event["type"] == kind]


def run(*arguments, **environment):
    return subprocess.run(
        [sys.executable, "-m", "terminal", "replay", *arguments],
        capture_output=True,
        cwd=Path(__file__).parents[2],
        env=os.environ | environment,
    )


@pytest.fixture
def replay(tmp_path):
    def play(*lines, content=None, options=()):
        file = tmp_path / "day.jsonl"
        file.write_bytes("\n".join(lines).encode() if content is None else content)
        result = CliRunner().invoke(app, ["replay", str(file), *options], catch_exceptions=False)
        assert result.exit_code == 0
        return [json.loads(line) for line in result.stdout_bytes.splitlines()]

    return play


def test_the_example_prints_one_trade_with_its_fixed_fields(replay):
    events = replay(EXAMPLE)
    (trade,) = of("trade", events)
    expected = {
        "trade_id": "T261221-000001",
        "market": "ebm",
        "isin": "DE000BU2Z064",
        "price": "99.54",
        "size": 2_000_000,
        "buyer": "PT1",
        "seller": "MM1",
        "settlement_date": "2026-12-23",
    }
    assert {name: trade[name] for name in expected} == expected
    assert of("rejected", events) == []
    phases = [each["phase"] for each in of("market_status", events) if each["market"] == "ebm"]
    assert phases == ["open", "closed"]


def test_the_operator_is_not_shown_hidden_size(replay):
    assert "10000000" not in json.dumps(of("quote_state", replay(EXAMPLE)))


def test_an_order_that_finds_nothing_is_killed_and_not_refused(replay):
    events = replay(ORDER)
    assert [each["status"] for each in of("order_report", events)] == ["killed"]
    assert of("rejected", events) == []


@pytest.mark.parametrize(
    ("line", "field", "reason"),
    [
        (order(size=300_000), "size", "Size 300k is below the minimum of 1m"),
        (order(size=-2_000_000), "size", "Size -2m is below the minimum"),
        (order(size="2m"), "size", "size: expected a whole number, got text"),
        (order(size=2.5), "size", "size: expected a whole number"),
        (order(size=None), "size", "size: is missing"),
        (order(price="99.545"), "price", "Price 99.545 is not a multiple of the tick, 0.01"),
        (order(price="99,54"), "price", "price: not a decimal number"),
        (order(price="NaN"), "price", "Price NaN must be above 0"),
        (ORDER.replace('"99.54"', "1e" + "9" * 30), "price", "must be above 0 and at most"),
        (order(isin="DE000BU2Z065"), "isin", "ISIN 'DE000BU2Z065' is not valid"),
        (order(market="EBM"), "market", "There is no market 'EBM'"),
        (order(side="bid"), "side", "side: 'bid' is not one of the choices: buy, sell"),
        (order(type="ordre"), "type", "not one of the choices; did you mean order?"),
        (order(limit="99.54"), "limit", "limit: is not a known field"),
        (order(by="PT9"), "by", "There is no participant 'PT9'"),
        (order(by=None), "by", "by: is missing"),
        (order(at="21/12/2026 09:00"), "at", "at: not a date and time like"),
        (order(at="2027-02-30T09:00:00Z"), "at", "at: not a date and time like"),
        (order(at="2026-12-21T09:00:01"), "at", "at: needs an offset from UTC"),
        (order(at="2026-12-21T08:59:59+01:00"), "at", "time never runs backwards"),
        (order(at="2062-12-21T09:00:01+01:00"), "at", "is more than a year after"),
        (order(at="0001-01-01T00:00:00+01:00"), "at", "at: the year must be from"),
        (ORDER[:-9], "", "Not a JSON object"),
        ("[1, 2]", "", "Not a JSON object"),
    ],
    ids=lambda text: text[-28:],
)
def test_a_bad_line_is_named_with_its_cause_and_the_replay_goes_on(replay, line, field, reason):
    events = replay(QUOTE, "", line, ORDER)
    (rejected,) = of("rejected", events)
    assert (rejected["line"], rejected["field"]) == (3, field)
    assert reason in rejected["reason"]
    assert len(of("trade", events)) == 1


def test_a_refusal_by_the_rules_cites_its_article(replay):
    (rejected,) = of("rejected", replay(order(at="2026-12-21T16:30:00Z")))
    assert (rejected["code"], rejected["rule"]) == ("phase", "EBM 4.3")


def test_a_repeated_id_gets_the_first_result(replay):
    events = replay(QUOTE, order(id="a"), order(id="a"), order(id="b", size=1), order(id="b"))
    assert len(of("trade", events)) == 1
    assert [each["line"] for each in of("rejected", events)] == [4, 5]


@pytest.mark.parametrize(
    "content",
    [
        EXAMPLE.encode("utf-8-sig"),
        EXAMPLE.replace("\n", "\r\n").encode("utf-16"),
        EXAMPLE.replace("\n", "\r").encode(),
        EXAMPLE.replace('"99.54"', "99.54").encode(),
        EXAMPLE.replace(":2000000", ":2e6").replace(":5000000", ":5000000.0").encode(),
        EXAMPLE.replace("T09:00:01+01:00", "T08:00:01Z").encode(),
    ],
    ids=["bom", "powershell", "cr", "bare price", "sizes as floats", "utc"],
)
def test_other_ways_of_writing_it_give_the_same_events(replay, content):
    assert replay(content=content) == replay(EXAMPLE)


def test_a_byte_that_is_not_utf8_costs_only_its_own_line(replay):
    events = replay(content=f'{QUOTE}\n{{"by":"é"}}\n{ORDER}'.encode("cp1252"))
    assert [each["line"] for each in of("rejected", events)] == [2]
    assert len(of("trade", events)) == 1


def test_a_file_that_is_one_json_document_is_refused_whole(replay):
    with pytest.raises(PlainError, match="write each command on a line of its own"):
        replay(json.dumps([json.loads(QUOTE), json.loads(ORDER)], indent=2))


def test_it_follows_the_rulebooks_it_is_given(replay, tmp_path):
    text = (files("resources") / "rulebooks" / "ebm.toml").read_text("utf-8")
    (tmp_path / "ebm.toml").write_text(text.replace("settlement_days = 2", "settlement_days = 1"))
    (trade,) = of("trade", replay(EXAMPLE, options=["--rulebooks", str(tmp_path)]))
    assert trade["settlement_date"] == "2026-12-22"


def test_every_run_prints_the_same_bytes():
    example = "resources/examples/book.jsonl"
    first = run(example, PYTHONHASHSEED="1", TZ="Asia/Tokyo")
    assert (first.returncode, first.stderr) == (0, b"")
    assert b'"type":"trade"' in first.stdout and b"rejected" not in first.stdout
    assert run(example, PYTHONHASHSEED="2", TZ="UTC").stdout == first.stdout


def test_a_missing_file_is_one_plain_message():
    result = run("absent.jsonl")
    assert (result.returncode, result.stdout) == (1, b"")
    (message,) = result.stderr.decode().splitlines()
    assert message.startswith("bestpage: Cannot read absent.jsonl: ")
