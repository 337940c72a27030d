"""The ways that talking to a venue fails."""

from typing import Literal

from terminal.protocol.errors import PlainError

Blame = Literal["address", "certificate", "password", "version", "venue"]


class VenueError(PlainError):
    """`blame` is what the person should look at."""

    def __init__(self, message: str, blame: Blame = "venue") -> None:
        super().__init__(message)
        self.blame = blame


class Unreachable(VenueError):
    """No answer came, so a command may or may not have been carried out."""


class Stopped(Unreachable):
    """The venue is there, but has stopped accepting."""


class Rejected(VenueError):
    """The venue answered with an error, and did nothing."""

    def __init__(self, status: int, message: str, field: str = "") -> None:
        super().__init__(message, "password" if status == 401 else "venue")
        self.status = status
        self.field = field


def causes(error: BaseException | None) -> list[BaseException]:
    """An error and all that led to it, since each layer of an HTTP client wraps the one below."""
    if error is None:
        return []
    grouped = error.exceptions if isinstance(error, BaseExceptionGroup) else ()
    below = (*grouped, error.__cause__ or error.__context__)
    return [error, *(cause for each in below for cause in causes(each))]
