"""Who is calling. It comes from the token, never from the message."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Identity:
    """`owner` is the person who started an embedded venue."""

    firm: str
    user: str
    view_only: bool = False
    owner: bool = False
