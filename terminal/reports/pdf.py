"""Trade confirmations as PDF, one to a page, and the sheet that any PDF is written on."""

import io
from collections.abc import Callable
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import simpleSplit
from reportlab.pdfgen.canvas import Canvas

from terminal.protocol.errors import PlainError
from terminal.protocol.reports import Report, ReportName
from terminal.reports.fonts import BOLD, PLAIN, printable
from terminal.reports.output import cell_words
from terminal.reports.wording import Sections, cash_wording, repo_wording

MOST_PAGES = 20_000

_WIDTH, _HEIGHT = A4
LEFT, _VALUES, _RIGHT = 56, 200, _WIDTH - 56
_TOP, _BOTTOM = _HEIGHT - 72, 72
INK, GREY, _RULE, RED = "#14181f", "#5c6675", "#c9ced6", "#b3261e"


def confirmations_pdf(report: Report, pause: Callable[[], None]) -> bytes:
    if not report.rows:
        raise PlainError("There is no trade to confirm in that period")
    if len(report.rows) > MOST_PAGES:
        raise PlainError(f"A PDF holds up to {MOST_PAGES:,} confirmations: ask for fewer days")
    wording = cash_wording if report.name is ReportName.CONFIRMATIONS else repo_wording
    out = io.BytesIO()
    canvas = new_canvas(out, report.title)
    for number, row in enumerate(report.rows, 1):
        pause()
        entry = dict(zip(report.columns, report.cells(row), strict=True))
        _confirm(Sheet(canvas, _footer(report, number)), entry, *wording(entry))
    canvas.save()
    return out.getvalue()


def _footer(report: Report, number: int) -> str:
    practice = "Practice venue: no real trade took place. " * report.practice
    made = f"As it stood on {cell_words(report.made)}. Times are Rome's."
    return f"{practice}{made} Page {number:,} of {len(report.rows):,}."


def _confirm(sheet: "Sheet", entry: dict[str, Any], deal: str, sections: Sections) -> None:
    sheet.begin(f"Trade confirmation {entry['Trade']}")
    if entry["State"] != "Done":
        sheet.write(entry["State"].upper(), LEFT, 13, BOLD, RED, then=22)
    sheet.write(deal, LEFT, 12, then=34)
    for heading, lines in sections.items():
        sheet.heading(heading)
        for title, value in lines.items():
            if value:
                sheet.write(title, LEFT, 10, colour=GREY, then=0)
                sheet.write(value, _VALUES, 10, BOLD if title.startswith("You") else PLAIN)
        sheet.skip(16)
    sheet.end()


def new_canvas(out: io.BytesIO, title: str) -> Any:
    canvas = Canvas(out, A4, pageCompression=1)
    canvas.setTitle(title)
    canvas.setAuthor("Bestpage")
    return canvas


class Sheet:
    """Writes down the page."""

    def __init__(self, canvas: Any, footer: str) -> None:
        self._canvas, self._footer = canvas, footer
        self._y = _TOP

    def begin(self, title: str) -> None:
        self.write("Bestpage", LEFT, 10, BOLD, GREY, then=26)
        self.write(title, LEFT, 18, BOLD, then=26)

    def heading(self, text: str) -> None:
        self.write(text, LEFT, 10, BOLD, then=7)
        self.rule()

    def rule(self) -> None:
        self._canvas.setStrokeColor(_RULE)
        self._canvas.line(LEFT, self._y, _RIGHT, self._y)
        self._y -= 17

    def skip(self, points: int, keeping: int = 0) -> None:
        """Turns the page unless `keeping` points then fit on it."""
        self._y -= points
        if keeping and self._y - keeping < _BOTTOM:
            self.end()

    def end(self) -> None:
        self._y = 48
        self.write(self._footer, LEFT, 8, colour=GREY)
        self._canvas.showPage()
        self._y = _TOP

    def write(
        self,
        text: str,
        x: float,
        size: int,
        font: str = PLAIN,
        colour: str = INK,
        then: int = 18,
        right: float = _RIGHT,
    ) -> None:
        """Wraps at `right`, and `then` moves down."""
        text, font = printable(text, font)
        self._canvas.setFont(font, size)
        self._canvas.setFillColor(colour)
        for index, line in enumerate(simpleSplit(text, font, size, right - x)):
            self._y -= (size + 3) * bool(index)
            self._canvas.drawString(x, self._y, line)
        self._y -= then
