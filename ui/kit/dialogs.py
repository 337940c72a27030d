"""Small dialogs: one line of text, or a second confirmation."""

from collections.abc import Callable, Sequence

from terminal.protocol.base import Command
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Refused
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.page import Dialog
from ui.kit.widgets import Label, captioned, column, row

_MOST_DOUBTS = 8


class NameDialog(Dialog):
    """`take` raises `PlainError` to keep the dialog open with the cause."""

    def __init__(
        self,
        context: Context,
        title: str,
        take: Callable[[str], object],
        caption: str = "Name",
        action: str = "Create",
    ) -> None:
        super().__init__(context, title)
        self._take = take
        self.field = Field(caption, characters=36)
        self.field.setMaxLength(40)
        self.field.submitted.connect(self._submit)
        self.problem = Label(tone="bad", wrap=True)
        buttons = row(
            None, Button("Cancel", self.close), Button(action, self._submit, look="solid")
        )
        self.fill(column(captioned(caption, self.field), self.problem, buttons))
        self.field.setFocus()

    def _submit(self) -> None:
        try:
            if self.field.blank:
                raise PlainError(f"{self.field.name} is blank")
            self._take(self.field.text().strip())
        except PlainError as error:
            self.problem.say(str(error))
            if isinstance(error, Refused):
                self.context.refuse(error.refusal, self.windowTitle())
        else:
            self.close()


class ConfirmDialog(Dialog):
    """Enter does nothing here, so the key that opened it cannot also confirm it."""

    def __init__(self, context: Context, command: Command, words: str, doubts: list[str]) -> None:
        super().__init__(context, "Check before sending")

        def send() -> None:
            context.send_once(command, words)
            self.close()

        self.confirm = GuardedButton(
            context, "Confirm", send, lambda: context.vet(command), "warning", "solid"
        )
        more = [f"and {len(doubts) - _MOST_DOUBTS} more"] if doubts[_MOST_DOUBTS:] else []
        listed = "\n".join([*doubts[:_MOST_DOUBTS], *more])
        self.question = question = Label(listed, tone="warning", wrap=True)
        buttons = row(None, Button("Cancel", self.close), self.confirm)
        self.fill(column(Label(words, "strong", wrap=True), question, buttons))
        self.setMinimumWidth(380)
        self.setFocus()


def send_vetted(context: Context, command: Command, words: str, doubts: Sequence[str] = ()) -> None:
    """For a control without a ticket: the trader's own limits may ask for a second look."""
    if doubts := [*doubts, *context.vet(command)]:
        ConfirmDialog(context, command, words, doubts).show()
    else:
        context.send_once(command, words)
