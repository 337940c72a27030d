"""Buttons that act once, and that know whether the rules allow them."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QButtonGroup, QPushButton, QWidget

from terminal.protocol.refusals import Reason, Refusal
from terminal.rules.permissions import refusal_of
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.gate import Gate
from ui.kit.widgets import literal, restyle, row, tooltip

T = TypeVar("T")


class Button(QPushButton):
    """`look` is flat or solid. A double click or a held key presses it once."""

    def __init__(
        self, text: str, run: Callable[[], object] | None = None, tone: str = "", look: str = ""
    ) -> None:
        super().__init__(literal(text))
        self.setAccessibleName(text)
        self.setProperty("tone", tone)
        self.setProperty("look", look)
        self.setAutoDefault(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._run = run
        self.clicked.connect(self.act)

    def act(self) -> None:
        if self._run:
            self._run()

    def say(self, text: str, tone: str | None = None) -> None:
        if literal(text) != self.text():
            self.setText(literal(text))
        if tone is not None:
            restyle(self, "tone", tone)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self.click()


class GuardedButton(Button):
    """Enabled while the feed is live and `check` does not raise `Refused`; else it says why.

    Its page or dialog keeps it current.
    """

    def __init__(
        self,
        context: Context,
        text: str,
        run: Callable[[], object],
        check: Callable[[], object] | None = None,
        tone: str = "",
        look: str = "",
    ) -> None:
        super().__init__(text, run, tone, look)
        self.context = context
        self.check = check or (lambda: None)
        self.refusal: Refusal | None = None
        self.gate = Gate(self)
        self.hint = ""
        """The tooltip while it is enabled."""
        self.polled = True
        """Off where its owner has the answer already, and calls `show_refusal`."""

    def ask(self) -> Refusal | None:
        return self.context.refusal(self.check)

    def refresh(self) -> None:
        self.show_refusal(self.ask())

    def show_refusal(self, refusal: Refusal | None) -> None:
        self.refusal = refusal
        self.gate.set(refusal)
        if refusal is None and self.hint != self.accessibleDescription():
            self.setAccessibleDescription(self.hint)
            self.setToolTip(tooltip(self.hint))

    def act(self) -> None:
        self.refresh()
        if self.refusal:
            self.context.refuse(self.refusal, self.accessibleName())
        else:
            super().act()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not (self.context.just_uncovered and event.spontaneous()):
            super().mousePressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()


def verb_refusal(context: Context, verb: Verb, subject: object) -> Refusal | None:
    if verb.subject is not None and not isinstance(subject, verb.subject):
        return Refusal(Reason.STATE, "Select a row first")
    check = verb.check
    return refusal_of(lambda: check(context, subject)) if check else None


def verb_caption(context: Context, verb: Verb, subject: object) -> str:
    fits = verb.subject is None or isinstance(subject, verb.subject)
    return verb.caption(context, subject) if verb.caption and fits else verb.title


def perform(context: Context, verb: Verb, subject: object) -> None:
    if refusal := verb_refusal(context, verb, subject):
        context.refuse(refusal, verb.title)
    else:
        verb.run(context, subject)


class VerbButton(GuardedButton):
    def __init__(self, context: Context, verb: Verb, subject: Callable[[], object]) -> None:
        self._verb, self._subject = verb, subject if verb.subject else lambda: None
        super().__init__(
            context, verb.title, lambda: verb.run(context, self._subject()), tone=verb.tone
        )
        self.hint = verb.shortcut or verb.key

    def ask(self) -> Refusal | None:
        return verb_refusal(self.context, self._verb, self._subject())

    def refresh(self) -> None:
        super().refresh()
        self.say(verb_caption(self.context, self._verb, self._subject()))


def verb_buttons(context: Context, page: str, subject: Callable[[], object]) -> list[VerbButton]:
    return [VerbButton(context, verb, subject) for verb in context.verbs if page in verb.button_on]


class Choice(QWidget, Generic[T]):
    """A few options side by side, one of them on. `chosen` fires only for the trader's own act."""

    chosen = Signal()

    def __init__(
        self, name: str, options: Mapping[T, str], tones: Mapping[T, str] | None = None
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._group = QButtonGroup(self)
        self.buttons = {
            value: Button(text, self._clicked, (tones or {}).get(value, ""))
            for value, text in options.items()
        }
        for button in self.buttons.values():
            button.setCheckable(True)
            self._group.addButton(button)
        self.setLayout(row(*self.buttons.values(), gap=2))
        self.choose(next(iter(options)))

    @property
    def value(self) -> T:
        return next(value for value, button in self.buttons.items() if button.isChecked())

    def choose(self, value: T) -> None:
        self.buttons[value].setChecked(True)
        self._last = value

    def _clicked(self) -> None:
        if self.value != self._last:
            self._last = self.value
            self.chosen.emit()
