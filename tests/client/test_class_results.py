from datetime import UTC, datetime

from terminal.client.class_results import parse_users, standings
from terminal.client.view import MarketView
from terminal.protocol.training.classroom import Scoreboard, ScoreLine, Trainee
from tests.scenario import refused

SYLLABUS = {"book": "Book", "repo": "Repo"}


def standing_after(*attempts):
    """Each attempt is a drill's name and title, a score, and whether it passed."""
    view = MarketView()
    view.put(Trainee("TR1", "anna"))
    for day, (name, title, score, passed) in enumerate(attempts, 1):
        blank = {"attempt": "", "step": 1, "task": "", "hints": 0, "refusals": 0, "goals": ()}
        line = ScoreLine(firm="TR1", user="anna", score=score, passed=passed, **blank)
        terms = {"seed": 1, "step_count": 1, "pass_mark": 70, "lines": (line,)}
        view.put(
            Scoreboard(name=name, title=title, started=datetime(2026, 1, day, tzinfo=UTC), **terms)
        )
    return standings(view, SYLLABUS)[0]


def test_a_pass_stands_against_a_later_failure_with_a_higher_score():
    anna = standing_after(("book", "Book", 72, True), ("book", "Book", 90, False))
    assert (anna.passed, anna.average, anna.retake, anna.ready) == (1, 72, (), False)


def test_ready_means_every_built_in_drill_and_a_trainers_own_is_no_substitute():
    book = ("book", "Book", 80, True)
    assert not standing_after(book, ("repo", "My easy repo", 100, True)).ready
    assert not standing_after(book, ("repo", "Repo", 100, None)).ready
    assert standing_after(book, ("repo", "Repo", 40, False)).retake == ("Repo",)
    assert standing_after(book, ("repo", "Repo", 40, False), ("repo", "Repo", 70, True)).ready


def test_names_are_read_as_typed_or_pasted():
    assert parse_users(" a\r\nb  c\t\td,e;\n") == ["a", "b.c", "d", "e"]
    with refused("Type a name for each trainee"):
        parse_users(" \n")
    with refused("at most 30, and this list has 31"):
        parse_users("a\n" * 31)
