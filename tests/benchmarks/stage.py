"""The real window at 1920 x 1080 on a real venue process, and ways to time what it shows."""

import asyncio
import os
import shutil
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtTest import QTest

import ui.run
from terminal.client.embedded import EmbeddedVenue
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import EmbeddedStart

SIZE = (1920, 1080)
PATIENCE_SECONDS = 120


def require_screen():
    """Where Linux has no display, the script is run again under an Xvfb of its own."""
    chosen = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))
    if chosen or sys.platform != "linux":
        return
    if not shutil.which("Xvfb"):
        print("There is no display and no Xvfb, so Qt paints offscreen.", file=sys.stderr)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        return
    size = "{}x{}x24".format(*SIZE)
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", size, "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
            sys.exit(subprocess.call([sys.executable, *sys.argv]))
        finally:
            server.terminate()


def in_window(measure, venue_type=EmbeddedVenue, seat="MM1", **start):
    """Returns what `measure(window, venue)` does. A fault in the window fails the benchmark."""
    results = []

    async def work(terminal):
        terminal.first_size = SIZE
        window = await terminal.take_seat(seat)
        window.move(0, 0)
        window.activateWindow()
        await asyncio.sleep(1)
        results.append(await measure(window, venue))

    with TemporaryDirectory() as folder:
        venue = venue_type(EmbeddedStart(data=folder, seat=seat, **start))
        try:
            ui.run.run(Path(folder), venue, work, stay=False)
        except PlainError as error:
            sys.exit(str(error))
        finally:
            venue.stop()
            if faults := "".join(log.read_text() for log in Path(folder).glob("*.log")):
                print(faults, file=sys.stderr)
    if "Traceback" in faults:
        sys.exit("The window or the venue failed.")
    return results[0]


def quit_at_first_prices():
    """Makes the `bestpage` command print when its Best Page first shows prices, and then end."""

    from ui.terminal import Terminal

    take_seat = Terminal.take_seat

    async def take_and_watch(terminal, seat):
        terminal.first_size = SIZE
        window = await take_seat(terminal, seat)
        Paints(window).watchers.append(partial(watch, window))

    def watch(window, now):
        if dock := window.spaces.current.docks.get("best"):
            rows = map(dock.page.grid.painted, dock.page.grid.table.keys)
            if window.context.live and any(row and row.depth and row.depth.mid for row in rows):
                print(now, flush=True)
                window.terminal.finished.set()

    Terminal.take_seat = take_and_watch


def click(widget, point=None):
    """Through the window, as the system delivers one. It runs Qt's loop, so not from a task."""
    window = widget.window()
    place = widget.mapTo(window, point or widget.rect().center())
    QTest.mouseClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=place, delay=0)


async def until(condition):
    async with asyncio.timeout(PATIENCE_SECONDS):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.02)


class Stalls(QTimer):
    """The longest that the window's thread stayed away from a 2 ms timer."""

    def __init__(self):
        super().__init__(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self._last, self._longest = time.monotonic(), 0.0
        self.timeout.connect(self._beat)
        self.start()

    def take_ms(self):
        self._beat()
        longest, self._longest = self._longest, 0.0
        return round(longest * 1000, 1)

    def _beat(self):
        now = time.monotonic()
        self._last, self._longest = now, max(self._longest, now - self._last)


class Paints(QObject):
    """Tells its `watchers` each time the window has painted, and has handed that to the screen."""

    def __init__(self, window):
        super().__init__(window)
        self.watchers = []
        window.installEventFilter(self)

    def eventFilter(self, window, event):
        if event.type() != QEvent.Type.UpdateRequest:
            return False
        window.event(event)
        now = time.monotonic()
        for watcher in list(self.watchers):
            watcher(now)
        return True

    async def timed(self, act, shown, after):
        """Milliseconds from when `act` is due, busy or not, to the first paint that `shown`."""
        loop = asyncio.get_running_loop()
        due, painted = time.monotonic() + after, loop.create_future()

        def watch(now):
            if not painted.done() and shown():
                painted.set_result(now)

        def begin():
            nonlocal due
            due = min(due, time.monotonic())
            act()
            self.watchers.append(watch)

        timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(begin)
        timer.start(int(after * 1000))
        async with asyncio.timeout(PATIENCE_SECONDS):
            end = await painted
        self.watchers.remove(watch)
        return (end - due) * 1000
