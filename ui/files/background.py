"""Runs slow work on another thread, safely beside Qt."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

T = TypeVar("T")

_WORK_SECONDS, _WINDOW_SECONDS = 0.010, 0.003
_PATIENCE_SECONDS = 5
"""For work to end once the window closes: a network drive may never answer."""


class Stopped(Exception):
    """Nobody wants the work's result any more."""


class Turns:
    """The work and the window take turns. Side by side, each call into Qt would wait for Python."""

    def __init__(self) -> None:
        self.stopped = False
        self.working = threading.Event()

    def wait(self) -> None:
        """The work calls this often."""
        self.working.wait()
        if self.stopped:
            raise Stopped


async def in_background(work: Callable[[], T], turns: Turns | None = None) -> T:
    """`work` must hold no widget.

    It relies on `ui.collector` to keep the cycle collector off its thread.
    """
    outcome: Future[T] = Future()
    turns = turns or Turns()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, name="files", daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            turns.working.set()
            thread.join(_WORK_SECONDS)
            turns.working.clear()
            await asyncio.sleep(_WINDOW_SECONDS)
    finally:
        turns.stopped = True
        turns.working.set()
        thread.join(_PATIENCE_SECONDS)
    return outcome.result()
