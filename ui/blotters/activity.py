"""Every command sent from this window: pending, done, refused or unknown."""

from collections.abc import Iterable

from terminal.client.outcomes import outcome_words
from terminal.client.sent import Sent
from terminal.client.session import Session
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.kit.context import Context
from ui.kit.send_bar import outcome_tone


class _SentRows:
    """Commands without words are a tool's routine traffic, and show only when they fail."""

    def __init__(self, session: Session) -> None:
        self._sent = session.sent
        self._seen: dict[str, object] = {}

    def keys(self) -> Iterable[str]:
        return self._sent

    def row(self, key: str) -> Sent | None:
        sent = self._sent.get(key)
        return sent if sent and (sent.words or sent.refusal) else None

    def changes(self) -> set[str] | None:
        old, self._seen = self._seen, {key: sent.progress for key, sent in self._sent.items()}
        return set() if old == self._seen else None


class ActivityPage(GridPage[Sent]):
    def __init__(self, context: Context) -> None:
        columns: list[Column[Sent]] = [
            col.clock("Time", lambda sent: sent.at),
            Column("Sent", 24, lambda sent: sent.words, grows=True),
            Column("Outcome", 14, outcome_words, tone=outcome_tone, grows=True),
        ]
        empty = "Everything that you send is listed here, with what became of it."
        grid = Grid(context, "activity", columns, _SentRows(context.session), empty, ("Time", True))
        grid.shows_prices = False
        super().__init__(context, grid)
