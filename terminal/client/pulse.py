"""The venue's time as seen from here, and whether what we hold is fresh."""

import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from terminal.protocol.wire import Frame

LATE_SECONDS = 2.0
_DRIFT = 0.001
"""How fast two machines' clocks may part without the gap being taken for lag."""


class Pulse:
    def __init__(self, monotonic: Callable[[], float] = time.monotonic) -> None:
        self.monotonic = monotonic
        self.speed = 0.0
        self._at = datetime.fromtimestamp(0, UTC)
        self._sent = 0.0
        self._offset: float | None = None

    def reset(self) -> None:
        """A new connection may lead to another process, with another monotonic clock."""
        self._offset = None

    def beat(self, frame: Frame) -> None:
        """The quickest frame so far sets the baseline, so a backlog shows as well as silence."""
        offset = self.monotonic() - frame.sent
        if self._offset is not None:
            offset = min(offset, self._offset + (frame.sent - self._sent) * _DRIFT)
        self._at, self.speed, self._sent, self._offset = frame.at, frame.speed, frame.sent, offset

    @property
    def age(self) -> float:
        """Seconds since the venue sent the last frame that we have read."""
        if self._offset is None:
            return float("inf")
        return self.monotonic() - self._offset - self._sent

    @property
    def late(self) -> bool:
        return self.age > LATE_SECONDS

    def now(self) -> datetime:
        """It stops soon after the feed does, because a clock that ran on would look alive."""
        return self._at + timedelta(seconds=min(self.age, LATE_SECONDS) * self.speed)
