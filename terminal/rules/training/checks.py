"""Finds the mistakes in a drill that its types alone cannot show."""

import keyword
from collections.abc import Iterable
from datetime import time
from functools import cache

import msgspec

from terminal.protocol.rulebook import Rulebook
from terminal.protocol.training.script import FORMAT_VERSION, Cue, Drill, Goal, Move, Step
from terminal.rules.cast import cast
from terminal.rules.phases import FIRST_YEAR, LAST_YEAR, rome_time, trading_day
from terminal.rules.reference import load_rulebooks
from terminal.rules.training import vocabulary
from terminal.rules.training.formulas import has_formula
from terminal.rules.training.mistakes import Mistake, require_one_of
from terminal.rules.training.wording import Wording

_EARLIEST, _LATEST = time(7), time(19)
_LONGEST_DELAY = 3600


def check_drill(drill: Drill) -> None:
    """Raises the first `Mistake`."""
    _check_setting(drill)
    wording = Wording(drill)
    for name, choices in drill.values.items():
        if has_formula(choices):
            raise Mistake(f"values.{name}", "may not hold a formula: use a step's `let`")
        wording.formulas(choices, f"values.{name}")
    for table, fields in (
        ("bonds", vocabulary.BOND_FIELDS),
        ("repos", vocabulary.REPO_FIELDS),
        ("firms", ()),
        ("values", None),
    ):
        for name in getattr(drill, table):
            _declare(wording, name, fields, f"{table}.{name}")
    wording.formulas(drill.briefing, "briefing")
    for index, step in enumerate(drill.steps):
        _check_step(drill, wording, step, f"steps[{index}]")
        if step.id in wording.steps[:index]:
            raise Mistake(f"steps[{index}].id", f"an earlier step is called {step.id!r} too")
    for index, goal in enumerate(drill.goals):
        _check_goal(wording, goal, f"goals[{index}]")


@cache
def _rulebooks() -> dict[str, Rulebook]:
    return {rulebook.market: rulebook for rulebook in load_rulebooks()}


def _check_setting(drill: Drill) -> None:
    if drill.format != FORMAT_VERSION:
        raise Mistake("format", f"is {drill.format}, and this version reads {FORMAT_VERSION}")
    members = {firm.code: firm for firm in cast() if not firm.operator}
    require_one_of(drill.seat, members, "a member of the cast", "seat")
    require_one_of(drill.market, _rulebooks(), "a market", "market")
    rulebook = _rulebooks()[drill.market]
    if members[drill.seat].role(drill.market) is None:
        raise Mistake("seat", f"{drill.seat} has no role on {drill.market}")
    _check_time(drill.start, "start")
    if not FIRST_YEAR < drill.day.year < LAST_YEAR:
        raise Mistake("day", f"the year must be after {FIRST_YEAR} and before {LAST_YEAR}")
    if trading_day(rome_time(drill.day, drill.start)) != drill.day:
        raise Mistake("day", f"{drill.day} is not a trading day")
    for name, role in drill.firms.items():
        require_one_of(str(role), map(str, rulebook.roles), "a role here", f"firms.{name}")
    for name, bond in drill.bonds.items():
        for each in map(str, bond.types):
            known = map(str, rulebook.classes)
            require_one_of(each, known, f"listed on {drill.market}", f"bonds.{name}.types")
    if drill.repos and rulebook.repo is None:
        raise Mistake("repos", f"{drill.market} is not a repo market")


def _check_time(at: time | None, place: str) -> None:
    if at is not None and (at.tzinfo or not _EARLIEST <= at <= _LATEST):
        raise Mistake(place, f"must be a time in Rome from {_EARLIEST} to {_LATEST}")


def _declare(wording: Wording, name: str, fields: Iterable[str] | None, place: str) -> None:
    if not (name.isascii() and name.isidentifier()):
        raise Mistake(place, "a name is letters, digits and _, and starts with a letter")
    if keyword.iskeyword(name) or name in vocabulary.GIVEN_NAMES or name in wording.names:
        raise Mistake(place, f"the name {name} is taken")
    wording.names[name] = fields


def _check_step(drill: Drill, wording: Wording, step: Step, place: str) -> None:
    for name, value in step.let.items():
        wording.formulas(value, f"{place}.let.{name}")
        _declare(wording, name, None, f"{place}.let.{name}")
    for key in ("task", "hints", "lesson", "answer", "choices"):
        wording.formulas(getattr(step, key), f"{place}.{key}")
    if step.bond:
        require_one_of(step.bond, drill.bonds, "one of the drill's bonds", f"{place}.bond")
    for key in ("at", "ends"):
        _check_time(at := getattr(step, key), f"{place}.{key}")
        if at and at <= drill.start:
            raise Mistake(f"{place}.{key}", f"is not after the drill's start, {drill.start}")
    if step.until is not None:
        if step.answer is not None:
            raise Mistake(f"{place}.until", "a step has `until` or `answer`, not both")
        wording.pattern(step.until, f"{place}.until")
    if step.choices:
        if step.answer is None:
            raise Mistake(f"{place}.answer", "is missing")
        require_one_of(step.answer, step.choices, "one of the choices", f"{place}.answer")
    elif isinstance(step.answer, list | dict | bool) or _is_prose(step.answer):
        raise Mistake(f"{place}.answer", "without `choices` it must be a number or a {formula}")
    for index, cue in enumerate(step.events):
        _check_move(drill, wording, cue, f"{place}.events[{index}]")
    for index, move in enumerate(step.model):
        _check_move(drill, wording, move, f"{place}.model[{index}]")


def _is_prose(answer: object) -> bool:
    return isinstance(answer, str) and not (answer.startswith("{") and answer.endswith("}"))


def _check_move(drill: Drill, wording: Wording, move: Move, place: str) -> None:
    delays = move.after if isinstance(move.after, tuple) else (move.after,)
    if not all(0 <= delay <= _LONGEST_DELAY for delay in delays):
        raise Mistake(f"{place}.after", f"must be from 0 to {_LONGEST_DELAY} seconds")
    if move.on is not None:
        wording.pattern(move.on, f"{place}.on")
        wording.names["it"] = vocabulary.event_fields(move.on["event"])
    if move.send is not None:
        wording.command(move.send, f"{place}.send")
    if isinstance(move, Cue):
        _check_cue(drill, wording, move, place)
    elif move.send is None:
        raise Mistake(f"{place}.send", "is missing")
    wording.names.pop("it", None)


def _check_cue(drill: Drill, wording: Wording, cue: Cue, place: str) -> None:
    if not any((cue.send, cue.say, cue.book, cue.shock, cue.rfqs, cue.disconnect)):
        raise Mistake(place, "does nothing: give it send, say, book, shock, rfqs or disconnect")
    wording.formulas(cue.say, f"{place}.say")
    if cue.send is not None or cue.by:
        senders = (*drill.firms, "operator", "trainee")
        require_one_of(cue.by, senders, "someone who can send it", f"{place}.by")
    if cue.book:
        scripted = [name for name, bond in drill.bonds.items() if bond.scripted]
        require_one_of(cue.book.bond, scripted, "a scripted bond", f"{place}.book.bond")
        wording.formulas(msgspec.to_builtins(cue.book), f"{place}.book")


def _check_goal(wording: Wording, goal: Goal, place: str) -> None:
    tests = [key for key in ("steps", "did", "never", "kept") if getattr(goal, key)]
    if len(tests) != 1:
        raise Mistake(place, "needs exactly one of steps, did, never and kept")
    for step in goal.steps:
        require_one_of(step, wording.steps, "the id of a step", f"{place}.steps")
    if not goal.steps:
        wording.pattern(getattr(goal, tests[0]), f"{place}.{tests[0]}")
    if goal.kept and "step" not in goal.kept:
        raise Mistake(f"{place}.kept.step", "is missing: name the step to measure over")
    wording.formulas(goal.words, f"{place}.words")
    wording.formulas(goal.advice, f"{place}.advice")
