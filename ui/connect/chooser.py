"""Chooses between the practice venue and served ones, and says what went wrong."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QListWidget, QStackedWidget, QWidget

from terminal.client.failures import VenueError
from terminal.client.remote import place_words
from terminal.client.saved_venues import SavedVenue
from terminal.protocol.errors import PlainError
from terminal.rules.cast import cast
from ui.connect.login_form import LoginForm
from ui.faults import LOG_NAME
from ui.kit.buttons import Button
from ui.kit.fields import Picker
from ui.kit.widgets import Label, captioned, column, framed, row, tooltip
from ui.terminal import Terminal

_ABOUT_PRACTICE = (
    "A venue of your own, on this machine. Prices and the other firms are simulated, and it needs"
    " no login."
)

log = logging.getLogger(__name__)


class Chooser(QWidget):
    """It accepts its `dialog` once a window has opened. `wanted` is the login to start on."""

    def __init__(self, terminal: Terminal, dialog: QDialog, wanted: SavedVenue | None) -> None:
        super().__init__()
        self._terminal, self._dialog = terminal, dialog
        self._attempt: asyncio.Task[None] | None = None
        self._saved: list[SavedVenue] = []
        self.venues = QListWidget()
        self.venues.setAccessibleName("Venues")
        self.venues.setFixedWidth(230)
        self.venues.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.seat = Picker("Seat", {each.code: f"{each.code} · {each.name}" for each in cast()})
        self.form = LoginForm(self._connect)
        self.problem = Label(wrap=True)
        self.problem.setAccessibleName("Problem")
        self.problem.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.problem.setMinimumHeight(self.fontMetrics().lineSpacing() * 4)
        self.forget = Button("Forget", self._forget)
        self.go = Button("Connect", self._connect, look="solid")
        about = Label(_ABOUT_PRACTICE, tone="muted", wrap=True)
        self._sides = QStackedWidget()
        self._sides.addWidget(framed(column(captioned("Seat", self.seat), about, None), "sheet"))
        self._sides.addWidget(self.form)
        buttons = row(self.forget, None, Button("Cancel", dialog.reject), self.go)
        venues = framed(column(self.venues, margin=1))
        self.setLayout(row(venues, column(self._sides, self.problem, buttons), gap=14))
        self.venues.currentRowChanged.connect(self._show_choice)
        dialog.rejected.connect(self._give_up)
        # Not the bound method, which Qt disconnects as this widget dies.
        self.destroyed.connect(lambda: self._give_up())
        self._list()
        if wanted:
            self._start_on(terminal.saved_venues.complete(wanted))

    @property
    def practising(self) -> bool:
        return self.venues.currentRow() == 0

    def take_focus(self) -> None:
        if self.practising:
            self.venues.setFocus()
        else:
            self.form.take_focus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.practising:
            self._connect()
        else:
            self.form.take_focus()

    def _list(self) -> None:
        self._saved = self._terminal.saved_venues.all()
        self.venues.clear()
        names = [f"{each.user} at {place_words(each.url)}" for each in self._saved]
        self.venues.addItems(["Practice", *names, "Another venue…"])
        for item in map(self.venues.item, range(self.venues.count())):
            item.setToolTip(tooltip(item.text()))
            item.setSizeHint(QSize(0, self.fontMetrics().height() + 12))
        self.venues.setCurrentRow(1)

    def _start_on(self, wanted: SavedVenue) -> None:
        known = self._saved.index(wanted) if wanted in self._saved else len(self._saved)
        self.venues.setCurrentRow(1 + known)
        self.form.load(wanted)

    def _chosen(self) -> SavedVenue | None:
        place = self.venues.currentRow() - 1
        return self._saved[place] if 0 <= place < len(self._saved) else None

    def _show_choice(self) -> None:
        self._sides.setCurrentIndex(0 if self.practising else 1)
        self.form.load(self._chosen() or SavedVenue())
        self.forget.setVisible(self._chosen() is not None)
        self.problem.say("")

    def _forget(self) -> None:
        if chosen := self._chosen():
            trouble = self._terminal.saved_venues.forget(chosen)
            self._list()
            self.problem.say(trouble, "bad")

    def _connect(self) -> None:
        if self._attempt:
            return
        if self.practising:
            words = "Opening the practice market…"
            work = partial(self._terminal.take_seat, self.seat.value or "")
        else:
            try:
                login = self.form.value()
            except VenueError as error:
                self._complain(error)
                return
            words = f"Connecting to {place_words(login.url)}…"
            work = partial(self._terminal.log_in, login, self.form.password.text())
        self.problem.say(words, "muted")
        self._hold(True)
        self._attempt = self._terminal.spawn(self._try(work))

    async def _try(self, work: Callable[[], Awaitable[object]]) -> None:
        try:
            await work()
        except Exception as error:
            if not isinstance(error, PlainError):
                log.exception("Connecting failed")
                error = PlainError(f"That did not work: {error!r}. The details are in {LOG_NAME}")
            self._attempt = None
            self._hold(False)
            self._complain(error)
        else:
            self._attempt = None
            self.form.password.clear()
            self._dialog.accept()

    def _hold(self, held: bool) -> None:
        self.setFocus()
        for widget in (self.venues, self._sides, self.forget, self.go):
            widget.setEnabled(not held)

    def _complain(self, error: PlainError) -> None:
        self.problem.say(str(error), "bad")
        self.take_focus()
        self.form.mark(error.blame if isinstance(error, VenueError) else None)

    def _give_up(self) -> None:
        if self._attempt:
            self._attempt.cancel()
