"""The venue as a terminal's child process: the same server, on a free loopback port."""

import asyncio
import logging
import os
import sys
import threading
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

import msgspec
from msgspec.structs import replace

from terminal.program import VENUE_LOG, without_collecting
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import EmbeddedReady, EmbeddedStart, encode
from terminal.rules.training.catalogue import find_drill
from terminal.server.access import Access
from terminal.server.clock import Clock, practice_start
from terminal.server.host import TICK_SECONDS
from terminal.server.http_server import HttpServer
from terminal.server.listener import bind
from terminal.server.logs import log_to_standard_error
from terminal.server.startup import open_host

_GRACE_SECONDS = 3
_FIRST_READER_SECONDS = 1


class _HurriedServer(HttpServer):
    async def work(self) -> None:
        """The first tick is long, so it runs while the terminal builds its window."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self.host.hub.first_opened.wait(), _FIRST_READER_SECONDS)
        await asyncio.sleep(TICK_SECONDS)
        await super().work()


def run_embedded() -> None:
    """Reads its settings from standard input, and lives until that pipe closes."""
    log_to_standard_error(logging.WARNING)
    try:
        start = msgspec.json.decode(sys.stdin.buffer.readline(), type=EmbeddedStart)
    except msgspec.DecodeError:
        raise PlainError("Only a terminal starts an embedded venue; see `bestpage serve`") from None
    with suppress(OSError), Path(start.data, VENUE_LOG).open("ab") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
    orphaned = threading.Event()
    threading.Thread(target=_end_with_parent, args=(orphaned,), daemon=True).start()
    try:
        drill = find_drill(start.drill) if start.drill else None
        if drill:
            start = replace(start, day=drill.drill.day, at=drill.drill.start, speed=0)
        listener = bind("127.0.0.1", 0, beyond_loopback=False)
        with without_collecting(for_good=True):
            host = open_host(
                Path(start.data),
                partial(embedded_clock, start),
                seed=start.seed if start.simulation else None,
                seated=[start.seat, *start.seats_held],
                rulebooks=Path(start.rulebooks) if start.rulebooks else None,
                bonds=start.bonds,
                thinly=start.hurried and not drill,
            )
        if drill:
            host.training.start_alone(drill, start.seed)
    except PlainError as error:
        _answer(EmbeddedReady(error=str(error)))
        return
    listener.listen()
    server = (_HurriedServer if start.hurried else HttpServer)(host, Access(start.token))

    def stop_when_orphaned() -> None:
        orphaned.wait()
        server.should_exit = True

    threading.Thread(target=stop_when_orphaned, daemon=True).start()
    _answer(EmbeddedReady(listener.getsockname()[1]))
    server.run([listener])


def embedded_clock(start: EmbeddedStart, journal_time: datetime | None) -> Clock:
    if start.seats_held and journal_time:
        return Clock(journal_time, start.speed)
    return Clock(practice_start(start.at, start.day, journal_time), start.speed)


def _answer(ready: EmbeddedReady) -> None:
    sys.stdout.buffer.write(encode(ready) + b"\n")
    sys.stdout.buffer.flush()


def _end_with_parent(orphaned: threading.Event) -> None:
    """The system closes the pipe however the parent ends, even when it is killed."""
    while os.read(sys.stdin.fileno(), 1024):
        pass
    orphaned.set()
    threading.Event().wait(_GRACE_SECONDS)
    os._exit(1)
