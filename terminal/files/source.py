"""A file or the clipboard, as sheets of rows."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from terminal.files.cells import Row, Sheet
from terminal.files.delimited import split_rows
from terminal.files.encodings import decode
from terminal.files.questions import Questions
from terminal.files.workbooks import is_workbook, workbook_rows
from terminal.protocol.errors import PlainError

LARGEST_BYTES = 20 * 2**20
MOST_ROWS = 100_000

Pace = Callable[[str, int, int], None]
"""Told the step, the rows done, and their number or 0 while that is unknown. It may raise."""


def unpaced(_step: str, _done: int, _rows: int) -> None:
    """For a caller that has nothing else to do."""


class Source(NamedTuple):
    """The clipboard's `content` is already text."""

    name: str
    content: bytes | str


def from_file(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            _check_size(path.name, path.stat().st_size)
            content = file.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise PlainError(f"Cannot read {path}: {error.strerror}") from None
    _check_size(path.name, len(content))
    # A name need not be valid Unicode, and a message must be.
    return Source(path.name.encode(errors="replace").decode(), content)


def from_clipboard(text: str) -> Source:
    _check_size("The clipboard", len(text))
    if not text.strip():
        raise PlainError("The clipboard holds no text: copy the rows in the spreadsheet first")
    return Source("the clipboard", text)


def sheets_of(source: Source, questions: Questions, pace: Pace) -> list[Sheet]:
    content = source.content
    if isinstance(content, bytes) and is_workbook(content):
        sheets = [Sheet(name, _taken(rows, pace)) for name, rows in workbook_rows(content)]
    else:
        text = content if isinstance(content, str) else decode(content, questions)
        sheets = [Sheet("", _taken(split_rows(text), pace))]
    if not (filled := [sheet for sheet in sheets if sheet.rows]):
        raise PlainError("It is empty")
    return filled


def _taken(rows: Iterable[Row], pace: Pace) -> list[Row]:
    taken = []
    for row in rows:
        taken.append(row)
        pace("Opening", len(taken), 0)
        if len(taken) > MOST_ROWS:
            raise PlainError(f"It has over {MOST_ROWS:,} rows, which is the limit")
    return taken


def _check_size(name: str, size: int) -> None:
    if size > LARGEST_BYTES:
        raise PlainError(f"{name} is over the limit of {LARGEST_BYTES >> 20} MB")
