"""A debrief's timeline, trades and response times."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from terminal.protocol.training.debrief import Debrief, Fill, Moment, Response
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.context import Context

T = TypeVar("T")


def _gain(title: str, value: Callable[[Fill], float | None], words: str) -> Column[Fill]:
    def tone(fill: Fill) -> str:
        figure = round(value(fill) or 0, 1)
        return "good" if figure > 0 else "bad" if figure < 0 else "muted"

    return col.number(title, value, 1, signed=True, width=9, tone=tone, help=words)


_TIMELINE: list[Column[Moment]] = [
    col.clock("Time", lambda moment: moment.at),
    Column(
        "Who",
        7,
        lambda m: "Me" if m.mine else "Market",
        tone=lambda m: "mine" if m.mine else "warning",
    ),
    Column("What happened", 40, lambda moment: moment.words, grows=True),
]
_FILLS: list[Column[Fill]] = [
    col.clock("Time", lambda fill: fill.at),
    col.side(lambda fill: fill.side),
    col.size("Size", lambda fill: fill.size),
    Column("In", 16, lambda fill: fill.name + " (cancelled)" * fill.cancelled, grows=True),
    col.price("Price", lambda fill: fill.price),
    col.number("Mid", lambda fill: fill.mid, 3, width=8),
    _gain("Against mid", lambda fill: fill.edge, "How much better than the mid your price was"),
    _gain(
        "Move after",
        lambda fill: fill.move if fill.later_seconds >= 1 else None,
        "How far the mid then went your way",
    ),
    Column("Unit", 5, lambda fill: fill.unit, tone="muted"),
    col.number("Over, s", lambda fill: fill.later_seconds, tone="muted", spare=1),
]
_RESPONSES: list[Column[Response]] = [
    col.clock("Time", lambda response: response.at),
    Column("To", 40, lambda response: response.words, grows=True),
    col.number("Seconds", lambda response: response.seconds, 1, width=8),
    Column("Note", 9, lambda r: "No answer" if r.seconds is None else "", tone="bad"),
]


def debrief_grids(context: Context, shown: Callable[[], Debrief | None]) -> dict[str, Grid[Any]]:
    def grid(
        name: str, columns: list[Column[T]], rows: Callable[[Debrief], Sequence[T]], empty: str
    ) -> Grid[T]:
        def numbered() -> dict[str, T]:
            debrief = shown()
            return {str(at): each for at, each in enumerate(rows(debrief) if debrief else ())}

        made = Grid(context, name, columns, ComputedRows(numbered), empty)
        made.shows_prices = False
        return made

    return {
        "Timeline": grid("timeline", _TIMELINE, lambda d: d.timeline, "Nothing happened."),
        "My trades": grid("drill-trades", _FILLS, lambda d: d.fills, "You made no trade."),
        "Response times": grid(
            "response-times", _RESPONSES, lambda d: d.responses, "Nothing was timed."
        ),
    }
