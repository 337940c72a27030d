"""The venue's records, with what must happen when one changes or its deadline comes."""

import heapq
from collections import defaultdict, deque
from collections.abc import Callable
from datetime import date, datetime
from functools import lru_cache
from itertools import count
from typing import Any

from msgspec import Struct

from terminal.protocol.base import Record
from terminal.protocol.day import TradingDay
from terminal.protocol.records import R, Records


class Posting(Struct, frozen=True, gc=False):
    """One change. A `fact` must reach the journal before anyone hears of it."""

    record: Record
    previous: Record | None
    fact: bool


@lru_cache(maxsize=8)
def day_stamp(day: date) -> str:
    return f"{day:%y%m%d}"


class Ledger(Records):
    def __init__(self, now: datetime) -> None:
        super().__init__()
        self.now = now
        self.simulated: set[str] = set()
        self.postings: list[Posting] = []
        self.unseen: deque[Record] = deque()
        """Posted, and waiting for their watchers."""
        self._watchers: defaultdict[type[Record], list[Callable[[Any], None]]] = defaultdict(list)
        self._expiries: dict[type[Record], Callable[[Any], None]] = {}
        self._deadlines: list[tuple[datetime, int, Record]] = []
        self._arrivals = count()
        self._last_numbers: dict[type[Record], int] = {}

    @property
    def day(self) -> date:
        return self.table(TradingDay)[""].day

    def watch(self, kind: type[R], react: Callable[[R], None]) -> None:
        """`react` runs once the step that posted the record is complete, never in its middle."""
        self._watchers[kind].append(react)

    def on_deadline(self, kind: type[R], expire: Callable[[R], None]) -> None:
        self._expiries[kind] = expire

    def load(self, record: Record) -> None:
        """Holds a record and tells nobody: for reference data and recovered facts."""
        self.put(record)
        self._schedule(record)

    def post(self, record: Record) -> None:
        kind, key = type(record), record.key
        table = self._tables[kind]
        self.postings.append(Posting(record, table.get(key), self.is_fact(record)))
        table[key] = record
        if kind in self._expiries:
            self._schedule(record)
        if kind in self._watchers:
            self.unseen.append(record)

    def is_fact(self, record: Record) -> bool:
        return record.stored and record.author not in self.simulated

    def next_id(self, kind: type[Record], letter: str) -> str:
        """`T261221-000042`. It follows from the day's records, so no counter needs storing."""
        if kind not in self._last_numbers:
            numbers = (int(key.rpartition("-")[2]) for key in self._tables[kind])
            self._last_numbers[kind] = max(numbers, default=0)
        self._last_numbers[kind] += 1
        return f"{letter}{day_stamp(self.day)}-{self._last_numbers[kind]:06}"

    def react(self) -> None:
        while self.unseen:
            record = self.unseen.popleft()
            for react in self._watchers[type(record)]:
                react(record)

    def expire_next(self, by: datetime) -> bool:
        """Acts on the earliest deadline up to `by`, at that deadline's own time."""
        while self._deadlines and self._deadlines[0][0] <= by:
            deadline, _, record = heapq.heappop(self._deadlines)
            if self.get(type(record), record.key) is record:
                self.now = max(self.now, deadline)
                self._expiries[type(record)](record)
                return True
        return False

    def forget_day(self) -> None:
        """The journal keeps what is dropped here."""
        for table in self._tables.values():
            for key in [key for key, record in table.items() if not record.lasting]:
                del table[key]
        self._last_numbers.clear()

    def _schedule(self, record: Record) -> None:
        if (deadline := record.deadline) is not None:
            heapq.heappush(self._deadlines, (deadline, next(self._arrivals), record))
