"""Starts the practice venue as a child process, and again if it dies."""

from __future__ import annotations

import secrets
import subprocess
import threading
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec
from msgspec.structs import replace

from terminal.program import EMBEDDED_VENUE, VENUE_LOG, VenueProcess, launch_venue, own_command
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import EmbeddedReady, EmbeddedStart, encode

if TYPE_CHECKING:
    from terminal.client.http import VenueHttp

_LARGEST_LOG_BYTES = 2**20


class EmbeddedVenue:
    """Starts at once and without waiting, so that it loads while Qt does."""

    command = own_command(EMBEDDED_VENUE)

    def __init__(self, start: EmbeddedStart, launched: VenueProcess | None = None) -> None:
        self._start = replace(start, token=secrets.token_urlsafe(32))
        self._seats: dict[str, None] = {}
        self._stopped = False
        self.restarts = 0
        self._launch(launched)

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def opening(self) -> bool:
        return not self._ready.done()

    @property
    def failed(self) -> bool:
        """It could not start, and will not be tried again."""
        return self._ready.done() and bool(self._ready.result().error)

    async def connect(self, firm: str) -> VenueHttp:
        # Here, so that the venue is launched before they load.
        import asyncio

        from terminal.client.http import VenueHttp

        if self._stopped:
            raise PlainError("The practice venue has been stopped")
        if self._has_died():
            self._end_process()
            self._start = replace(self._start, seats_held=tuple(self._seats), bonds=())
            self.restarts += 1
            self._launch()
        ready = await asyncio.shield(asyncio.wrap_future(self._ready))
        if ready.error:
            raise PlainError(ready.error)
        self._seats[firm] = None
        http = VenueHttp(f"http://127.0.0.1:{ready.port}", self._start.token)
        try:
            http.token = (await http.take_seat(firm)).token
        except BaseException:
            await http.close()
            raise
        return http

    def stop(self) -> None:
        self._stopped = True
        self._end_process()

    def _has_died(self) -> bool:
        return self._ready.done() and not self.failed and self._process.poll() is not None

    def _end_process(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        try:
            self._process.wait(5)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _launch(self, launched: VenueProcess | None = None) -> None:
        folder = Path(self._start.data)
        log = folder / VENUE_LOG
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            outgrown = log.exists() and log.stat().st_size > _LARGEST_LOG_BYTES
            log.open("wb" if outgrown else "ab").close()
        except FileExistsError:
            raise PlainError(f"Cannot use {folder} as a data folder: it is a file") from None
        except OSError as error:
            raise PlainError(f"Cannot use the data folder {folder}: {error.strerror}") from None
        try:
            self._process = launched or launch_venue(self.command)
        except OSError as error:
            raise PlainError(f"The practice venue did not start: {error.strerror}") from None
        assert self._process.stdin
        # One that has died already is reported by its answer.
        with suppress(OSError):
            self._process.stdin.write(encode(self._start) + b"\n")
            self._process.stdin.flush()
        self._ready: Future[EmbeddedReady] = Future()
        threading.Thread(
            target=_await_ready, args=(self._process, log, self._ready), daemon=True
        ).start()


def _await_ready(process: VenueProcess, log: Path, ready: Future[EmbeddedReady]) -> None:
    """Whatever the venue says before its answer, such as why it cannot load, goes to its log."""
    assert process.stdout
    with process.stdout:
        for line in process.stdout:
            try:
                ready.set_result(msgspec.json.decode(line, type=EmbeddedReady))
                return
            except (msgspec.DecodeError, UnicodeError):
                with suppress(OSError), log.open("ab") as file:
                    file.write(line)
    ready.set_result(EmbeddedReady(error=f"The practice venue did not start; see {log}"))
