"""Columns and words that the pages of commitments share."""

from collections.abc import Callable
from typing import Any, TypeVar

from terminal.client.making.commitments import Commitment, Outlook
from terminal.protocol.making.record import Score
from ui.grid import columns as col
from ui.grid.columns import Column

T = TypeVar("T")

OUTLOOK_TONES = {
    Outlook.MET: "good",
    Outlook.ON_COURSE: "accent",
    Outlook.IDLE: "warning",
    Outlook.LOST: "bad",
    Outlook.EXCUSED: "muted",
}


def percent_words(percent: float) -> str:
    """Rounded down, so that 50.0% is never shown for a bond that has not reached it."""
    return f"{int(percent * 10 + 1e-6) / 10:.1f}%"


def duration_words(seconds: int) -> str:
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def share_column(title: str, of: Callable[[T], Commitment | None], **more: Any) -> Column[T]:
    """The bar is full once the bond is met."""

    def progress(row: T) -> float:
        bond = of(row)
        return bond.earned / bond.needed if bond and bond.needed else 0.0

    return col.number(
        title,
        lambda row: bond.share * 100 if (bond := of(row)) else None,
        show=percent_words,
        width=7,
        live=True,
        bar=progress,
        tone=lambda row: OUTLOOK_TONES[bond.outlook] if (bond := of(row)) else "muted",
        help="Time earned, as a share of today's trading hours. The bar is full once it is enough",
        **more,
    )


def score_column(title: str, of: Callable[[T], Score | None], explanation: str) -> Column[T]:
    return col.number(
        title,
        lambda row: score.met if (score := of(row)) else None,
        width=5,
        live=True,
        tone=lambda row: "good" if (score := of(row)) and score.passed else "bad",
        help=f"Bonds {explanation}. It is red while they are too few",
    )
