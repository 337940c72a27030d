"""Everything that waits for me, most urgent first."""

from functools import partial

from terminal.protocol.refusals import Reason, Refused
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.feature import Answer, Waiting
from ui.kit.gate import allow
from ui.shell.alerts import by_urgency, open_waiting

_MOST_ANSWERS = 3


class InboxPage(GridPage[Waiting]):
    def __init__(self, context: Context) -> None:
        columns: list[Column[Waiting]] = [
            col.countdown("Left", lambda item: item.deadline, context.session.now),
            Column("What", 12, lambda item: item.kind, bold=True),
            Column("Terms", 30, lambda item: item.words, grows=True),
        ]
        rows = ComputedRows(lambda: {i.key: i for i in by_urgency(context.waiting.values())})
        empty = "Nothing is waiting for you. Requests that need an answer appear here."
        self.answers = [
            GuardedButton(context, "Answer", partial(self._give, at), partial(self._check, at))
            for at in range(_MOST_ANSWERS)
        ]
        self.open_button = Button("Open", lambda: self._open(self.grid.current))
        grid = Grid(context, "inbox", columns, rows, empty)
        super().__init__(context, grid, self.open_button, *self.answers)
        grid.opened.connect(self._open)

    def refresh(self) -> None:
        super().refresh()
        item = self.grid.current
        allow(self.open_button, item is not None, "Select a row first")
        for at, button in enumerate(self.answers):
            answer = self._answer(at)
            button.setVisible(answer is not None)
            if answer:
                button.say(answer.title, answer.tone)
                button.setAccessibleName(answer.title)

    def _answer(self, at: int) -> Answer | None:
        """To the terms on screen, which the venue refuses if they have just changed."""
        item = self.grid.on_screen(self.grid.current_key or "")
        return item.answers[at] if item and at < len(item.answers) else None

    def _check(self, at: int) -> None:
        if (answer := self._answer(at)) is None:
            raise Refused(Reason.STATE, "It is no longer waiting")
        if answer.check:
            answer.check()

    def _give(self, at: int) -> None:
        if answer := self._answer(at):
            answer.run()

    def _open(self, item: Waiting | None) -> None:
        if item:
            open_waiting(self.context, item)
