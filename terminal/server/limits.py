"""How much a venue takes from its callers."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass

_MOST_KEYS = 10_000


@dataclass(frozen=True)
class Rate:
    per_second: float
    burst: float


@dataclass(frozen=True)
class Limits:
    commands: Rate = Rate(400, 1000)
    """For each user. Withdrawals have an allowance of their own, so orders cannot use it up."""
    reads: Rate = Rate(200, 1000)
    public_reads: Rate = Rate(4, 40)
    """For each user, or without a login for each address."""
    all_public_reads: Rate = Rate(20, 100)
    """For all callers without a login together."""
    feed_openings: Rate = Rate(5, 50)
    feeds_per_user: int = 32
    connections: int = 800
    connections_per_address: int = 200
    request_seconds: float = 10
    """To send a whole request."""
    stall_seconds: float = 10
    """That a reader may leave the venue unable to write to it."""
    watchdog_seconds: float = 15
    """Between the heartbeats of a client that has promised them."""


class Allowance:
    """A token bucket for each key."""

    def __init__(self, rate: Rate, monotonic: Callable[[], float] = time.monotonic) -> None:
        self._rate = rate
        self._monotonic = monotonic
        self._full_at: dict[Hashable, float] = {}

    def wait(self, key: Hashable) -> float:
        """Seconds until `key` may spend again."""
        owed = self._full_at.get(key, 0) - self._monotonic()
        return max(0, owed - (self._rate.burst - 1) / self._rate.per_second)

    def spend(self, key: Hashable) -> None:
        full_at = max(self._full_at.pop(key, 0), self._monotonic())
        self._full_at[key] = full_at + 1 / self._rate.per_second
        if len(self._full_at) > _MOST_KEYS:
            del self._full_at[next(iter(self._full_at))]
