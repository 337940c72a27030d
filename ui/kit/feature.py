"""What a way of trading adds to the window: pages, workspaces, verbs and things that wait."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

from terminal.protocol.base import Command
from terminal.protocol.directory import Participant

if TYPE_CHECKING:
    from ui.grid.columns import Column
    from ui.kit.context import Context
    from ui.kit.gate import Hurdle
    from ui.kit.page import Page


def everyone(_: Participant) -> bool:
    return True


@dataclass(frozen=True)
class PageSpec:
    """It opens as a tab `beside` the first of those pages; if `pinned`, it is there at once.

    A page with `charts` stays empty for a moment at start-up, until their library has loaded.
    """

    name: str
    title: str
    build: Callable[[Context], Page]
    shown_to: Callable[[Participant], bool] = everyone
    beside: tuple[str, ...] = ("trades",)
    pinned: bool = False
    charts: bool = False


@dataclass(frozen=True)
class Split:
    """Parts side by side or stacked, each with its share. A tuple of names is a set of tabs."""

    direction: Literal["across", "down"]
    parts: tuple[tuple[int, Layout], ...]


Layout = Split | tuple[str, ...]


def across(*parts: tuple[int, Layout]) -> Split:
    return Split("across", parts)


def down(*parts: tuple[int, Layout]) -> Split:
    return Split("down", parts)


@dataclass(frozen=True)
class WorkspaceSpec:
    """A firm opens on the lowest `rank` of the workspaces shown to it."""

    name: str
    title: str
    layout: Layout
    shown_to: Callable[[Participant], bool] = everyone
    rank: int = 50
    compact: Layout | None = None
    """The same pages, for a screen under 900 pixels high."""


@dataclass(frozen=True)
class Verb:
    """Something to do, offered in the palette and in the menu of every row with its `subject`.

    `run`, `check` and `caption` take the context and the subject, which is `None` for a verb
    without one. `check` raises `Refused` to disable it. `shortcut` works across the window, and
    `key` inside a grid. `button_on` names the pages whose toolbar carries it.
    """

    title: str
    run: Callable[[Context, Any], object]
    subject: type | None = None
    check: Callable[[Context, Any], object] | None = None
    shortcut: str = ""
    key: str = ""
    button_on: tuple[str, ...] = ()
    caption: Callable[[Context, Any], str] | None = None
    shown_to: Callable[[Participant], bool] = everyone
    tone: str = ""
    menu: str = ""
    """The menu of the window that lists it."""


@dataclass(frozen=True)
class Answer:
    """A reply that the inbox can give at once. `check` raises `Refused` to disable it."""

    title: str
    run: Callable[[], object]
    check: Callable[[], object] | None = None
    tone: str = ""


@dataclass(frozen=True)
class Waiting:
    """Something that needs the trader. Opening it calls `reveal(key)` on its `page`."""

    key: str
    kind: str
    words: str
    deadline: datetime | None
    page: str
    answers: tuple[Answer, ...] = ()


class Service:
    """Work that goes on whichever pages are open. A seat has one of each."""

    def __init__(self, context: Context) -> None:
        self.context = context

    def tick(self) -> None:
        """Called before each paint."""

    def waiting(self) -> Iterable[Waiting]:
        return ()

    def vet(self, command: Command) -> Iterable[str]:
        """The trader's own checks: doubts need a second confirmation, and `Refused` blocks."""
        return ()

    def pull(self) -> None:
        """The trader pressed Pull all: stop anything that quotes by itself."""

    def explain(self, hurdle: Hurdle | None = None) -> None:
        """The trader asked why: about one thing, or else about whatever is in the way."""


@dataclass(frozen=True)
class ExtraColumn:
    """A column that one feature adds to another's grid, `after` the column with that title."""

    grid: str
    after: str
    build: Callable[[Context], Column[Any]]


@dataclass(frozen=True)
class Feature:
    pages: tuple[PageSpec, ...] = ()
    workspaces: tuple[WorkspaceSpec, ...] = ()
    verbs: tuple[Verb, ...] = ()
    services: tuple[type[Service], ...] = ()
    columns: tuple[ExtraColumn, ...] = ()
