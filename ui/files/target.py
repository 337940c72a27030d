"""Where an import goes."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from terminal.client.sent import Sent
from terminal.files.reading import Subject
from ui.grid.columns import Column
from ui.kit.context import Context

T = TypeVar("T")


class Target(Generic[T]):
    """`name` is the one in its verb, and `noun` counts its rows.

    `hint` says what a file needs, and `effect` what importing it will do.
    """

    name: str
    title: str
    noun: str
    hint: str
    effect: str
    subject: type[Subject[T]]

    def __init__(self, context: Context) -> None:
        self.context = context

    def columns(self) -> Sequence[Column[T]]:
        """For the preview."""
        raise NotImplementedError

    def check(self) -> None:
        """Raises `Refused` if this seat may not import it."""

    def apply(self, values: list[T], source: str) -> Sent | None:
        """Takes all or nothing. It returns the command, if the venue has yet to agree."""
        raise NotImplementedError

    def bond_columns(self, isin: Callable[[T], str]) -> list[Column[T]]:
        return [
            Column("Bond", 16, lambda row: self.context.bond_name(isin(row))),
            Column("ISIN", 13.5, isin, tone="muted"),
        ]
