"""What a venue tells the process that makes a report."""

from datetime import datetime

from msgspec import Struct

from terminal.protocol.messages import AnyRecord
from terminal.protocol.reports import ReportRequest

REFUSED = 3
"""The exit status with which that process answers a refusal instead."""


class Job(Struct, frozen=True):
    """`unstored` is what only a running venue knows, such as its own rulebooks.

    It goes by pipe, since the `store`'s address may hold a password.
    """

    store: str
    firm: str
    request: ReportRequest
    now: datetime | None = None
    practice: bool = False
    unstored: tuple[AnyRecord, ...] = ()
