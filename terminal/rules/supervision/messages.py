"""Who may write to whom. No phase, halt or suspension stops a message (EBM 4.3)."""

from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision.notices import Message, SendMessage
from terminal.protocol.trades import CCP
from terminal.rules.permissions import find_participant

LONGEST_TEXT = 1000


def check_message(records: Records, firm: str, message: SendMessage) -> None:
    if message.to == CCP:
        cause = "The other party to a cleared trade is anonymous; write to the operator instead"
        raise Refused(Reason.UNKNOWN, cause, field="to")
    find_participant(records, message.to, "to")
    if message.to == firm:
        raise Refused(Reason.MALFORMED, "You cannot write to yourself", field="to")
    check_text(message.text, "The message", "text")


def check_text(text: str, label: str, field: str, *, optional: bool = False) -> None:
    if not optional and not text.strip():
        raise Refused(Reason.MALFORMED, f"{label} is blank", field=field)
    if len(text) > LONGEST_TEXT:
        cause = f"{label} has {len(text):,} characters, and may have {LONGEST_TEXT:,}"
        raise Refused(Reason.MALFORMED, cause, field=field)


def unread(records: Records, firm: str, sender: str = "") -> list[Message]:
    return [
        message
        for message in records.all(Message)
        if message.to == firm and not message.read and sender in ("", message.sender)
    ]
