"""Dates as people spell them, in English, Italian, German and French."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal

from terminal.files.cells import Cell, as_text, shown, words
from terminal.files.questions import Questions
from terminal.protocol.errors import PlainError
from terminal.protocol.words import ROME

ORDERS = {"day-first": "Day first: 31/01/2035", "month-first": "Month first: 01/31/2035"}

_MONTHS = (
    "january gennaio januar janner janvier",
    "february febbraio februar fevrier",
    "march marzo marz maerz mrz mars",
    "april aprile avril",
    "may maggio mai",
    "june giugno juni juin",
    "july luglio juli juillet",
    "august agosto aout",
    "september settembre septembre",
    "october ottobre oktober octobre",
    "november novembre",
    "december dicembre dezember decembre",
)
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_EXCEL_EPOCH = date(1899, 12, 30)
_TIME = re.compile(r"(?:T|,? +)\d{1,2}[:h]\d\d.*", re.IGNORECASE)
_YEAR_LAST = re.compile(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?|(\d\d)(\d\d))", re.ASCII)
_SERIAL = re.compile(r"([1-9]\d{4}|10\d{4})(?:[.,]\d+)?", re.ASCII)


class Dates:
    """One file has one order of day and month. `known` pairs cells with the dates they must be."""

    def __init__(
        self,
        cells: Iterable[Cell],
        questions: Questions,
        today: date,
        known: Iterable[tuple[Cell, date]] = (),
    ) -> None:
        self._today = today
        self._day_first = _order(cells, questions, known) == "day-first"

    def read(self, cell: Cell, name: str, *, past: bool = False) -> date:
        """A year of two digits is in this century, unless the date is `past` and would not be."""
        if isinstance(cell, date):
            return cell
        if (parts := _parts(cell, self._day_first)) is None:
            raise PlainError(f"The {name} “{shown(cell)}” is not a date")
        year, month, day = parts
        if year < 100:
            year += 1900 if past and 2000 + year > self._today.year + 1 else 2000
        try:
            return date(year, month, day)
        except ValueError:
            raise PlainError(f"The {name} {shown(cell)} is not a day of the calendar") from None

    def read_month(self, cell: Cell, name: str) -> date:
        """A day, or the first of a month written like `2026-09`, `2026M09` or `Sep 26`."""
        return self.read(_first_of_month(cell) or cell, name, past=True)


def looks_like_date(cell: Cell) -> bool:
    """A bare number could be anything."""
    return isinstance(cell, date) or (
        isinstance(cell, str) and not _SERIAL.fullmatch(cell) and _parts(cell, True) is not None
    )


def looks_like_month(cell: Cell) -> bool:
    return looks_like_date(_first_of_month(cell) or cell)


def _order(cells: Iterable[Cell], questions: Questions, known: Iterable[tuple[Cell, date]]) -> str:
    proofs: dict[str, str] = {}
    doubtful = ""
    for cell in cells:
        if found := _year_last(cell):
            first, second = int(found[1]), int(found[3])
            if first > 12 >= second or (found[2] == "." and second <= 12):
                proofs.setdefault("day-first", found[0])
            elif second > 12 >= first:
                proofs.setdefault("month-first", found[0])
            elif first != second:
                doubtful = doubtful or found[0]
    if len(proofs) > 1:
        doubt = "The dates disagree: {day-first} has the day first, and {month-first} the month."
        return questions.ask("dates", "Dates", doubt.format_map(proofs), ORDERS)
    if proofs or not doubtful:
        evident = next(iter(proofs), "day-first")
        if not questions.answered("dates"):
            return evident
        return questions.ask("dates", "Dates", "", ORDERS, evident)
    fitting = {
        order
        for cell, day in known
        for order, pair in zip(ORDERS, ((day.day, day.month), (day.month, day.day)), strict=True)
        if day.day != day.month
        and (found := _year_last(cell))
        and (int(found[1]), int(found[3])) == pair
    }
    doubt = f"Day and month cannot be told apart in dates such as {doubtful}"
    if len(fitting) != 1:
        return questions.ask("dates", "Dates", f"{doubt}.", ORDERS)
    (order,) = fitting
    doubt += f", but the bonds that are known have the {order.replace('-', ' ')}."
    return questions.ask("dates", "Dates", doubt, ORDERS, order)


def _year_last(cell: Cell) -> re.Match[str] | None:
    return _YEAR_LAST.fullmatch(_without_time(cell)) if isinstance(cell, str) else None


def _without_time(text: str) -> str:
    return _TIME.sub("", text.removeprefix("'").replace("–", "-"))


def _parts(cell: str | Decimal, day_first: bool) -> tuple[int, int, int] | None:
    """Year, month and day."""
    text = as_text(cell)[:80]
    if text.endswith(("Z", "+00:00")):
        # A program that exports midnight in Rome writes the evening before in UTC.
        with suppress(ValueError, OverflowError):
            return datetime.fromisoformat(text).astimezone(ROME).timetuple()[:3]
    text = _without_time(text)
    if found := _YEAR_FIRST.fullmatch(text):
        return int(found[1]), int(found[2] or found[4]), int(found[3] or found[5])
    if found := _YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[3])
        return (int(found[4]), second, first) if day_first else (int(found[4]), first, second)
    if found := _SERIAL.fullmatch(text):
        return (_EXCEL_EPOCH + timedelta(days=int(found[1]))).timetuple()[:3]
    month, numbers = _named_month(text)
    if not month or len(numbers) != 2:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return (int(year), month, int(day)) if len(year) in (2, 4) and len(day) < 3 else None


def _named_month(text: str) -> tuple[int, list[str]]:
    """The last name wins, since `mar` is also Tuesday in Italian and French."""
    folded = words(text)
    months = [_MONTH_NUMBERS.get(word, 0) for word in re.findall("[a-z]+", folded)]
    return next(filter(None, reversed(months)), 0), re.findall("[0-9]+", folded)


def _first_of_month(cell: Cell) -> str | None:
    text = as_text(cell)
    if found := re.fullmatch(r"((?:19|20)\d\d) ?(?:[-/.]|-?[Mm]|(?=\d\d$))(\d\d?)", text, re.ASCII):
        return f"{found[1]}-{found[2]}-1"
    if found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text, re.ASCII):
        return f"{found[2]}-{found[1]}-1"
    month, numbers = _named_month(text)
    return f"1 {_MONTHS[month - 1][:3]} {numbers[0]}" if month and len(numbers) == 1 else None
