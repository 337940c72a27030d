"""Trade confirmations as PDF, one to a page."""

import io
import unicodedata
from collections.abc import Callable
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import simpleSplit
from reportlab.pdfgen.canvas import Canvas

from terminal.protocol.errors import PlainError
from terminal.protocol.reports import Report, ReportName
from terminal.reports.output import cell_words
from terminal.reports.wording import Sections, cash_wording, repo_wording

MOST_PAGES = 20_000

_WIDTH, _HEIGHT = A4
_LEFT, _VALUES, _RIGHT = 56, 200, _WIDTH - 56
_PLAIN, _BOLD = "Helvetica", "Helvetica-Bold"
_INK, _GREY, _RULE, _RED = "#14181f", "#5c6675", "#c9ced6", "#b3261e"


def confirmations_pdf(report: Report, pause: Callable[[], None]) -> bytes:
    if not report.rows:
        raise PlainError("There is no trade to confirm in that period")
    if len(report.rows) > MOST_PAGES:
        raise PlainError(f"A PDF holds up to {MOST_PAGES:,} confirmations: ask for fewer days")
    wording = cash_wording if report.name is ReportName.CONFIRMATIONS else repo_wording
    out = io.BytesIO()
    canvas = Canvas(out, A4, pageCompression=1)
    canvas.setTitle(report.title)
    canvas.setAuthor("Bestpage")
    for number, row in enumerate(report.rows, 1):
        pause()
        entry = dict(zip(report.columns, report.cells(row), strict=True))
        _Page(canvas).draw(entry, *wording(entry), _footer(report, number))
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def _footer(report: Report, number: int) -> str:
    practice = "Practice venue: no real trade took place. " * report.practice
    made = f"As it stood on {cell_words(report.made)}. Times are Rome's."
    return f"{practice}{made} Page {number:,} of {len(report.rows):,}."


class _Page:
    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self._y = _HEIGHT - 72

    def draw(self, entry: dict[str, Any], deal: str, sections: Sections, footer: str) -> None:
        self._write("Bestpage", _LEFT, 10, _BOLD, _GREY, then=26)
        self._write(f"Trade confirmation {entry['Trade']}", _LEFT, 18, _BOLD, then=26)
        if entry["State"] != "Done":
            self._write(entry["State"].upper(), _LEFT, 13, _BOLD, _RED, then=22)
        self._write(deal, _LEFT, 12, then=34)
        for heading, lines in sections.items():
            self._write(heading, _LEFT, 10, _BOLD, then=7)
            self._canvas.setStrokeColor(_RULE)
            self._canvas.line(_LEFT, self._y, _RIGHT, self._y)
            self._y -= 17
            for title, value in lines.items():
                if value:
                    self._write(title, _LEFT, 10, colour=_GREY, then=0)
                    self._write(value, _VALUES, 10, _BOLD if title.startswith("You") else _PLAIN)
            self._y -= 16
        self._y = 48
        self._write(footer, _LEFT, 8, colour=_GREY)

    def _write(
        self, text: str, x: float, size: int, font: str = _PLAIN, colour: str = _INK, then: int = 18
    ) -> None:
        """Wraps at the right margin, and `then` moves down."""
        self._canvas.setFont(font, size)
        self._canvas.setFillColor(colour)
        for index, line in enumerate(simpleSplit(_western(text), font, size, _RIGHT - x)):
            self._y -= (size + 3) * bool(index)
            self._canvas.drawString(x, self._y, line)
        self._y -= then


def _western(text: str) -> str:
    """PDF's standard fonts hold Western letters only. Any other loses its accent, or is a `?`."""

    def letter(each: str) -> str:
        forms = (each, unicodedata.normalize("NFKD", each)[0])
        return next((form for form in forms if form.encode("cp1252", "ignore")), "?")

    return text if text.isascii() else "".join(map(letter, text.replace("−", "-")))
