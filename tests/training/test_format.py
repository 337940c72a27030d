"""A trainer's file: each mistake is named with its line, its key and its cause."""

import json
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from terminal.cli.main import app
from terminal.protocol.errors import PlainError
from terminal.rules import reference
from terminal.rules.training.catalogue import load_drills
from terminal.rules.training.vocabulary import BOND_FIELDS, EVENTS
from terminal.training.proof import prove
from tests.training.scenario import few_bonds, own

GUIDE = (Path(__file__).parents[2] / "docs" / "training.md").read_text("utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", GUIDE, re.DOTALL)[1]


def example(old, new):
    assert old in EXAMPLE
    return own(EXAMPLE.replace(old, new, 1), head="")


def command(*words):
    return CliRunner().invoke(app, ["drill", *map(str, words)], catch_exceptions=False).stdout


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("format = 1", "format = 2", "line 1: format: is 2, and this version reads 1"),
        ('"Hit a bid"', "Hit a bid", r"not valid TOML.*line 2"),
        ('"PT1"', '"EU1"', "line 5: seat: EU1 has no role on ebm"),
        ("09:00:00", "23:00:00", "line 7: start: must be a time in Rome from 07:00"),
        ('["BUND"]', '["DGB"]', "line 10: bonds.bond.types: 'DGB' is not listed on ebm"),
        ("size = [", "now = [", "line 14: values.now: the name now is taken"),
        ("1_000_000,", "nan,", r"line 14: values.size\[1\]: is not a finite number"),
        (
            "hints =",
            "hint =",
            r"line 28: steps\[2\].hint: is not a known field; did you mean hints",
        ),
        ('id = "sell"', 'id = "read"', r"line 25: steps\[2\].id: an earlier step"),
        ("{bond.bid}", "{bond.bidd}", r"line 21: steps\[1\].answer: .* did you mean bid\?"),
        ("{bond.bid}", "{bond.bid ** 2}", "line 21: .* may hold only names, numbers"),
        ("{bond.bid}", "{bond.bid.real()}", "line 21: .* may hold only names, numbers"),
        ('"{bond.bid}"', '"about par"', "line 21: .* must be a number or a"),
        ("Sell {size}.", "Sell {size.", r"line 26: steps\[2\].task: has a brace without"),
        ("Sell {size}.", "Sell {it.size}.", "line 26: .*'it' is not a name that is known here"),
        ('side = "sell" }', 'sid = "sell" }', r"line 27: steps\[2\].until.sid: .* mean side\?"),
        ('side = "sell" }', 'side = "hit" }', "line 27: .* choose from buy, sell"),
        ('side = "sell" }', 'size = "> 5m" }', "line 27: .*'5m' is not a number like 5_000_000"),
        (
            "after = [10, 15]",
            "after = -1",
            r"line 31: steps\[2\].events\[1\].after: must be from 0",
        ),
        ("bp = 5", "bp = 500", r"line 32: .*shock.bp: expected a number <= 50"),
        ("shock = { bp = 5, seconds = 30 }", "", "line 30: .* does nothing"),
        ("shock = { bp = 5, seconds = 30 }", 'send.type = "pull_all"', "by: .* operator, trainee"),
        ('type = "order"', 'type = "set_speed"', "line 36: .*'set_speed' is not a command"),
        (', size = "{size}" }', " }", r"line 36: steps\[2\].model\[1\].send.size: is missing"),
        ('steps = ["read"]', "", r"line 38: goals\[1\]: needs exactly one of"),
        ('step = "sell"', 'step = "sel"', r"line 46: goals\[2\].did.step: .* mean sell\?"),
    ],
)
def test_a_mistake_in_the_text_is_named(old, new, told):
    with pytest.raises(PlainError, match=f"^mine.toml: .*{told}"):
        example(old, new)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("[5, 10]", "[60, 70]", "line 9: bonds.bond: fits no bond"),
        (
            'bid}", size',
            'bid + 0.001}", size',
            r"line 24: steps\[2\]: .* order was refused: .*tick",
        ),
        ("<= 20", "<= 1", r"line 43: goals\[2\]: the model player fails the drill with 30"),
        (
            "after = [10, 15]",
            'by = "operator"\nsend = { type = "resume_trading", reason = "now" }',
            r"line 30: steps\[2\].events\[1\]: the venue refused it",
        ),
    ],
)
def test_a_mistake_that_only_playing_shows_is_named(old, new, told, monkeypatch):
    monkeypatch.setattr("terminal.training.players.ModelPlayer.patience", 6)
    with pytest.raises(PlainError, match=f"^mine.toml: {told}"):
        prove(few_bonds(), example(old, new), 1)


def test_the_guides_example_is_listed_checked_and_run(tmp_path, monkeypatch):
    monkeypatch.setattr(reference, "reference_records", few_bonds)
    (file := tmp_path / "hit.toml").write_text(EXAMPLE, "utf-16", newline="\r\n")
    assert [each["name"] for each in json.loads(command("list", tmp_path, "--json"))] == ["hit"]
    assert "passable. The model player scores 100" in command("check", file)
    played = json.loads(command("run", file, "--player", "idle", "--json"))
    assert (played["passed"], played["score"]) == (False, 0)


def test_a_missing_file_or_an_empty_folder_is_named(tmp_path):
    with pytest.raises(PlainError, match=r"There is no \.toml drill"):
        load_drills(tmp_path)
    with pytest.raises(PlainError, match=r"Cannot read .*gone\.toml"):
        load_drills(tmp_path / "gone.toml")


def test_the_guide_has_every_drill_and_the_whole_vocabulary():
    drills = [each["name"] for each in json.loads(command("list", "--json"))]
    added = [field for kind in EVENTS.values() for field in kind.added]
    assert len(drills) == 12
    assert not [word for word in (*drills, *EVENTS, *added) if f"`{word}`" not in GUIDE]
    assert not [field for field in BOND_FIELDS if f"`.{field}" not in GUIDE]
