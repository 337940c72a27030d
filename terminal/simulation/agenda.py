"""What simulated participants mean to do, and when."""

import heapq
from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import count

from terminal.venue.engine import Venue


class Agenda:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._plans: list[tuple[datetime, int, Callable[[], object]]] = []
        self._arrivals = count()

    def after(self, seconds: float, act: Callable[[], object]) -> None:
        at = self._venue.ledger.now + timedelta(seconds=seconds)
        heapq.heappush(self._plans, (at, next(self._arrivals), act))

    def run_to(self, now: datetime) -> None:
        while self._plans and self._plans[0][0] <= now:
            at, _, act = heapq.heappop(self._plans)
            self._venue.advance(at)
            act()
        self._venue.advance(now)
