"""An attempt at a drill, as the trainee's own terminal keeps it."""

from datetime import datetime

from msgspec import Struct

from terminal.protocol.training.debrief import Debrief


class Kept(Struct, frozen=True):
    """`taken` is real time, unlike the debrief's. `source` finds a solo drill again."""

    taken: datetime
    debrief: Debrief
    source: str = ""
    user: str = ""
    """The login, in a class."""

    @property
    def drill(self) -> str:
        """A file that is named like a built-in drill must not pass for it."""
        return self.source or self.debrief.name

    @property
    def result(self) -> str:
        return "Passed" if self.debrief.passed else "Not passed"

    @property
    def where(self) -> str:
        return f"In class, as {self.user}" if self.debrief.in_class else "Solo"


def best_of(attempts: list[Kept]) -> Kept | None:
    """A pass beats any failure, which can score well and still miss a required goal."""
    return max(attempts, key=lambda each: (each.debrief.passed, each.debrief.score), default=None)
