"""Writes a report to a file."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from terminal.files.writer import replace_file, write_table
from terminal.protocol.errors import PlainError
from terminal.protocol.reports import Cell, Report, ReportName
from terminal.protocol.words import ROME, clock_words, date_words


def suffixes(name: ReportName) -> tuple[str, ...]:
    """The usual one first."""
    confirms = name in (ReportName.CONFIRMATIONS, ReportName.REPO_CONFIRMATIONS)
    return ("pdf", "xlsx", "csv") if confirms else ("xlsx", "csv")


def check_suffix(name: ReportName, path: Path) -> None:
    if path.suffix.lower()[1:] not in suffixes(name):
        endings = " or ".join(f".{suffix}" for suffix in suffixes(name))
        raise PlainError(f"Cannot write {path}: its name must end in {endings}")


def write_report(
    report: Report,
    path: Path,
    *,
    decimal_comma: bool = False,
    pause: Callable[[], None] = lambda: None,
) -> None:
    """The suffix chooses the format. `pause` is called often, so that a window can take a turn."""
    check_suffix(report.name, path)
    if path.suffix.lower() == ".pdf":
        # Slow to import, and the window imports this module before its first paint.
        from terminal.reports.pdf import confirmations_pdf

        replace_file(path, confirmations_pdf(report, pause))
    else:
        rows = map(report.cells, report.rows)
        write_table(
            path, list(report.columns), rows, sheet=report.title, decimal_comma=decimal_comma
        )


def cell_words(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return f"{date_words(cell.astimezone(ROME))} {clock_words(cell)}"
    if isinstance(cell, date):
        return date_words(cell)
    return f"{cell:,}" if isinstance(cell, int | Decimal) else cell or ""


def period_words(report: Report) -> str:
    first, last = date_words(report.first), date_words(report.last)
    return first if first == last else f"{first} to {last}"
