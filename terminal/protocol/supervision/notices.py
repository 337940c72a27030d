"""What everyone is told, and what one firm writes to another."""

from datetime import datetime
from enum import StrEnum
from typing import ClassVar

from terminal.protocol.base import Code, Command, Record, Text
from terminal.protocol.words import ROME, moment_words


class NoticeKind(StrEnum):
    HALT = "halt"
    SUSPENSION = "suspension"
    RESUMPTION = "resumption"
    INCIDENT = "incident"
    HOURS = "hours"
    CONTROLS = "controls"
    LISTING = "listing"
    GENERAL = "general"


class Notice(Record, frozen=True, tag="notice"):
    """`market` and `isin` are set where it concerns only one."""

    public: ClassVar[bool] = True

    notice_id: str
    at: datetime
    kind: NoticeKind
    text: str
    market: str = ""
    isin: str = ""

    @property
    def key(self) -> str:
        return self.notice_id


class Incident(Record, frozen=True, tag="incident", kw_only=True):
    """A major market incident, on one market or on all. It does not itself stop trading."""

    public: ClassVar[bool] = True

    incident_id: str
    market: str
    subject: str
    reason: str
    start: datetime
    end: datetime | None = None
    cancelled: int = 0
    """How many trades have been cancelled because of it."""

    @property
    def key(self) -> str:
        return self.incident_id

    @property
    def lasting(self) -> bool:
        return self.end is None

    @property
    def label(self) -> str:
        return "INCIDENT"

    @property
    def words(self) -> str:
        day = self.start.astimezone(ROME).date()
        period = f"since {moment_words(self.start, day)}"
        if self.end:
            period = f"from {moment_words(self.start, day)} to {moment_words(self.end, day)}"
        return f"Major market incident on {self.subject} {period}: {self.reason}"


class SendMessage(Command, frozen=True, tag="send_message"):
    """Allowed in every phase, and to a suspended firm."""

    to: Code
    text: Text


class ReadMessages(Command, frozen=True, tag="read_messages"):
    """Marks all that `sender` has written to the firm as read, or else all from anyone."""

    sender: Code = ""


class Message(Record, frozen=True, tag="message", kw_only=True):
    """An `automatic` one was written by the venue for the operator. It is kept until read."""

    message_id: str
    at: datetime
    sender: str
    to: str
    text: str
    automatic: bool = False
    read: bool = False

    @property
    def key(self) -> str:
        return self.message_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.sender, self.to)

    @property
    def lasting(self) -> bool:
        return not self.read
