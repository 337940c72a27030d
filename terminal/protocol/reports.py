"""The reports that a venue gives: each is one table, for one firm and one period."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any

from msgspec import Struct

Cell = str | int | Decimal | date | None


class ReportName(StrEnum):
    CONFIRMATIONS = "confirmations"
    REPO_CONFIRMATIONS = "repo-confirmations"
    SETTLEMENT = "settlement"
    DAILY_LIST = "daily-list"
    REPO_DAILY_LIST = "repo-daily-list"
    STATISTICS = "statistics"
    COMMITMENTS = "commitments"
    ORDER_RATIO = "order-ratio"
    EXECUTION_QUALITY = "execution-quality"
    REPO_EXECUTION_QUALITY = "repo-execution-quality"
    AUDIT_TRAIL = "audit-trail"


class Holds(StrEnum):
    """What a column holds. On the wire all but a whole number is a string."""

    TEXT = "text"
    WHOLE = "whole"
    DECIMAL = "decimal"
    DATE = "date"
    TIME = "time"


_READERS: dict[Holds, Any] = {
    Holds.TEXT: str,
    Holds.WHOLE: int,
    Holds.DECIMAL: Decimal,
    Holds.DATE: date.fromisoformat,
    Holds.TIME: datetime.fromisoformat,
}


class ReportRequest(Struct, frozen=True):
    """Without dates, the report's usual period. `trade` narrows it to one trade."""

    name: ReportName
    first: date | None = None
    last: date | None = None
    trade: str = ""


class Report(Struct, frozen=True, kw_only=True):
    """`totals` are in words. `practice` is set where the venue simulates participants or time."""

    name: ReportName
    title: str
    firm: str
    first: date
    last: date
    made: datetime
    practice: bool
    columns: dict[str, Holds]
    rows: list[list[str | int | None]]
    totals: str
    note: str

    def cells(self, row: list[str | int | None]) -> list[Cell]:
        """A row with real numbers and dates."""
        pairs = zip(self.columns.values(), row, strict=True)
        return [None if cell is None else _READERS[holds](cell) for holds, cell in pairs]

    def entries(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, self.cells(row), strict=True)) for row in self.rows]
