"""The venue as a terminal's child process: the same server, on a free loopback port."""

import logging
import os
import socket
import sys
import threading
from pathlib import Path

import msgspec
import uvicorn

from terminal.protocol.errors import PlainError
from terminal.protocol.wire import EmbeddedReady, EmbeddedStart, encode
from terminal.server.access import Access
from terminal.server.clock import Clock, practice_start
from terminal.server.routes import create_app
from terminal.server.startup import open_host

_GRACE_SECONDS = 3


def run_embedded() -> None:
    """Reads its settings from standard input, and lives until that pipe closes."""
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    start = msgspec.json.decode(sys.stdin.buffer.readline(), type=EmbeddedStart)
    try:
        host = open_host(
            Path(start.data),
            lambda last: Clock(practice_start(start.at, start.day, last), start.speed),
            seed=start.seed if start.simulation else None,
            seated=[start.seat],
            rulebooks=Path(start.rulebooks) if start.rulebooks else None,
        )
    except PlainError as error:
        _answer(EmbeddedReady(error=str(error)))
        return
    # asyncio turns Nagle's algorithm off only on a socket that names its protocol.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    listener.bind(("127.0.0.1", 0))
    listener.listen()
    config = uvicorn.Config(
        create_app(host, Access(start.token)),
        log_config=None,
        access_log=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=1,
    )
    server = uvicorn.Server(config)
    threading.Thread(target=_end_with_parent, args=(server,), daemon=True).start()
    _answer(EmbeddedReady(listener.getsockname()[1]))
    server.run([listener])


def _answer(ready: EmbeddedReady) -> None:
    sys.stdout.buffer.write(encode(ready) + b"\n")
    sys.stdout.buffer.flush()


def _end_with_parent(server: uvicorn.Server) -> None:
    """The system closes the pipe however the parent ends, even when it is killed."""
    while os.read(sys.stdin.fileno(), 1024):
        pass
    server.should_exit = True
    threading.Event().wait(_GRACE_SECONDS)
    os._exit(1)
