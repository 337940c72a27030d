"""A trainee's line in a drill, as the scoreboard shows it and as the results are exported."""

from terminal.client.class_results import Outcome, outcomes
from terminal.protocol.words import countdown_words
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.export import ask_to_export
from ui.kit.context import Context

_TONES = {None: "warning", True: "good", False: "bad"}


def _doing(each: Outcome) -> str:
    if each.line.passed is None:
        return each.line.task
    return f"Missed: {each.missed}" if each.missed else ""


_WHO: list[Column[Outcome]] = [
    Column("Trainee", 12, lambda each: each.line.user, bold=True),
    Column("Firm", 5, lambda each: each.line.firm, tone="muted", spare=1),
    Column("Result", 10, lambda each: each.result, tone=lambda each: _TONES[each.line.passed]),
    col.number("Score", lambda x: x.line.score, width=8, bar=lambda x: x.line.score / 100),
]
_HOW: list[Column[Outcome]] = [
    col.number("Hints", lambda each: each.line.hints, width=4, tone="muted", spare=3),
    col.number("Refusals", lambda each: each.line.refusals, width=6, tone="muted", spare=2),
]
BOARD: list[Column[Outcome]] = [
    *_WHO,
    col.number("Step", lambda each: each.line.step, width=4),
    *_HOW,
    col.number("Took", lambda each: each.seconds, show=countdown_words, tone="muted"),
    Column("Now", 24, _doing, tone="muted", grows=True),
]
_EXPORT: list[Column[Outcome]] = [
    Column("Drill", 20, lambda each: each.board.title),
    Column("Started", 16, lambda each: each.board.started),
    col.number("Seed", lambda each: each.board.seed),
    *_WHO,
    col.number("Pass mark", lambda each: each.board.pass_mark),
    *_HOW,
    col.number("Seconds", lambda each: each.seconds and round(each.seconds)),
    Column("Goals missed", 30, lambda each: each.missed),
]


def ask_to_export_results(context: Context, _: object) -> None:
    ask_to_export(context, "class-results", _EXPORT, list(outcomes(context.view)))
