"""A market as the public sees it, live or 15 minutes late (EBM 6.4, BV 6.1)."""

from collections.abc import Callable
from typing import Any

from shiboken6 import isValid

from terminal.protocol.book import Level
from terminal.protocol.errors import PlainError
from terminal.protocol.publication.feed import LEVELS, PublicBook, PublicContract
from terminal.protocol.refusals import Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.words import clock_words
from terminal.rules.repo.contracts import find_contract
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Choice
from ui.kit.context import Context
from ui.kit.fields import Picker

_POLL_SECONDS = 1
_NO_TRADES = 10**12
"""A moment still to come: the page needs only each bond's last trade."""
_AVERAGE = "BondVision: the simple average of quotes and orders too large to be shown singly"
_ASKING, _NOTHING = "Asking the venue…", "The public sees no price or trade here."
_RATES = "Rates in percent a year: a bid gives cash. "

Book = PublicBook | PublicContract


class PublicFeedPage(GridPage[Book]):
    def __init__(self, context: Context) -> None:
        self._books: dict[str, Book] = {}
        self._status = ("", "muted")
        self._due: float | None = 0.0
        """When to ask again, or `None` while an answer is awaited."""
        self.market = Picker("Market", {m.market: m.name for m in context.view.all(Rulebook)})
        self.delayed = Choice("Feed", {False: "Live", True: "15 min late"})
        rows = ComputedRows(lambda: self._books)
        grid = Grid(context, "public-feed", _columns(context), rows, _ASKING, ("Name", False))
        super().__init__(context, grid, before=(self.market, self.delayed))
        self.market.activated.connect(self._start_afresh)
        self.delayed.chosen.connect(self._start_afresh)

    def refresh(self) -> None:
        if self._due is not None and self.context.monotonic() >= self._due:
            self._due = None
            self.context.session.spawn(self._poll(self.market.value or "", self.delayed.value))
        self.summary.say(*self._status)
        if (empty := _NOTHING if self._status[0] else _ASKING) != self.grid.empty:
            self.grid.empty = empty
            self.grid.viewport().update()
        super().refresh()

    def _start_afresh(self) -> None:
        self._books, self._status = {}, ("", "muted")
        self._due = self._due and 0.0

    async def _poll(self, market: str, delayed: bool) -> None:
        try:
            seen = await self.context.session.public(market, delayed=delayed, since=_NO_TRADES)
            shown: list[Book] = [*seen.books, *seen.contracts]
            books = {book.key: book for book in shown}
            words = f"{_RATES if seen.contracts else ''}As at {clock_words(seen.as_of)}"
            status = (words, "warning" if delayed else "muted")
        except PlainError as error:
            books, status = {}, (str(error), "bad")
        self._due = 0.0
        if isValid(self) and (market, delayed) == (self.market.value, self.delayed.value):
            self._books, self._status = books, status
            self._due = self.context.monotonic() + _POLL_SECONDS


def _columns(context: Context) -> list[Column[Book]]:
    def name(book: Book) -> str:
        if isinstance(book, PublicBook):
            return context.bond_name(book.isin)
        try:
            return find_contract(context.view, book.market, book.contract).name
        except Refused:
            return book.last.name if book.last else book.contract.collateral

    def last(field: str) -> Callable[[Book], Any]:
        return lambda book: getattr(book.last, field, None)

    def average(side: str) -> Callable[[Book], Any]:
        return lambda book: getattr(book, f"average_{side}", None)

    def level(side: str, depth: int) -> list[Column[Book]]:
        def part(index: int) -> Callable[[Book], Any]:
            def value(book: Book) -> Any:
                levels: tuple[Level, ...] = getattr(book, f"{side}s")
                return levels[depth][index] if depth < len(levels) else None

            return value

        title = f"{side.capitalize()} {depth + 1}" if depth else side.capitalize()
        look: dict[str, Any] = {"live": True, "spare": depth and LEVELS - depth}
        return [
            col.price(title, part(0), tone=side, bold=not depth, **look),
            col.size(f"{title[0]}{depth + 1} size", part(1), width=6, tone="muted", **look),
        ]

    return [
        Column("Name", 20, name, grows=True),
        *(each for depth in reversed(range(LEVELS)) for each in reversed(level("bid", depth))),
        *(each for depth in range(LEVELS) for each in level("ask", depth)),
        col.price("Avg bid", average("bid"), live=True, help=_AVERAGE, width=8),
        col.price("Avg ask", average("ask"), live=True, help=_AVERAGE, width=8),
        col.price("Last", last("price"), live=True, bold=True),
        col.size("Last size", last("size"), live=True, width=7),
        col.moment("Traded", last("at"), context.session.now),
    ]
