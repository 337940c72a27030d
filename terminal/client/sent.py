"""A command on its way, and what became of it."""

import asyncio
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from terminal.protocol.base import Command
from terminal.protocol.records import R
from terminal.protocol.refusals import Refusal
from terminal.protocol.wire import Result


class Progress(StrEnum):
    PENDING = "pending"
    DONE = "done"
    REFUSED = "refused"
    UNKNOWN = "unknown"
    """The connection failed first. The venue is asked as soon as it is back."""


@dataclass(eq=False)
class Sent:
    command: Command
    words: str
    at: datetime
    progress: Progress = Progress.PENDING
    result: Result | None = None
    _settled: asyncio.Event = field(default_factory=asyncio.Event)

    @property
    def refusal(self) -> Refusal | None:
        return self.result.refusal if self.result else None

    def records(self, kind: type[R]) -> list[R]:
        """The sender's own records of one type that the command changed."""
        changed = self.result.records if self.result else ()
        return [record for record in changed if isinstance(record, kind)]

    def settle(self, result: Result) -> None:
        self.result = result
        self.progress = Progress.REFUSED if result.refusal else Progress.DONE
        self._settled.set()

    async def wait(self) -> Result:
        await self._settled.wait()
        assert self.result is not None
        return self.result
