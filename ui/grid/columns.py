"""Columns are declared as data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Generic, NamedTuple, TypeVar

from terminal.protocol.base import Side
from terminal.protocol.words import (
    MILLION,
    ROME,
    clock_words,
    countdown_words,
    date_words,
    day_words,
    millions,
)
from ui.kit.context import Context
from ui.kit.theme import side_tone

T = TypeVar("T")


class Cell(NamedTuple):
    value: Any
    text: str
    tone: str
    marked: bool
    bar: float
    flag: str


@dataclass(frozen=True)
class Column(Generic[T]):
    """`value` sorts and exports, and `None` is a blank. `width` is in digits.

    A `live` column changes with the market, so filters skip it; `flash` also shows each change.
    `mark` flags the trader's own price. `bar` is a share of the cell, drawn from the right if it
    is negative. `flag` is a warning word stamped on the cell. A column that `grows` takes the
    spare width. Where width is short, `spare` columns give way, the lowest number first.
    """

    title: str
    width: float
    value: Callable[[T], Any]
    show: Callable[[Any], str] = str
    tone: str | Callable[[T], str] = "text"
    right: bool = False
    bold: bool = False
    live: bool = False
    flash: bool = False
    counts_down: bool = False
    grows: bool = False
    hidden: bool = False
    mark: Callable[[T], bool] | None = None
    bar: Callable[[T], float] | None = None
    flag: Callable[[T], str] | None = None
    spare: int = 0
    help: str = ""

    def text(self, row: T) -> str:
        value = self.value(row)
        return "" if value is None else self.show(value)

    def cell(self, row: T) -> Cell:
        value = self.value(row)
        if value is None:
            return _BLANK
        return Cell(
            value,
            self.show(value),
            self.tone if isinstance(self.tone, str) else self.tone(row),
            self.mark is not None and self.mark(row),
            self.bar(row) if self.bar else 0.0,
            self.flag(row) if self.flag else "",
        )


_BLANK = Cell(None, "", "text", False, 0.0, "")


class Worded(NamedTuple):
    """A value that shows as words, such as `up to 25m`, and sorts by the figure in them."""

    figure: float
    words: str

    def __str__(self) -> str:
        return self.words


def number(title: str, value: Callable[[T], Any], decimals: int = 0, **more: Any) -> Column[T]:
    """A figure with fixed decimals. `signed=True` shows a plus."""
    style = f"{'+' if more.pop('signed', False) else ''}z,.{decimals}f"
    more.setdefault("show", lambda figure: format(figure, style).replace("-", "−"))
    return Column(title, more.pop("width", 6), value, right=True, **more)


def price(title: str, value: Callable[[T], Decimal | None], **more: Any) -> Column[T]:
    """With the decimals of its tick, and padded so that decimal points line up."""
    return number(title, value, show=_price_text, **{"width": 7, **more})


def percent(title: str, value: Callable[[T], float | None], **more: Any) -> Column[T]:
    return number(title, value, 3, **{"width": 5.5, "tone": "muted", **more})


def size(title: str, nominal: Callable[[T], int | None], **more: Any) -> Column[T]:
    """In millions, on screen and in exports."""

    def value(row: T) -> Decimal | None:
        amount = nominal(row)
        return None if amount is None else Decimal(amount) / MILLION

    return number(title, value, show=_size_text, **{"help": "Millions of nominal", **more})


def money(title: str, value: Callable[[T], Decimal | None], **more: Any) -> Column[T]:
    return number(title, value, 2, **{"width": 13, **more})


def clock(title: str, value: Callable[[T], datetime | None], **more: Any) -> Column[T]:
    return Column(title, 7.5, value, clock_words, **{"tone": "muted", **more})


def moment(title: str, value: Callable[[T], datetime], now: Callable[[], datetime]) -> Column[T]:
    """The time today, and the date for an earlier day. Exports have both."""

    def show(at: datetime) -> str:
        local = at.astimezone(ROME).date()
        return clock_words(at) if local == now().astimezone(ROME).date() else day_words(local)

    return Column(title, 7.5, value, show, "muted")


def day(title: str, value: Callable[[T], date | None], **more: Any) -> Column[T]:
    return Column(title, 10.5, value, date_words, right=True, **{"tone": "muted", **more})


def countdown(
    title: str, deadline: Callable[[T], datetime | None], now: Callable[[], datetime], **more: Any
) -> Column[T]:
    """Time left, in venue time. It turns red for the last ten seconds."""

    def left(row: T) -> float | None:
        return None if (at := deadline(row)) is None else (at - now()).total_seconds()

    def tone(row: T) -> str:
        return "bad" if (left(row) or 0) <= 10 else "warning"

    look = {"width": 5, "tone": tone, "bold": True, **more}
    return number(title, left, show=countdown_words, live=True, counts_down=True, **look)


def side(value: Callable[[T], Side | None], title: str = "Side") -> Column[T]:
    def tone(row: T) -> str:
        return side_tone(value(row) or Side.BUY)

    return Column(title, 4.5, value, str.upper, tone, bold=True)


def with_extras(context: Context, grid: str, columns: Sequence[Column[T]]) -> list[Column[T]]:
    result = list(columns)
    for extra in context.extra_columns:
        if extra.grid == grid:
            titles = [column.title for column in result]
            result.insert(titles.index(extra.after) + 1, extra.build(context))
    return result


def _price_text(value: Decimal) -> str:
    text = f"{value:f}"
    return text + "\u2007" * (3 - len(text.partition(".")[2]))


def _size_text(value: Decimal) -> str:
    text = f"{value:,.1f}" if value * 10 % 1 == 0 else millions(int(value * MILLION))
    return text.replace("-", "−")
