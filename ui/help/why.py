"""Why? The rule behind each recent refusal, and behind each control that is disabled now."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from terminal.client.help.rules import rule_behind, source_words
from terminal.protocol.directory import Listing
from terminal.protocol.words import countdown_words
from ui.help.glossary import open_glossary
from ui.help.reader import index_list, side_by_side
from ui.kit.buttons import Button, verb_refusal
from ui.kit.context import Context
from ui.kit.gate import Gate, Hurdle
from ui.kit.page import Dialog, Page
from ui.kit.widgets import Label, column, row

_MOST_TERMS = 3
_NOTHING = "Nothing has been refused, and nothing on screen is disabled."


def disabled_now(context: Context) -> Iterator[Hurdle]:
    """Controls on screen, those beside the keyboard first, and then the menus' commands."""
    here: QWidget | None = QApplication.focusWidget()
    while here is not None and not isinstance(here, Page | Dialog):
        here = here.parentWidget()
    gates = context.shell.window().findChildren(Gate)
    seen = [gate for gate in gates if not gate.control.visibleRegion().isEmpty()]
    seen.sort(key=lambda gate: not (here and here.isAncestorOf(gate.control)))
    yield from (gate.hurdle for gate in seen if gate.hurdle)
    for verb in context.verbs:
        subject = context.listing if verb.subject is Listing else None
        if (verb.subject is None or subject) and (refusal := verb_refusal(context, verb, subject)):
            yield Hurdle(verb.title, refusal)


class Why(Dialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Why?")
        # A click on a grey button must not take the keyboard out of a half-typed ticket.
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self._hurdles: list[Hurdle] = []
        self.index = index_list("Refused or disabled", 220)
        self.rule = Label(look="heading", wrap=True)
        self.cause = Label(tone="warning", wrap=True)
        self.why, self.remedy = Label(look="prose", wrap=True), Label(look="prose", wrap=True)
        self.source = Label(tone="muted", wrap=True)
        self._remedy_caption = Label("What you can do", "caption")
        self.terms = [Button("", partial(self._define, at)) for at in range(_MOST_TERMS)]
        text = (self.rule, self.cause, self.why, self._remedy_caption, self.remedy, self.source)
        foot = row(*self.terms, None, Button("Close", self.close))
        self.fill(column(side_by_side(self.index, text), foot))
        self.index.currentRowChanged.connect(self._read)

    @property
    def hurdle(self) -> Hurdle | None:
        at = self.index.currentRow()
        return self._hurdles[at] if 0 <= at < len(self._hurdles) else None

    def explain(self, hurdles: Sequence[Hurdle]) -> None:
        self.index.clear()
        self._hurdles = list(dict.fromkeys(hurdles))
        self.index.addItems([hurdle.what or hurdle.refusal.message for hurdle in self._hurdles])
        self.index.setCurrentRow(0)
        self.index.setVisible(several := len(self._hurdles) > 1)
        self._read()
        self.resize(760 if several else 520, 400)
        self.show()

    def refresh(self) -> None:
        if hurdle := self.hurdle:
            until, words = hurdle.refusal.until, hurdle.refusal.message
            left = (until - self.context.session.now()).total_seconds() if until else 0
            self.cause.say(f"{words} ({countdown_words(left)} to go)" if left > 0 else words)

    def _read(self) -> None:
        hurdle = self.hurdle
        rule = rule_behind(hurdle.refusal) if hurdle else None
        self.rule.say(rule.title if rule else "All clear")
        self.why.say(rule.why if rule else _NOTHING)
        self.remedy.say(rule.remedy if rule else "")
        self.source.say(source_words(hurdle.refusal) if hurdle else "")
        for label in (self.cause, self._remedy_caption):
            label.setVisible(rule is not None)
        names = rule.terms if rule else ()
        for at, button in enumerate(self.terms):
            button.setVisible(at < len(names))
            if at < len(names):
                button.say(names[at])
                button.setAccessibleName(f"Glossary: {names[at]}")
        self.refresh()

    def _define(self, at: int) -> None:
        if hurdle := self.hurdle:
            open_glossary(self.context, rule_behind(hurdle.refusal).terms[at])
