"""Splits text into rows and cells, at tabs, semicolons, bars or commas."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from terminal.files.cells import Row, tidy
from terminal.protocol.errors import PlainError

# A comma is last, because it may be a decimal mark in a file that uses any of the others.
_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 200
_DECLARED = re.compile(r'"?sep=(.)"?[ \t;,]*\n', re.IGNORECASE)


def split_rows(text: str) -> Iterator[Row]:
    text = text.replace("\r\n", "\n").replace("\r", "\n").removeprefix("\ufeff")
    if re.match(r"\s*(<[?!a-zA-Z]|[\[{]\s*[\"{])", text):
        raise PlainError("It holds a web page, XML or JSON, not a table: save it as xlsx or CSV")
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        delimiter = _delimiter(text)
    for number, cells in _split(text, delimiter):
        if any(tidied := tuple(map(tidy, cells))):
            yield Row(number, tidied)


def _delimiter(text: str) -> str:
    """The first that splits about as many rows alike as any does. Failing all, spaces."""
    agreeing = {}
    for mark in _DELIMITERS:
        rows = (cells for _, cells in _split(text[: 2**17], mark) if any(cells))
        widths = Counter(map(len, islice(rows, _SAMPLE_ROWS)))
        agreeing[mark] = sum(count for width, count in widths.items() if width > 1)
    # `IT0005607970 buy 2,5` has a comma, but only as a decimal mark.
    if " " in text and not re.search(r"[\t;|]|(?<!\d),|,(?!\d)", text[: 2**17]):
        return " "
    most = max(agreeing.values())
    return next(mark for mark in _DELIMITERS if agreeing[mark] >= most * 0.6)


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = text.split("\n")
    if delimiter == " ":
        aligned = all("  " in line.strip() for line in lines if line.strip())
        for number, line in enumerate(lines, 1):
            yield number, re.split(" {2,}", line.strip()) if aligned else line.split()
        return
    place = 0
    while place < len(lines):
        cells, taken = _record(lines, place, delimiter)
        yield place + 1, cells
        place += taken


def _record(lines: list[str], place: int, delimiter: str) -> tuple[list[str], int]:
    """A quoted cell may hold a few line breaks, but a stray quote must not swallow rows."""
    line = lines[place]
    if '"' not in line:
        return line.split(delimiter), 1
    try:
        if line.count('"') % 2:
            more = io.StringIO("\n".join(lines[place : place + 20]))
            reader = csv.reader(more, delimiter=delimiter, skipinitialspace=True, strict=True)
            cells = next(reader)
            if all(cell.count(delimiter) < len(cells) for cell in cells if "\n" in cell):
                return cells, reader.line_num
        else:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)), 1
    except csv.Error:
        pass
    return [cell.strip().strip('"') for cell in line.split(delimiter)], 1
