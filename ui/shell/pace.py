"""When a window ticks: twenty times a second, but the answer to a command goes first."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer

from terminal.client.sent import Progress, Sent
from ui.kit.context import Context

TICK_MS = 50
_MAKE_WAY_MS = 15


class Pace(QTimer):
    """`confirm` shows only outcomes, which takes a fraction of the time that a `tick` does."""

    def __init__(
        self,
        parent: QObject,
        context: Context,
        tick: Callable[[], None],
        confirm: Callable[[], None],
    ) -> None:
        super().__init__(parent, interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._context, self._tick, self._confirm = context, tick, confirm
        self._made_way_for: Sent | None = None
        self.timeout.connect(self._due)
        context.session.on_news = self._look_for_answers

    def _due(self) -> None:
        """It makes way once for a command, and never twice running, so prices keep moving."""
        latest = self._context.unsettled[-1] if self._context.unsettled else None
        fresh = latest and latest is not self._made_way_for and latest.progress is Progress.PENDING
        if fresh and self.interval() == TICK_MS:
            self._made_way_for = latest
            self.setInterval(_MAKE_WAY_MS)
            return
        if self.interval() != TICK_MS:
            self.setInterval(TICK_MS)
        self._tick()

    def _look_for_answers(self) -> None:
        if self.isActive() and any(map(self._is_answered, self._context.unsettled)):
            self._confirm()

    def _is_answered(self, sent: Sent) -> bool:
        """Its records must have come down the feed too, since the pages show those."""
        view = self._context.view
        return sent.result is not None and all(
            view.get(type(record), record.key) == record for record in sent.result.records
        )
