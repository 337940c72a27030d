"""Why the venue says no."""

from datetime import datetime
from enum import StrEnum

from msgspec import Struct

from terminal.protocol.errors import PlainError


class Reason(StrEnum):
    MALFORMED = "malformed"
    UNKNOWN = "unknown"
    ROLE = "role"
    PHASE = "phase"
    HALTED = "halted"
    SUSPENDED = "suspended"
    THROTTLE = "throttle"
    SIZE = "size"
    PRICE = "price"
    DATE = "date"
    STATE = "state"
    """The thing acted on has ended or changed."""
    CONNECTION = "connection"


class Refusal(Struct, frozen=True, omit_defaults=True):
    """`rule` is the article behind it, and `until` the time it stops applying, where known."""

    code: Reason
    message: str
    field: str = ""
    rule: str = ""
    until: datetime | None = None

    def __str__(self) -> str:
        return f"{self.message} ({self.rule})" if self.rule else self.message


class Refused(PlainError):
    """Raised by a check before anything has changed."""

    def __init__(
        self,
        code: Reason,
        message: str,
        *,
        field: str = "",
        rule: str = "",
        until: datetime | None = None,
    ) -> None:
        self.refusal = Refusal(code, message, field, rule, until)
        super().__init__(str(self.refusal))
