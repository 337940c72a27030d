"""A maker's closed days and judged months."""

from datetime import date
from typing import NamedTuple

from terminal.protocol.making.record import MonthRecord, Score, Standing
from terminal.protocol.words import date_words
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.making.figures import score_column
from ui.making.standings_page import group_name
from ui.making.watch import CommitmentWatch


class Verdict(NamedTuple):
    """`period` is a day or a month."""

    period: str
    firm: str
    market: str
    group: str
    score: Score
    illustrative: bool


def _period_words(period: str) -> str:
    year, month, *day = map(int, period.split("-"))
    words = date_words(date(year, month, day[0] if day else 1))
    return words if day else words.removeprefix("1 ")


class RecordPage(GridPage[Verdict]):
    def __init__(self, context: Context) -> None:
        self._changes = context.view.watch(MonthRecord, Standing)
        self._firm = ""
        self._rows: dict[str, Verdict] = {}
        columns: list[Column[Verdict]] = [
            Column("Period", 10.5, lambda row: row.period, _period_words),
            Column("Firm", 5, lambda row: row.firm, hidden=not context.me.operator),
            Column("Market", 7, lambda row: context.market_name(row.market)),
            Column("Group", 8.5, lambda row: group_name(row.group)),
            col.number("Needed", lambda row: row.score.needed, width=5, tone="muted"),
            score_column("Met", lambda row: row.score, "that were quoted for long enough"),
            Column(
                "Result",
                6,
                lambda row: "Passed" if row.score.passed else "Failed",
                tone=lambda row: "good" if row.score.passed else "bad",
            ),
            Column(
                "Note",
                10,
                lambda row: "Illustrative" if row.illustrative else None,
                tone="muted",
                grows=True,
            ),
        ]
        empty = "Each day appears here at its close, and each month once it has been judged."
        rows = ComputedRows(lambda: self._rows)
        super().__init__(context, Grid(context, "maker-record", columns, rows, empty))

    def refresh(self) -> None:
        firm = self.context.service(CommitmentWatch).firm
        if self._changes.any() or firm != self._firm:
            self._firm = firm
            found = [
                Verdict(str(day.day), firm, month.market, group, score, day.illustrative)
                for month in self.view.all(MonthRecord)
                if month.firm == firm
                for day in month.days
                for group, score in day.groups.items()
            ] + [
                Verdict(month, firm, each.market, each.group, score, each.illustrative)
                for each in self.view.all(Standing)
                if each.firm == firm
                for month, score in each.months.items()
            ]
            found.sort(key=lambda row: row.period, reverse=True)
            self._rows = {"/".join(row[:4]): row for row in found}
        super().refresh()
