"""The present step: its task, its question, its hints, and a ring round its control."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from terminal.client.sent import Progress, Sent
from terminal.protocol.base import Command
from terminal.protocol.training.drill import (
    AnswerQuestion,
    NextStep,
    SkipStep,
    StepKind,
    StepState,
    StepStatus,
    TakeHint,
)
from ui.grid.grid import Grid
from ui.help.pointer import Pointer, find_control, named
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.gate import allow
from ui.kit.page import Page
from ui.kit.widgets import Label, column, row
from ui.shell.window import window_of
from ui.training.parts import LongButton, Stack

_LONGEST_ANSWER = 40
_TICKS_TO_BUILD_A_PAGE = 3


class Asker:
    """Sends to the drill without a word in the status line, which belongs to the trading."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._sent: Sent | None = None
        self._asked: Command | None = None

    def send(self, command: Command) -> None:
        """The same again while it is on its way would cost a second try, or a second hint."""
        sent = self._sent
        if not (sent and sent.progress is Progress.PENDING and command == self._asked):
            self._asked = command
            self._sent = self._context.session.send(command)

    def forget(self) -> None:
        self._sent = None

    @property
    def trouble(self) -> str:
        if self._sent and self._sent.progress is Progress.UNKNOWN:
            return "That did not reach the venue. Try again once the connection is back."
        return self._sent.refusal.message if self._sent and self._sent.refusal else ""


class StepView(QWidget):
    def __init__(self, context: Context, asker: Asker) -> None:
        super().__init__()
        self.context, self._asker = context, asker
        self.step: StepState | None = None
        self.pointer = Pointer()
        self._page: Page | None = None
        self._claims = 0
        self.task = Label(look="task", wrap=True)
        self.task.setAccessibleName("Task")
        self.task.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.choices, self.hints = Stack(4), Stack(4)
        self.choice_buttons: list[LongButton] = []
        self.answer = Field("Your answer")
        self.answer.setMaxLength(_LONGEST_ANSWER)
        self.answer.submitted.connect(self._answer_typed)
        self.give = Button("Answer", self._answer_typed, look="solid")
        self.next = Button("Next", partial(self._send, NextStep), look="solid")
        self.feedback = Label(look="prose", tone="warning", wrap=True)
        self.show_me = Button("Show me", self._show_me)
        self.hint = Button("Hint", partial(self._send, TakeHint))
        self.skip = Button("Skip", partial(self._send, SkipStep), look="flat")
        self.skip.setToolTip("Give up this step, and its marks")
        self._typed = QWidget()
        self._typed.setLayout(row(self.answer, self.give))
        tools = row(self.next, self.show_me, self.hint, None, self.skip)
        self.setLayout(
            column(self.task, self.choices, self._typed, self.feedback, self.hints, tools, gap=8)
        )

    def follow(self, step: StepState | None) -> None:
        old, self.step = self.step, step
        if step and step != old:
            self._show(step)
        if (step and (step.id, step.status)) != (old and (old.id, old.status)):
            self._asker.forget()
            self.answer.clear()
            self._claims = 0
            if step and step.status is StepStatus.OPEN:
                self._enter(step, interrupts=old is None or old.kind is StepKind.WATCH)
            else:
                self._point()
        if self._claims:
            # A page may take the focus as it is first shown.
            self._claims -= 1
            if not self.isAncestorOf(self.window().focusWidget()):
                self.take_focus()
        if step:
            self.feedback.say(self._asker.trouble or step.feedback)
            self.feedback.setVisible(bool(self.feedback.text()))
            self._find_late_control(step)
        self.pointer.follow()

    def take_focus(self) -> None:
        """Never on a choice, where an Enter meant for a ticket would answer."""
        first = (each for each in (self.answer, self.next, self.show_me) if each.isVisible())
        (self.task if self.choices.isVisible() else next(first, self.task)).setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and self.choice_buttons:
            self.choice_buttons[0].setFocus()
        else:
            super().keyPressEvent(event)

    def _show(self, step: StepState) -> None:
        is_open = step.status is StepStatus.OPEN
        asks = is_open and step.kind is StepKind.QUESTION
        self.task.say(step.task if is_open else "Waiting for the clock, or for the class…")
        self.task.setAccessibleDescription(self.task.text())
        self._offer(step, choices := step.choices if asks else ())
        self.hints.show_for(
            step.hints, lambda: [Label(f"Hint: {h}", tone="accent", wrap=True) for h in step.hints]
        )
        self._typed.setVisible(asks and not choices)
        self.answer.setPlaceholderText(step.unit.capitalize())
        self.next.setVisible(is_open and step.kind is StepKind.READ)
        self.show_me.setVisible(is_open and bool(step.page or step.control or step.isin))
        self.hint.setVisible(is_open and bool(step.hints or step.hints_left))
        allow(self.hint, step.hints_left > 0, "This step has no more hints")
        self.skip.setVisible(is_open and step.kind is not StepKind.READ)

    def _offer(self, step: StepState, choices: tuple[str, ...]) -> None:
        def build() -> list[LongButton]:
            self.choice_buttons = [
                LongButton(each, partial(self._answer, each)) for each in choices
            ]
            return self.choice_buttons

        self.choices.show_for((step.id, choices), build)
        for before, after in pairwise((self.task, *self.choice_buttons)):
            QWidget.setTabOrder(before, after)

    def _enter(self, step: StepState, interrupts: bool) -> None:
        """A step that `interrupts` must not change a ticket's bond under the trainee's fingers."""
        focus = self.window().focusWidget()
        typing = interrupts and isinstance(focus, Field) and focus is not self.answer
        asks = step.kind in (StepKind.READ, StepKind.QUESTION)
        if asks or not typing:
            self._select_bond(step)
        self._point()
        if asks:
            # A figure meant for a question must not be typed into a ticket, and sent.
            self.take_focus()
            self._claims = _TICKS_TO_BUILD_A_PAGE
        elif not typing:
            # The task names keys that work on a row. A ticket would send on a stray Enter.
            if self._page and self._page.findChild(Grid):
                self._page.take_focus()
            else:
                window_of(self.context).focus_home()

    def _select_bond(self, step: StepState) -> None:
        if step.isin:
            self.context.select(step.market, step.isin, sought=True)

    def _point(self) -> None:
        step, context = self.step, self.context
        target = self._page = None
        if step and step.status is StepStatus.OPEN:
            target = find_control(context, step.page, step.control)
            self._page = context.shell.show_page(step.page) if target and step.page else None
        self.pointer.point_at(target)

    def _find_late_control(self, step: StepState) -> None:
        """Some come only with the thing that they act on, as Accept does with a quote."""
        if step.control and self._page is not None and self._page is self.pointer.target:
            self.pointer.point_at(named(self._page, step.control) or self._page)

    def _show_me(self) -> None:
        if step := self.step:
            self._select_bond(step)
        self._point()
        target = self.pointer.target
        if step and step.kind is StepKind.QUESTION:
            self.take_focus()
        elif target is not None and step and step.page and step.kind is StepKind.ACT:
            target.window().activateWindow()
            if isinstance(target, Field):
                target.take_focus()
            else:
                self.context.shell.show_page(step.page).take_focus()

    def _send(self, kind: type[NextStep | SkipStep | TakeHint]) -> None:
        if self.step:
            self._asker.send(kind(self.step.id))

    def _answer(self, text: str) -> None:
        if self.step:
            self._asker.send(AnswerQuestion(self.step.id, text))

    def _answer_typed(self) -> None:
        if not self.answer.blank:
            self._answer(self.answer.text().strip())
            self.answer.selectAll()
