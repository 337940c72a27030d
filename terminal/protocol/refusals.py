"""Why the venue says no."""

from datetime import datetime
from enum import StrEnum
from typing import Self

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

    @classmethod
    def again(cls, was: Refusal, *, message: str = "", field: str | None = None) -> Self:
        """Passes a refusal on with its article and its end, in other words if they are given."""
        field = was.field if field is None else field
        return cls(was.code, message or was.message, field=field, rule=was.rule, until=was.until)
