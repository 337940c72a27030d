"""Marks a drill's goals from what the trainee's diary holds."""

import re
from dataclasses import dataclass
from datetime import datetime

from terminal.protocol.training.drill import Mark, StepStatus
from terminal.protocol.training.script import Goal
from terminal.protocol.words import clock_words, counted
from terminal.rules.training.formulas import if_known
from terminal.training.diary import Diary, Watch


@dataclass
class Visit:
    """A step that the trainee has reached. `credit` is the share of it that they have earned."""

    status: StepStatus
    opened: datetime | None = None
    closed: datetime | None = None
    credit: float = 0
    dodged: bool = False
    """It had something to do or to sit through, and was skipped or ran out of time."""


Finding = tuple[float, bool | None, str]
"""The share earned, whether the goal is met, and why."""


class Judge:
    """For one goal. Doing nothing earns nothing, even where the goal is to avoid something."""

    def __init__(self, goal: Goal, diary: Diary, visits: list[Visit]) -> None:
        self._goal, self._diary, self._visits = goal, diary, visits
        pattern = goal.did or goal.never or goal.kept
        self._watch = Watch(diary, pattern) if pattern else None
        self._holding: set[str] = set()
        self._spells: list[tuple[datetime, datetime | None]] = []

    def mark(self, *, final: bool) -> Mark:
        goal, screen = self._goal, self._diary.screen
        if self._watch is None:
            share, met, reason = self._steps(final)
        else:
            test = self._did if goal.did else self._never if goal.never else self._kept
            share, met, reason = test(self._watch, final)
        if met is False and (advice := if_known(goal.advice, screen)):
            reason = f"{reason}. {advice}"
        words = if_known(goal.words, screen, re.sub(r"\{.*?\}", "…", goal.words))
        return Mark(words, goal.marks, int(goal.marks * share), met, reason, goal.required)

    def _steps(self, final: bool) -> Finding:
        places = [self._diary.step_ids.index(step) for step in self._goal.steps]
        over = [self._visits[place] for place in places if self._is_over(place)]
        share = sum(visit.credit for visit in over) / len(places)
        if len(over) < len(places) and not final:
            return share, None, ""
        if share == 1:
            return 1, True, "Done" if len(places) == 1 else "All done"
        whole = sum(visit.credit == 1 for visit in over)
        second = sum(0 < visit.credit < 1 for visit in over)
        if len(places) == 1:
            return share, False, "Right at the second try" if second else "Not done"
        return (
            share,
            False,
            f"{whole} of {len(places)}" + f", and {second} at a second try" * bool(second),
        )

    def _did(self, watch: Watch, final: bool) -> Finding:
        watch.news()
        times, found = self._goal.times, list(watch.found.values())
        if len(found) >= times:
            return 1, True, f"Done at {clock_words(found[times - 1].at)}"
        reason = f"{len(found)} of {times}" if times > 1 else "Not done"
        if final or self._is_over(watch.last):
            return len(found) / times, False, reason
        return len(found) / times, None, reason if found else ""

    def _never(self, watch: Watch, final: bool) -> Finding:
        watch.news()
        if len(found := list(watch.found.values())) >= self._goal.times:
            first = clock_words(found[0].at)
            often = f"{counted(len(found), 'time')}, first " if found[1:] else ""
            return 0, False, f"It happened {often}at {first}"
        if not (final or self._is_over(watch.last)):
            return 0, None, ""
        visits = self._visits[watch.first : watch.last + 1]
        took_part = any(visit.credit for visit in self._visits)
        if took_part and self._is_over(watch.last) and not any(each.dodged for each in visits):
            return 1, True, f"Only {counted(len(found), 'time')}" if found else "It never happened"
        return 0, False, "Not tested, because you did not go through it"

    def _kept(self, watch: Watch, final: bool) -> Finding:
        for event, fit in watch.tested():
            held = bool(self._holding)
            (self._holding.add if fit else self._holding.discard)(event.key)
            if self._holding and not held:
                self._spells.append((event.at, None))
            elif held and not self._holding:
                self._spells[-1] = (self._spells[-1][0], event.at)
        if not self._is_over(watch.last):
            return (0, False, "Not reached") if final else (0, None, "")
        visit = self._visits[watch.last]
        start, end = visit.opened, visit.closed
        if visit.dodged or start is None or end is None or end <= start:
            return 0, False, "Not tested, because you did not go through it"
        spells = (min(until or end, end) - max(since, start) for since, until in self._spells)
        percent = int(100 * sum(max(0, spell / (end - start)) for spell in spells) + 1e-9)
        wanted = self._goal.percent
        reason = f"{percent}% of the time, against {wanted}% asked"
        return min(1, percent / wanted), percent >= wanted, reason

    def _is_over(self, place: int) -> bool:
        return place < len(self._visits) and self._visits[place].closed is not None


def score_of(marks: tuple[Mark, ...]) -> int:
    return 100 * sum(mark.earned for mark in marks) // sum(mark.marks for mark in marks)


def verdict_on(marks: tuple[Mark, ...], pass_mark: int) -> tuple[bool, str]:
    score = score_of(marks)
    if score < pass_mark:
        return False, f"Not passed: {score} is under the pass mark of {pass_mark}"
    if missed := [mark.words for mark in marks if mark.required and not mark.met]:
        return False, f"Not passed: a required goal was missed. {missed[0]}"
    return True, f"Passed: {score} against a pass mark of {pass_mark}"
