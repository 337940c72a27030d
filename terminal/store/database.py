"""What a store offers. SQLite and PostgreSQL hold the same tables, and answer the same queries."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol

import msgspec

from terminal.protocol.errors import PlainError

JOURNAL_VERSION = 2
LOGINS_VERSION = 1

Row = tuple[Any, ...]


class StoreError(PlainError):
    pass


class Unavailable(StoreError):
    """The database cannot be used just now. What was being written may or may not have been."""


class Damage(Exception):
    """Found by our own checks, where the database sees nothing wrong."""


DAMAGE = (Damage, msgspec.DecodeError, UnicodeError)


class FactRow(NamedTuple):
    day: str
    type: str
    key: str
    body: bytes
    crc: int
    lasting: bool
    parties: tuple[str, ...]


class CommandRow(NamedTuple):
    """`body` is the result."""

    firm: str
    user: str
    id: str
    at: str
    command: bytes
    body: bytes
    crc: int


class ClockRow(NamedTuple):
    """`at` is the time of the commit. Nobody has been shown a practice clock later than `shown`.

    `practised` is the last trading day on which anything was simulated, if there was one.
    """

    at: str
    shown: str
    day: str
    practised: str


class Connection(Protocol):
    """Queries mark their values with `?`."""

    def rows(self, query: str, *values: object) -> list[Row]: ...

    def stream(self, query: str, *values: object) -> Iterator[Row]:
        """For more rows than should be held at once. Only within `Store.reading`."""

    def change(self, query: str, *values: object) -> int:
        """Returns how many rows it changed."""

    def load(self, table: str, columns: str, rows: Iterable[Row]) -> None: ...

    def transaction(self, subject: str) -> AbstractContextManager[None]:
        """One writer at a time. A failure says that `subject` cannot be written."""

    def explaining(self) -> AbstractContextManager[None]:
        """Turns a failure to read, or `Damage`, into a `StoreError`."""

    def check_structure(self) -> None: ...

    def size(self) -> int:
        """In bytes."""


class Writer(Protocol):
    @property
    def db(self) -> Connection: ...

    def append(self, facts: list[FactRow], commands: list[CommandRow], clock: ClockRow) -> None:
        """All of it becomes durable, or none."""

    def confirm(self) -> None:
        """Raises unless this is still the only writer."""


class Store(Protocol):
    """As text it is a name that is fit for a log."""

    @property
    def address(self) -> str:
        """What another process needs to read it. It may hold a password."""

    def reading(self) -> AbstractContextManager[Connection | None]:
        """The journal as of one moment, beside any writer, or `None` if there is none yet."""

    def writing(self, inspect: Callable[[Connection], None]) -> AbstractContextManager[Writer]:
        """Shuts other writers out. If there is a journal, `inspect` first reads or refuses it."""

    def logins(self) -> AbstractContextManager[Connection]: ...


def check_version(name: object, found: int, known: int) -> None:
    if found != known:
        which, advice = (
            ("a newer", "Upgrade to open it")
            if found > known
            else ("an earlier", "Open it with that version, or start afresh elsewhere")
        )
        raise StoreError(
            f"{name} was written by {which} version of Bestpage (format {found}; this one reads"
            f" {known}), and has been left as it is. {advice}"
        )
