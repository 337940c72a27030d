"""Signed figures, as the risk pages show them."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeVar

from PySide6.QtWidgets import QWidget

from terminal.protocol.words import MILLION, money_words
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.kit.widgets import Label, column, tooltip

T = TypeVar("T")
Figure = Decimal | float | None

BPV_HELP = "What a fall of 1 bp in yield would make"


def profit_tone(amount: Figure) -> str:
    return "muted" if not amount else "good" if amount > 0 else "bad"


def position_tone(amount: Figure) -> str:
    """Long has the bid's colour, and short the offer's."""
    return "muted" if not amount else "bid" if amount > 0 else "ask"


def signed(figure: Figure, decimals: int = 0) -> str:
    if figure is None:
        return "–"
    text = f"{figure:+z,.{decimals}f}".replace("-", "−")
    return text if text.strip("+0.") else text[1:]


def brief(amount: Figure, millions_from: int = 10 * MILLION) -> str:
    """Money for a narrow column."""
    if amount is not None and not -millions_from < amount < millions_from:
        return f"{signed(amount / MILLION, 2)}m"
    return signed(amount)


def signed_money(amount: Decimal, currency: str) -> str:
    """In whole units."""
    whole = Decimal(round(amount))
    return "+" * (whole > 0) + money_words(whole, currency).removesuffix(".00")


def signed_column(
    title: str,
    value: Callable[[T], Figure],
    shade: Callable[[Figure], str] = profit_tone,
    **more: Any,
) -> Column[T]:
    """Rounded on screen, and exact in an export."""
    look: dict[str, Any] = {
        "width": 8.5,
        "live": True,
        "show": brief,
        "tone": lambda row: shade(value(row)),
    }
    return col.number(title, value, **(look | more))


class Tile(QWidget):
    """A headline figure under its caption."""

    def __init__(self, caption: str, hint: str = "") -> None:
        super().__init__()
        self.caption, self.figure = Label(caption, "caption"), Label("–", "heading")
        self.setAccessibleName(caption)
        self.setToolTip(tooltip(hint))
        self.setLayout(column(self.caption, self.figure, gap=0))

    def say(self, text: str, tone: str = "") -> None:
        self.figure.say(text, tone)
