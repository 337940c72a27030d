"""Starts Qt and the terminal, and takes them down in order."""

from __future__ import annotations

import asyncio
import logging
import signal
import sys
from collections.abc import AsyncGenerator, Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import qasync
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from terminal.client.embedded import EmbeddedVenue
from terminal.client.saved_venues import SavedVenue
from terminal.program import without_collecting
from terminal.protocol.errors import PlainError
from ui.collector import collecting_here
from ui.faults import LOG_NAME, contained
from ui.kit import theme
from ui.kit.widgets import Label, column, framed
from ui.loading import ChartLoader, load_for_prices

if TYPE_CHECKING:
    from ui.terminal import Terminal

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Shot:
    out: Path
    width: int
    height: int
    page: str | None
    theme: str | None


def run_terminal(venue: EmbeddedVenue, seat: str, folder: Path) -> None:
    async def trade(terminal: Terminal) -> None:
        await terminal.take_seat(seat)

    run(folder, venue, trade, stay=True)


def run_connecting(
    folder: Path,
    wanted: SavedVenue | None,
    password: str,
    start_practice: Callable[[str], EmbeddedVenue],
) -> None:
    """Starts at the connect dialog, unless there is a password to log in with."""
    dialogs = []

    async def choose(terminal: Terminal) -> None:
        from ui.connect.dialog import open_first

        terminal.start_practice = start_practice
        if wanted and password:
            await terminal.log_in(terminal.saved_venues.complete(wanted), password)
        else:
            dialogs.append(open_first(terminal, wanted))

    run(folder, None, choose, stay=True)


def take_screenshot(venue: EmbeddedVenue, seat: str, folder: Path, shot: Shot) -> None:
    if shot.theme not in (None, *theme.THEMES):
        raise PlainError(f"--theme {shot.theme!r} is not one of {', '.join(theme.THEMES)}")

    async def photograph(terminal: Terminal) -> None:
        from ui.screenshot import save_picture

        await save_picture(terminal, seat, shot)

    run(folder, venue, photograph, stay=False)


def run(
    folder: Path,
    practice: EmbeddedVenue | None,
    start: Callable[[Terminal], Awaitable[object]],
    *,
    stay: bool,
) -> None:
    """`start` opens the first window. With `stay`, it then runs until the last one closes."""
    app = QApplication.instance() or QApplication(["bestpage"])
    assert isinstance(app, QApplication)
    app.setApplicationName("Bestpage")
    app.setQuitOnLastWindowClosed(False)
    theme.apply("dark")
    splash = _splash()
    if stay:
        splash.show()
        app.processEvents()
    with without_collecting(for_good=True):
        load_for_prices()
        from ui.catalogue import FEATURES
        from ui.terminal import Terminal

        charts = ChartLoader()
        while practice and practice.opening and charts.work():
            pass

    async def live(terminal: Terminal) -> None:
        try:
            await start(terminal)
            splash.close()
            if stay:
                await terminal.finished.wait()
        finally:
            await terminal.close()

    with qasync.QEventLoop(app) as loop:
        asyncio.set_event_loop(loop)
        # asyncio's own loops do this. Without it, a feed left halfway prints a traceback.
        sys.set_asyncgen_hooks(finalizer=partial(_finish_generator, loop))
        terminal = Terminal(folder, FEATURES, practice)
        terminal.greets, terminal.charts = stay, charts
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(terminal.finished.set))
        with contained(folder, terminal.announce), collecting_here():
            task = loop.create_task(live(terminal))
            task.add_done_callback(lambda _: loop.stop())
            loop.run_forever()
            if not task.done():
                # The system asked Qt to quit, as it does at log-out.
                terminal.finished.set()
                loop.run_until_complete(task)
            if (error := task.exception()) and not isinstance(error, PlainError):
                log.error("The terminal stopped", exc_info=error, extra={"shown": True})
                raise PlainError(f"The terminal stopped on {error!r}; see {folder / LOG_NAME}")
            task.result()


def _finish_generator(loop: asyncio.AbstractEventLoop, left: AsyncGenerator[object, None]) -> None:
    if not loop.is_closed():
        loop.call_soon_threadsafe(loop.create_task, left.aclose())


def _splash() -> QWidget:
    words = (Label("Bestpage", "heading"), Label("Opening the market…", tone="muted"))
    splash = framed(column(*words, margin=36), "sheet")
    splash.setWindowFlags(Qt.WindowType.SplashScreen)
    return splash
