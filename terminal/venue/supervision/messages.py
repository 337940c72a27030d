"""Messages between firms, and the operator's own notices (EBM 4.3)."""

from msgspec.structs import replace

from terminal.protocol.supervision.acts import PostNotice
from terminal.protocol.supervision.notices import NoticeKind, ReadMessages, SendMessage
from terminal.rules.supervision.messages import check_message, unread
from terminal.venue.desk import Handlers
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers


class Messages(OperatorDesk):
    def handlers(self) -> Handlers:
        return super().handlers() | {SendMessage: self._send, ReadMessages: self._read}

    def performers(self) -> Performers:
        return {PostNotice: lambda act: self.announce(NoticeKind.GENERAL, act.reason)}

    def _send(self, firm: str, message: SendMessage) -> None:
        check_message(self.ledger, firm, message)
        self.write(firm, message.to, message.text.strip())

    def _read(self, firm: str, command: ReadMessages) -> None:
        for message in unread(self.ledger, firm, command.sender):
            self.ledger.post(replace(message, read=True))
