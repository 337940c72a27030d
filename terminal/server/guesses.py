"""Slows down the guessing of passwords."""

import time
from collections.abc import Callable

from terminal.server.limits import Allowance, Rate

FREE_GUESSES = 5
LONGEST_WAIT_SECONDS = 300
_FORGOTTEN_SECONDS = 3600
_FAILURES_PER_ADDRESS = Rate(per_second=0.5, burst=50)
_MOST_KEPT = 10_000


class Guesses:
    """Counted by address, so that a stranger cannot lock a trader out from somewhere else."""

    def __init__(self, monotonic: Callable[[], float] = time.monotonic) -> None:
        self._monotonic = monotonic
        self._addresses = Allowance(_FAILURES_PER_ADDRESS, monotonic)
        self._failures: dict[tuple[str, str], tuple[int, float]] = {}

    def wait(self, user: str, address: str) -> float:
        """Seconds before another try. They double with each failure after the free ones."""
        count, since = self._recent(user, address)
        delay = min(2 ** (count - FREE_GUESSES), LONGEST_WAIT_SECONDS)
        return max(delay - since if count >= FREE_GUESSES else 0, self._addresses.wait(address))

    def failed(self, user: str, address: str) -> None:
        count, _ = self._recent(user, address)
        self._failures.pop((user.lower(), address), None)
        self._failures[user.lower(), address] = (count + 1, self._monotonic())
        self._addresses.spend(address)
        if len(self._failures) > _MOST_KEPT:
            del self._failures[next(iter(self._failures))]

    def succeeded(self, user: str, address: str) -> None:
        self._failures.pop((user.lower(), address), None)

    def _recent(self, user: str, address: str) -> tuple[int, float]:
        count, at = self._failures.get((user.lower(), address), (0, 0))
        since = self._monotonic() - at
        return (count if since < _FORGOTTEN_SECONDS else 0), since
