"""What a file leaves open. Nothing is guessed without saying so and offering the choice."""

from collections.abc import Mapping
from typing import NamedTuple


class Question(NamedTuple):
    """`doubt` says what was seen. Without an `answer`, nothing can be imported."""

    name: str
    title: str
    doubt: str
    options: dict[str, str]
    answer: str | None


class Questions:
    def __init__(self, answers: Mapping[str, str]) -> None:
        self._answers = answers
        self.asked: dict[str, Question] = {}

    def ask(
        self, name: str, title: str, doubt: str, options: dict[str, str], evident: str | None = None
    ) -> str:
        """The user's answer, else the `evident` one, else the first, to preview with."""
        given = self._answers.get(name)
        answer = given if given in options else evident
        self.asked[name] = Question(name, title, doubt, options, answer)
        return answer or next(iter(options))

    def answered(self, name: str) -> bool:
        """An answer holds even where the file raises no doubt."""
        return name in self._answers
