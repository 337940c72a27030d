"""Writing to another firm or the operator, in any phase."""

from terminal.client.sent import Progress, Sent
from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision.notices import Message, ReadMessages, SendMessage
from terminal.rules.permissions import refusal_of
from terminal.rules.supervision.messages import LONGEST_TEXT, check_message, unread
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.rows import RecordRows
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import Field
from ui.kit.widgets import Label, toolbar
from ui.supervision.fields import firm_picker
from ui.supervision.notices import ReadingPage


class MessagesPage(ReadingPage[Message]):
    def __init__(self, context: Context) -> None:
        firm = context.firm

        def new(message: Message) -> str:
            return "NEW" if message.to == firm and not message.read else ""

        def tone(message: Message) -> str:
            return "text" if message.to == firm else "muted"

        columns: list[Column[Message]] = [
            col.moment("Time", lambda message: message.at, context.session.now),
            Column("From", 5, lambda message: message.sender, tone=tone, bold=True),
            Column("To", 5, lambda message: message.to, tone=tone),
            Column(
                "Message", 20, lambda m: " ".join(m.text.split()), tone=tone, grows=True, flag=new
            ),
        ]
        empty = "No messages yet. The operator can read any that you send."
        rows = RecordRows(context.view, Message, earlier=True)
        grid = Grid(context, "messages", columns, rows, empty, ("Time", True))
        super().__init__(context, grid, EarlierButton(context, Message))
        self.to = firm_picker(context, "To")
        self.to.setMinimumContentsLength(17)
        self.to.setSizeAdjustPolicy(self.to.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.to.view().setMinimumWidth(240)
        self.text = Field("Message", "Write, then press Enter")
        self.text.setMaxLength(LONGEST_TEXT)
        self.send = GuardedButton(context, "Send", self._send, self._read, look="solid")
        self.text.submitted.connect(self.send.act)
        self.add(toolbar(Label("To", tone="muted"), self.to, self.text, self.send))
        self._sent: Sent | None = None
        grid.picked.connect(self._open)

    def in_full(self, row: Message) -> str:
        return f"{row.sender}: {row.text}"

    def take_focus(self) -> None:
        self.text.take_focus()

    def reveal(self, key: str) -> None:
        self.refresh()
        super().reveal(key)
        if message := self.view.get(Message, key):
            self._open(message)

    def refresh(self) -> None:
        super().refresh()
        if (sent := self._sent) and sent.progress is not Progress.PENDING:
            self._sent, command = None, sent.command
            assert isinstance(command, SendMessage)
            if sent.progress is Progress.DONE and self.text.text() == command.text:
                self.text.clear()

    def _open(self, message: Message) -> None:
        """What is being typed keeps its addressee."""
        if self.context.firm in message.parties and self.text.blank:
            self.to.choose(message.to if message.sender == self.context.firm else message.sender)
        if message.to == self.context.firm:
            mark_read(self.context, message.sender)

    def _read(self) -> SendMessage:
        if self._sent:
            raise Refused(Reason.STATE, "The last message is still on its way")
        message = SendMessage(self.to.value or "", self.text.text())
        check_message(self.view, self.context.firm, message)
        return message

    def _send(self) -> None:
        message = self._read()
        self._sent = self.context.send_once(message, f"Message to {message.to}")


def mark_read(context: Context, sender: str) -> None:
    live = refusal_of(context.session.require_live) is None
    if live and unread(context.view, context.firm, sender):
        context.session.send(ReadMessages(sender))


def _write(context: Context, firm: Participant | None) -> None:
    page = context.shell.show_page("messages")
    assert isinstance(page, MessagesPage)
    if firm:
        page.to.choose(firm.code)
    page.take_focus()


def _check_addressee(context: Context, firm: Participant) -> None:
    context.session.require_live()
    check_message(context.view, context.firm, SendMessage(firm.code, "…"))


MESSAGE_VERBS = (
    Verb("Messages…", _write, shortcut="Ctrl+I", button_on=("notices",)),
    Verb("Write to this firm…", _write, Participant, _check_addressee),
)
