"""When a window ticks and paints: twenty times a second, but a command and its answer go first."""

from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from terminal.client.sent import Sent
from ui.kit.context import Context

TICK_MS = 50
_MAKE_WAY_MS = 16
"""One frame of a monitor, so a command that takes longer still shows as pending at once."""


class Pace(QTimer):
    """`confirm` shows only outcomes, which takes a fraction of the time that a `tick` does."""

    def __init__(
        self,
        window: QWidget,
        context: Context,
        tick: Callable[[], None],
        confirm: Callable[[], None],
    ) -> None:
        super().__init__(window, interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._window, self._context, self._tick, self._confirm = window, context, tick, confirm
        self._overdue = self._holding_paint = False
        self._making_way = QTimer(self, interval=_MAKE_WAY_MS, singleShot=True)
        self._making_way.timeout.connect(self._resume)
        self.timeout.connect(self._due)
        context.session.on_send = self._make_way
        context.session.on_left = self._let_paint
        context.session.on_news = self._look_for_answers

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return event.type() == QEvent.Type.UpdateRequest

    def _running(self) -> bool:
        """A session outlives its window by a moment."""
        return isValid(self) and self.isActive()

    def _due(self) -> None:
        self._overdue = self._making_way.isActive()
        if self.isActive() and not self._overdue:
            self._tick()

    def _make_way(self, sent: Sent) -> None:
        """Qt would paint the click before the command reached the socket. A tool's routine
        traffic has no words, and holds nothing up."""
        if sent.words and self._running() and not self._overdue and not self._making_way.isActive():
            self._holding_paint = True
            self._window.installEventFilter(self)
            self._making_way.start()

    def _let_paint(self) -> None:
        """The click is painted while the venue works. A tick takes longer, and still waits."""
        if self._holding_paint and isValid(self):
            self._holding_paint = False
            self._window.removeEventFilter(self)
            paint = QEvent(QEvent.Type.UpdateRequest)
            QCoreApplication.postEvent(self._window, paint, Qt.EventPriority.LowEventPriority.value)

    def _resume(self) -> None:
        self._making_way.stop()
        self._let_paint()
        if self._overdue:
            QTimer.singleShot(1, self, self._due)

    def _look_for_answers(self) -> None:
        if self._running() and any(map(self._is_answered, self._context.unsettled)):
            self._confirm()
            if self._making_way.isActive():
                self._resume()

    def _is_answered(self, sent: Sent) -> bool:
        """Its records must have come down the feed too, since the pages show those."""
        view = self._context.view
        return sent.result is not None and all(
            view.get(type(record), record.key) == record for record in sent.result.records
        )
