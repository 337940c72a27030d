"""A drill taken alone: a venue, a window and settings of its own, all thrown away afterwards."""

import secrets
from collections.abc import Coroutine
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from terminal.client.embedded import EmbeddedVenue
from terminal.client.settings import Settings
from terminal.protocol.day import SetSpeed
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.wire import EmbeddedStart
from terminal.rules.training.catalogue import DrillFile
from ui.files.background import in_background
from ui.kit.context import Context
from ui.kit.feature import Service
from ui.shell.window import Window, window_of

_SEEDS = 9999


class Home:
    """The window that the trainee came from, and goes back to.

    A practice market stands still meanwhile, so that no quote trades and no deadline passes
    unseen. A venue that others share cannot, so its window stays open.
    """

    def __init__(self, window: Window) -> None:
        self.window, self._terminal = window, window.terminal
        self.practice = self._terminal.can_switch_seat(window)
        self._speed = 0.0

    def leave(self) -> None:
        if self.practice and self.window in self._terminal.windows:
            session = self.window.context.session
            self._speed = session.pulse.speed
            session.send(SetSpeed(0))
            self.window.save()
            self.window.hide()

    def come_back(self) -> None:
        if self.window in self._terminal.windows:
            if self._speed:
                self.window.context.session.send(SetSpeed(self._speed))
            self.window.announce(
                "Back from the drill. Everything here is as you left it"
                if self.practice
                else "The drill is closed"
            )
            self.window.show()
            self.window.activateWindow()


class Solo(Service):
    """Starts drills. In a drill's own window, `file` is that drill."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.file: DrillFile | None = None
        self.home: Home | None = None
        self._window = window_of(context)

    def require_free(self) -> None:
        if self._window.terminal.drill_starting:
            raise Refused(Reason.STATE, "A drill is being prepared")

    def start(self, file: DrillFile, seed: int | None = None) -> None:
        terminal = self._window.terminal
        if not terminal.drill_starting:
            terminal.drill_starting = True
            self._window.announce(f"Preparing the drill: {file.drill.title}…", "accent")
            terminal.spawn(self._start(file, file.drill.seed if seed is None else seed))

    async def _start(self, file: DrillFile, seed: int) -> None:
        old, terminal = self._window, self._window.terminal
        try:
            new = await self._open(file, seed)
        except PlainError as error:
            terminal.announce(f"The drill did not start. {error}", "bad")
            return
        finally:
            terminal.drill_starting = False
        solo = new.context.service(Solo)
        solo.file, solo.home = file, self.home or Home(old)
        if self.home and old in terminal.windows:
            # One drill follows another, so the way home passes to the new window.
            self.home = None
            old.close()
        else:
            solo.home.leave()
        new.activateWindow()

    async def _open(self, file: DrillFile, seed: int) -> Window:
        terminal, seat = self._window.terminal, file.drill.seat
        try:
            scratch = TemporaryDirectory(prefix="bestpage-drill-", ignore_cleanup_errors=True)
        except OSError as error:
            raise PlainError(f"Cannot make a temporary folder: {error.strerror}") from None
        # The trader's limits, quote sheet and layouts belong to another market.
        settings = Settings(Path(scratch.name))
        settings.freeze()
        settings.put("sound", terminal.settings.get("sound", bool, False))
        settings.put(f"window/{seat}", bytes(self._window.saveGeometry().data()))
        venue = EmbeddedVenue(
            EmbeddedStart(data=scratch.name, seat=seat, drill=file.source, seed=seed)
        )
        try:
            window = await terminal.open_window(partial(venue.connect, seat), settings)
        except BaseException:
            venue.stop()
            scratch.cleanup()
            raise
        window.setWindowTitle(f"{seat} · {file.drill.title} · Bestpage")
        solo = window.context.service(Solo)

        async def clear_away() -> None:
            await window.context.session.close()
            await in_background(venue.stop)
            scratch.cleanup()

        def leave() -> Coroutine[Any, Any, None]:
            if solo.home:
                solo.home.come_back()
            return clear_away()

        terminal.leaving[window] = leave
        return window


def new_seed(old: int) -> int:
    return (old + secrets.randbelow(_SEEDS - 1)) % _SEEDS + 1
