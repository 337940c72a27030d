"""Checks an answer against the script, or against the market as it lately stood."""

import re
from collections import deque
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.training.script import Step
from terminal.protocol.words import MILLION, millions
from terminal.rules.training.formulas import FormulaError, in_words, value_of, words_for
from terminal.training.screen import Screen

TRIES = 3
_MEMORY = timedelta(seconds=30)
"""A price may move between being read and being typed."""
_FIGURE = re.compile(r"([-+]?(?:\d{1,15}(?:\.\d{0,9})?|\.\d{1,9}))(m|mm|mn|k|c|cents?|%|)")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([,._'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EXAMPLES = {"price": "99.54", "millions": "2.5", "cents": "3", "percent": "3.125", "number": "5"}
_SUFFIXES = {"millions": ("m", "mm", "mn", "k"), "cents": ("c", "cent", "cents"), "percent": ("%",)}


class Question:
    def __init__(self, step: Step, screen: Screen, random: Random) -> None:
        self._step, self._screen = step, screen
        self._figures: deque[tuple[datetime, Decimal]] = deque()
        self._chosen = in_words(step.answer, screen) if step.choices else ""
        choices = [in_words(choice, screen) for choice in step.choices]
        self.choices = tuple(random.sample(choices, len(choices)))
        self.wrong = 0
        self.look()

    @property
    def answer(self) -> str:
        """As a trainee would give it now."""
        if not self._figures:
            return self._chosen
        figure = self._figures[-1][1]
        return millions(int(figure)) if self._step.unit == "millions" else words_for(figure)

    def look(self) -> None:
        now = self._screen.ledger.now
        try:
            figure = None if self.choices else value_of(self._step.answer, self._screen)
        except FormulaError:
            return
        if isinstance(figure, int | Decimal):
            self._figures.append((now, Decimal(figure)))
            while self._figures[0][0] < now - _MEMORY:
                self._figures.popleft()

    def is_right(self, answer: str) -> bool:
        """Refuses what is no answer at all, so that a slip of the hand costs nothing."""
        if self.choices:
            if answer not in self.choices:
                raise Refused(Reason.MALFORMED, "Pick one of the choices", field="answer")
            return answer == self._chosen
        typed = self._read(answer)
        self.look()
        if not self._figures:
            raise Refused(Reason.STATE, "The market shows no such figure now: wait, or skip")
        within = Decimal(str(self._step.within))
        return any(abs(each - figure) <= within for each in typed for _, figure in self._figures)

    def _read(self, answer: str) -> list[Decimal]:
        """`9,722` may have a decimal comma or a thousands one, and is given the benefit of both."""
        unit, text = self._step.unit, "".join(answer.lower().replace("−", "-").split()).strip("€")
        readings = [text.replace(",", ".")]
        if grouped := _GROUPED.fullmatch(text):
            readings.append(text.replace(grouped[1], "").replace(",", "."))
        figures = [
            _scaled(Decimal(found[1]), found[2], unit)
            for found in map(_FIGURE.fullmatch, readings)
            if found and found[2] in ("", *_SUFFIXES.get(unit, ()))
        ]
        if not figures:
            cause = f"Type a figure, like {_EXAMPLES[unit]}"
            raise Refused(Reason.MALFORMED, cause, field="answer")
        return figures


def _scaled(figure: Decimal, suffix: str, unit: str) -> Decimal:
    """A size may also be typed in full."""
    if unit != "millions" or (not suffix and figure >= MILLION // 10):
        return figure
    return figure * (1000 if suffix == "k" else MILLION)
