"""Everything that one trainee has seen during a drill, and the patterns that watch it."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

import msgspec

from terminal.protocol.base import Record
from terminal.protocol.training.script import Fields
from terminal.rules.training.patterns import fits
from terminal.training.measures import measures
from terminal.training.screen import Screen

_MOST_EVENTS = 30_000


class Event(NamedTuple):
    """One version of a record, or a refusal. `step` is the place of the step that it came in."""

    kind: str
    key: str
    at: datetime
    step: int
    fields: Fields


class Diary:
    def __init__(self, screen: Screen, step_ids: list[str]) -> None:
        self.screen = screen
        self.step_ids = step_ids
        self.events: list[Event] = []
        self.step = 0
        self.step_began = screen.ledger.now

    @property
    def full(self) -> bool:
        """A drill left open over a running quote sheet must not fill the venue's memory."""
        return len(self.events) >= _MOST_EVENTS

    def see(self, kind: str, record: Record) -> Event:
        fields = msgspec.to_builtins(record, builtin_types=(Decimal, datetime))
        return self.note(kind, record.key, fields | measures(self.screen, record))

    def note(self, kind: str, key: str, fields: dict[str, Any]) -> Event:
        now = self.screen.ledger.now
        fields["elapsed"] = round((now - self.step_began).total_seconds())
        self.events.append(event := Event(kind, key, now, self.step, fields))
        self.screen.last[kind] = fields
        return event


class Watch:
    """Tests each event once, as it comes, so that a live price in a pattern is that moment's.

    It looks at the steps from `first`, unless the pattern has its own `step` or `since`.
    """

    def __init__(self, diary: Diary, pattern: Fields, first: int = 0) -> None:
        self._diary, self._pattern = diary, pattern
        self._read = 0
        named = pattern.get("step") or pattern.get("since")
        self.first = diary.step_ids.index(named) if named else first
        self.last = self.first if "step" in pattern else len(diary.step_ids) - 1
        self.found: dict[str, Event] = {}
        """The first event that fitted, for each order, quote or other thing."""

    def tested(self) -> Iterator[tuple[Event, bool]]:
        """The new events of its kind, from any step."""
        diary = self._diary
        while self._read < len(diary.events):
            event = diary.events[self._read]
            self._read += 1
            if event.kind == self._pattern["event"]:
                yield event, fits(self._pattern, event.fields, diary.screen)

    def news(self) -> list[Event]:
        new = [e for e, fit in self.tested() if fit and self.first <= e.step <= self.last]
        for event in new:
            self.found.setdefault(event.key, event)
        return new
