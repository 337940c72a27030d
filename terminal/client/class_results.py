"""Who in a class is ready, from the scoreboards of its drills."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.training.classroom import LARGEST_CLASS, Scoreboard, ScoreLine, Trainee


class Outcome(NamedTuple):
    """One trainee in one drill."""

    board: Scoreboard
    line: ScoreLine

    @property
    def result(self) -> str:
        return {None: "Working", True: "Passed", False: "Not passed"}[self.line.passed]

    @property
    def seconds(self) -> float | None:
        return (self.line.ended - self.board.started).total_seconds() if self.line.ended else None

    @property
    def missed(self) -> str:
        return "; ".join(goal.words for goal in self.line.goals if goal.met is False)


class Standing(NamedTuple):
    """A trainee is ready on passing every drill of the syllabus in class."""

    user: str
    firm: str
    passed: int
    of: int
    average: float | None
    retake: tuple[str, ...]

    @property
    def ready(self) -> bool:
        return self.passed == self.of


def outcomes(records: Records) -> Iterator[Outcome]:
    for board in sorted(records.all(Scoreboard), key=lambda board: board.started):
        yield from (Outcome(board, line) for line in board.lines)


def standings(records: Records, syllabus: Mapping[str, str]) -> list[Standing]:
    """`syllabus` gives each drill's title by name. A trainee's best attempt at a drill counts."""
    finished = [each for each in outcomes(records) if each.line.passed is not None]
    finished.sort(key=lambda each: (bool(each.line.passed), each.line.score))
    found = []
    for trainee in records.all(Trainee):
        best = {each.board.name: each for each in finished if each.line.firm == trainee.firm}
        passed = sum(
            bool(each.line.passed) and syllabus.get(name) == each.board.title
            for name, each in best.items()
        )
        average = sum(each.line.score for each in best.values()) / len(best) if best else None
        retake = tuple(each.board.title for each in best.values() if not each.line.passed)
        found.append(Standing(trainee.user, trainee.firm, passed, len(syllabus), average, retake))
    return found


def parse_users(text: str) -> list[str]:
    """A list as typed or pasted. `Anna Rossi` becomes `Anna.Rossi`, since a login has no spaces."""
    users = [".".join(name.split()) for name in re.split(r"[\n\t,;]", text) if name.strip()]
    if not users:
        raise Refused(Reason.MALFORMED, "Type a name for each trainee, one on a line")
    if len(users) > LARGEST_CLASS:
        cause = f"A class holds at most {LARGEST_CLASS}, and this list has {len(users)}"
        raise Refused(Reason.SIZE, cause)
    return users
