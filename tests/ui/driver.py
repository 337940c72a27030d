"""Drives real windows on a real venue process, with clicks and keys."""

import asyncio
import time
from datetime import time as wall
from datetime import timedelta
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from terminal.client.embedded import EmbeddedVenue
from terminal.client.session import Link, Session
from terminal.protocol.book import EnterQuote
from terminal.protocol.day import MoveClock
from terminal.protocol.wire import EmbeddedStart
from terminal.rules.phases import rome_time
from tests.scenario import BUND, DAY, terms
from ui.catalogue import FEATURES
from ui.terminal import Terminal

PATIENCE_SECONDS = 30


def _idle(seconds):
    """Leaves the processor to the venue, then takes what has arrived."""
    time.sleep(seconds)
    for _ in range(8):
        QApplication.processEvents()


class Floor:
    """A practice venue whose clock stands still until moved, and the windows open on it."""

    def __init__(self, folder, at="10:30", simulation=False, speed=0, features=FEATURES):
        self.folder, self.features = folder, features
        start = EmbeddedStart(
            data=str(folder),
            seat="MM1",
            at=wall.fromisoformat(at),
            day=DAY,
            speed=speed,
            simulation=simulation,
        )
        self.venue = EmbeddedVenue(start)
        self.terminal = Terminal(folder, features, self.venue)
        self._scripts, self._sessions = {}, []

    def run(self, work):
        task = asyncio.ensure_future(work)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not task.done():
            assert time.monotonic() < deadline, "it did not finish"
            _idle(0.002)
        self._pump()
        return task.result()

    def until(self, condition):
        """Lets the feed and the windows run until `condition` gives something true."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            self._pump()
            if found := condition():
                return found
            assert time.monotonic() < deadline, "it did not happen"
            for _ in range(5):
                _idle(0.003)

    def _pump(self):
        _idle(0)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        self.tick()

    def tick(self):
        for window in self.terminal.windows:
            # Its own timer would repaint all the while that we wait for the venue.
            window.timer.stop()
            window.tick()

    def settle(self, ticks=4):
        """Lets what is due be laid out and painted."""
        for _ in range(ticks):
            self._pump()

    def seat(self, firm, size=(1920, 1080)):
        self.terminal.first_size = size
        window = self.run(self.terminal.take_seat(firm))
        self.settle()
        return Trader(self, window)

    def script(self, firm):
        """A firm's connection without a window."""
        if firm not in self._scripts:
            self._scripts[firm] = self.keep(Session(partial(self.venue.connect, firm)))
        return self._scripts[firm]

    def keep(self, session):
        """Starts a session, which ends with the floor."""
        self._sessions.append(session)
        self.run(session.start())
        return session

    def send(self, firm, command):
        """Sends as a script would, and returns the `Result`."""
        return self.run(self.script(firm).send(command).wait())

    def quote(self, firm, bid=None, ask=None, market="ebm", isin=BUND):
        quote = EnterQuote(market, isin, bid and terms(bid), ask and terms(ask))
        result = self.send(firm, quote)
        assert result.refusal is None, result.refusal

    def at(self, wall_time, day=DAY):
        self._move(rome_time(day, wall.fromisoformat(wall_time)))

    def wait(self, seconds):
        """In venue time."""
        self._move(self.script("OPS").now() + timedelta(seconds=seconds))

    def restart_terminal(self):
        """Closes every window and reads the settings afresh. The venue runs on."""
        self.run(self.terminal.close())
        self.terminal = Terminal(self.folder, self.features, self.venue)

    def close(self):
        try:
            self.run(self.terminal.close())
            for session in self._sessions:
                self.run(session.close())
            self.terminal.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        finally:
            self.venue.stop()

    def _move(self, to):
        assert self.send("OPS", MoveClock(to)).refusal is None
        windows = [window.context.session for window in self.terminal.windows]
        sessions = [*windows, *self._scripts.values()]
        self.until(lambda: all(each.link is Link.LIVE and each.now() >= to for each in sessions))


class Trader:
    """A person at one window."""

    def __init__(self, floor, window):
        self.floor, self.window, self.context = floor, window, window.context
        self.view = self.context.view
        self.until = floor.until
        self._skipped = 0.0
        self.context.monotonic = lambda: time.monotonic() + self._skipped

    def pause(self, seconds=1):
        """Real time passes for the window, without a sleep."""
        self._skipped += seconds
        self.floor.settle()

    @property
    def status(self):
        return self.window.status.text()

    def was_told(self, words):
        return any(words in text for _, text in self.window.announcements)

    def page(self, name):
        space = self.window.spaces.current
        page = self.window.show_page(name)
        self.floor.settle(2 if space is self.window.spaces.current else 4)
        return page

    def select(self, market="ebm", isin=BUND):
        self.context.select(market, isin, sought=True)
        self.floor.settle()

    def find(self, name, within=None):
        """The one visible widget with this accessible name."""
        widgets = (within or self.window).findChildren(QWidget)
        (found,) = [each for each in widgets if each.accessibleName() == name and each.isVisible()]
        return found

    def click(self, widget):
        self.floor.tick()
        QApplication.processEvents()
        assert widget.isVisible() and widget.isEnabled(), widget.accessibleDescription()
        self._aim()
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.floor.tick()

    def focus(self, widget):
        widget.window().activateWindow()
        widget.setFocus()
        self.until(widget.hasFocus)

    def type(self, field, text):
        self.focus(field)
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Backspace)
        QTest.keyClicks(field, text)
        self.floor.tick()

    def press(self, keys, held=0):
        """Sends `Ctrl+K` or the like to whatever has the focus. `held` adds repeats."""
        QApplication.processEvents()
        focus = QApplication.focusWidget()
        if focus is None or not self._owns(focus):
            self.window.activateWindow()
            self.until(self.window.isActiveWindow)
        popup = QApplication.activePopupWidget()
        widget = (popup and (popup.focusWidget() or popup)) or QApplication.focusWidget()
        widget = widget or self.window
        combination = QKeySequence(keys)[0]
        key, modifiers = combination.key(), combination.keyboardModifiers()
        QTest.keyClick(widget, key, modifiers)
        for _ in range(held):
            QApplication.sendEvent(
                widget, QKeyEvent(QEvent.Type.KeyPress, key, modifiers, "", True)
            )
        self.floor.tick()

    def command(self, words):
        """Runs the palette's first match."""
        self.press("Ctrl+K")
        self.window.palette_box.query.setText(words)
        self.press("Return")

    def cell_point(self, grid, key, title=None):
        self.until(lambda: key in grid.table.places)
        titles = [column.title for column in grid.table.columns]
        number = titles.index(title) if title else grid.header.shown()[0]
        index = grid.table.index(grid.table.places[key], number)
        grid.scrollTo(index)
        grid.viewport().repaint()
        self._aim()
        return grid.visualRect(index).center()

    def click_cell(self, grid, key, title=None):
        """The pointer then leaves, so that the grid's order is not held."""
        point = self.cell_point(grid, key, title)
        grid.window().activateWindow()
        self.until(grid.isActiveWindow)
        self._aim()
        grid._last_press = ("", -1, 0.0)
        QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=point)
        QApplication.sendEvent(grid.viewport(), QEvent(QEvent.Type.Leave))
        self.floor.tick()

    def _aim(self):
        """A person takes a moment over a click, so it is never the tail of one on a menu."""
        self.context.covered_at = float("-inf")

    def _owns(self, widget):
        while widget is not None and widget is not self.window:
            widget = widget.parentWidget()
        return widget is not None


def table(grid):
    """Each row's text by column title."""
    columns = grid.table.columns
    return [{each.title: each.text(row).strip() for each in columns} for row in grid.all_rows()]
