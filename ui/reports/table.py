"""A report as a grid."""

from collections.abc import Iterable
from operator import itemgetter

from terminal.protocol.reports import Cell, Holds, Report
from terminal.reports.output import cell_words
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.kit.context import Context

MOST_SHOWN = 20_000
"""A grid sorts and filters on the window's thread. A saved file has every row."""

_SAMPLE = 300
_WIDEST = 44
_QUIET = ("ISIN", "Market", "Ccy", "Time", "Day", "Trade", "Reference", "Details")
_TONES = {
    **dict.fromkeys(("Buy", "buy", "Receive"), "bid"),
    **dict.fromkeys(("Sell", "sell", "Deliver"), "ask"),
    **dict.fromkeys(("Cancelled", "Cancel", "Missed"), "bad"),
    **dict.fromkeys(("Amended", "Replace", "Hold"), "warning"),
    "Met": "good",
}

Cells = list[Cell]


class _ReportRows:
    def __init__(self, report: Report) -> None:
        shown = report.rows[:MOST_SHOWN]
        self._rows = {str(place): report.cells(row) for place, row in enumerate(shown)}
        self._new = True

    def keys(self) -> Iterable[str]:
        return self._rows

    def row(self, key: str) -> Cells | None:
        return self._rows.get(key)

    def changes(self) -> set[str] | None:
        new, self._new = self._new, False
        return None if new else set()


def report_table(context: Context, report: Report) -> GridPage[Cells]:
    sample = [report.cells(row) for row in report.rows[:: len(report.rows) // _SAMPLE + 1]]

    def column(place: int, title: str, holds: Holds) -> Column[Cells]:
        def tone(row: Cells) -> str:
            return "muted" if title in _QUIET else _TONES.get(str(row[place]), "text")

        figures = (str(row[place]) for row in sample if holds is Holds.DECIMAL)
        decimals = max((len(each.partition(".")[2]) for each in figures), default=0)

        def show(cell: Cell) -> str:
            """Padded, so that decimal points line up."""
            text = cell_words(cell)
            return text + "\u2007" * (decimals and decimals - len(text.partition(".")[2]))

        longest = max((len(show(row[place])) for row in sample), default=0)
        right = holds in (Holds.WHOLE, Holds.DECIMAL)
        width = min(max(longest * (1 if right else 1.05) + 0.5, len(title)), _WIDEST)
        return Column(title, width, itemgetter(place), show, tone, right)

    columns = [column(place, *each) for place, each in enumerate(report.columns.items())]
    empty = "There is nothing to report for that period."
    grid = Grid(context, f"report-{report.name}", columns, _ReportRows(report), empty)
    grid.shows_prices = False
    page = GridPage(context, grid)
    cut = f"The first {MOST_SHOWN:,} of {len(report.rows):,} rows; Save writes them all. "
    page.summary.say(cut * (len(report.rows) > MOST_SHOWN) + report.totals, "text")
    return page
