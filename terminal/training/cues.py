"""When a step's scripted events, or the model player's moves, fall due."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from random import Random
from typing import Generic, NamedTuple, TypeVar

from terminal.protocol.base import Command
from terminal.protocol.refusals import Refused
from terminal.protocol.training.script import Fields, Move
from terminal.protocol.wire import parse_command
from terminal.rules.training.formulas import FormulaError, Names, fill
from terminal.rules.training.wording import with_market
from terminal.training.diary import Diary, Watch

M = TypeVar("M", bound=Move)


class _Plan(NamedTuple):
    at: datetime
    number: int
    it: Fields | None


class Cues(Generic[M]):
    """They last as long as their step."""

    def __init__(self, moves: Sequence[M], diary: Diary, random: Random) -> None:
        self._moves, self._diary, self._random = moves, diary, random
        self._plans: list[_Plan] = []
        self._watches = {
            number: Watch(diary, move.on, diary.step)
            for number, move in enumerate(moves)
            if move.on
        }
        for number, move in enumerate(moves):
            if not move.on:
                self._plan(number, move.after, None)

    def due(self) -> Iterator[tuple[int, M, Names]]:
        """Each with its place in the list, and the names that it may use."""
        screen = self._diary.screen
        for number, watch in self._watches.items():
            for event in watch.news():
                if watch.found[event.key] is event:
                    self._plan(number, self._moves[number].after, event.fields)
        due = [plan for plan in self._plans if plan.at <= screen.ledger.now]
        self._plans = [plan for plan in self._plans if plan.at > screen.ledger.now]
        for _, number, it in sorted(due, key=lambda plan: (plan.at, plan.number)):
            if every := self._moves[number].every:
                self._plan(number, every, it)
            yield number, self._moves[number], ChainMap({"it": it}, screen)  # type: ignore[arg-type]

    def _plan(self, number: int, after: float | tuple[float, float], it: Fields | None) -> None:
        seconds = self._random.uniform(*after) if isinstance(after, tuple) else after
        at = self._diary.screen.ledger.now + timedelta(seconds=seconds)
        self._plans.append(_Plan(at, number, it))


def command_of(fields: Fields, market: str, names: Names) -> Command:
    try:
        return parse_command(fill(with_market(fields, market), names))
    except Refused as refused:
        raise FormulaError(str(refused)) from None
