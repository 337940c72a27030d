"""Runs one sender's commands in the order sent, though each travels on its own connection.

Otherwise a quote could overtake its replacement, or arrive just after the Pull all meant for it.
"""

import asyncio
from collections.abc import Hashable
from contextlib import suppress

PATIENCE_SECONDS = 2.0
WITHDRAWAL_PATIENCE_SECONDS = 0.25
_MOST_SENDERS = 10_000


class _Line:
    def __init__(self) -> None:
        self.next = 0
        self.waiting: dict[int, asyncio.Event] = {}

    def pass_to(self, number: int) -> None:
        self.next = number
        if waiter := self.waiting.get(number):
            waiter.set()


class Turns:
    def __init__(self) -> None:
        self._lines: dict[Hashable, _Line] = {}

    async def take(self, sender: Hashable, number: int, patience: float) -> bool:
        """Waits for the earlier numbers, and gives up on any that has not come within `patience`.

        Returns false if this one was given up on. The caller must act before it next awaits.
        """
        line = self._lines.pop(sender, _Line())
        self._lines[sender] = line
        if len(self._lines) > _MOST_SENDERS:
            del self._lines[next(iter(self._lines))]
        if number > line.next:
            called = line.waiting.setdefault(number, asyncio.Event())
            try:
                with suppress(TimeoutError):
                    async with asyncio.timeout(patience):
                        await called.wait()
                while number > line.next:
                    line.pass_to(min(each for each in (number, *line.waiting) if each >= line.next))
                    await asyncio.sleep(0)
            finally:
                line.waiting.pop(number, None)
        if number < line.next:
            return False
        line.pass_to(number + 1)
        return True
