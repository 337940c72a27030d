"""Sends in one step what has no ticket of its own, unless it needs a second look."""

from terminal.protocol.refusals import Refused
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.page import Dialog
from ui.kit.send_bar import Draft, SendBar
from ui.kit.widgets import column


class SecondLook(Dialog):
    def __init__(self, context: Context, draft: Draft) -> None:
        super().__init__(context, "Check before sending")
        self.bar = SendBar(context, self, "Send", lambda: draft, Button("Close", self.close))
        self.bar.setMinimumWidth(440)
        self.bar.done.connect(self.close)
        self.fill(column(self.bar))
        self.bar.button.act()

    def refresh(self) -> None:
        self.bar.refresh()


def send_checked(context: Context, draft: Draft) -> None:
    try:
        doubted = bool(draft.doubts or context.vet(draft.command))
    except Refused as refused:
        context.refuse(refused.refusal, draft.words, f"Not sent: {refused}")
        return
    if doubted:
        SecondLook(context, draft).show()
    else:
        context.send_once(draft.command, draft.words)
