import base64
import re
import zlib
from datetime import UTC, datetime

import pytest

from terminal.client.progress import FILE_NAME, Progress
from terminal.protocol.training.debrief import Debrief
from terminal.protocol.training.drill import Mark
from terminal.protocol.training.progress import Kept, best_of
from terminal.reports.training_record import training_record_pdf

NOON = datetime(2026, 3, 10, 12, tzinfo=UTC)


def kept(attempt, score=80, passed=True, name="first", user=""):
    debrief = Debrief(
        attempt=attempt, firm="PT1", name=name, title=name.title(), seed=1, in_class=bool(user),
        started=NOON, ended=NOON, score=score, pass_mark=70, passed=passed, verdict="A verdict",
        marks=(Mark("Buy (2m)", 25, 10, False, "Too late"),), hints=1,
        timeline=(), series=(), fills=(), responses=(), refusals=(),
    )  # fmt: skip
    return Kept(NOON, debrief, name, user)


def test_attempts_from_two_terminals_are_all_kept_and_each_once(tmp_path):
    one, other = Progress(tmp_path), Progress(tmp_path)
    assert one.attempts == other.attempts == {}
    for progress, attempt in ((one, "a"), (other, "b"), (one, "a"), (other, "a")):
        progress.add(kept(attempt))
    assert Progress(tmp_path).attempts == {"a": kept("a"), "b": kept("b")}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b'{"version":1,"attempt":{"tak', "line 2 is damaged"),
        (b"\xff\xfe", "line 2 is damaged"),
        (b'{"version":2,"attempt":[]}\r\n', "line 2 is from a newer Bestpage"),
    ],
)
def test_a_line_that_cannot_be_read_is_named_and_costs_no_other(tmp_path, line, cause):
    Progress(tmp_path).add(kept("a"))
    with (tmp_path / FILE_NAME).open("ab") as file:
        file.write(line)
    Progress(tmp_path).add(kept("b"))
    progress = Progress(tmp_path)
    assert list(progress.attempts) == ["a", "b"] and cause in progress.trouble
    assert line in (tmp_path / FILE_NAME).read_bytes()


def test_an_attempt_that_cannot_be_saved_still_has_its_debrief(tmp_path):
    (tmp_path / FILE_NAME).mkdir()
    progress = Progress(tmp_path)
    progress.add(kept("a"))
    assert "cannot be saved" in progress.trouble and "a" in progress.attempts


def test_a_pass_beats_a_higher_score_that_missed_a_required_goal():
    assert best_of([kept("a", 90, passed=False), kept("b", 75)]) == kept("b", 75)


def test_a_file_named_like_a_built_in_drill_does_not_pass_for_it(tmp_path):
    progress = Progress(tmp_path)
    progress.add(Kept(NOON, kept("a").debrief, "/drills/first.toml"))
    progress.add(Kept(NOON, kept("b", user="ann").debrief, user="ann"))
    assert [each.debrief.attempt for each in progress.at("first")] == ["b"]


def test_the_record_lists_every_drill_and_attempt_over_as_many_pages_as_it_needs():
    attempts = [kept(str(n), 40 + n, n >= 30) for n in range(60)]
    attempts.append(kept("x", 10, False, "own", user="trainee3"))
    pdf = training_record_pdf("A. Trainee", {"first": "First", "next": "Next"}, attempts, NOON)
    streams = re.findall(rb"\bstream\s+(.*?~>)", pdf, re.DOTALL)
    pages = [zlib.decompress(base64.a85decode(each, adobe=True)).decode() for each in streams]
    text = "".join(pages)
    assert len(pages) == 2 and all("simulated" in page for page in pages)
    for words in ("A. Trainee", "1 of 3 drills passed, in 61 attempts", "Not tried", "Too late"):
        assert words in text
    assert text.count("out of 100") == 61 and "In class, as trainee3" in text
