"""The event feed, as server-sent events."""

import asyncio
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import cast

from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from terminal.protocol.messages import AnyRecord
from terminal.protocol.wire import Frame, Welcome, encode
from terminal.server.host import Host
from terminal.server.hub import Feed, Item

HEARTBEAT_SECONDS = 0.5
_CHUNK_BYTES = 64 * 1024
_HEADERS = [
    (b"content-type", b"text/event-stream"),
    (b"cache-control", b"no-store"),
    (b"x-accel-buffering", b"no"),
]

log = logging.getLogger(__name__)


class FeedResponse(Response):
    """`lapsed` gives the reason, once there is one, why this reader may have no more."""

    def __init__(self, host: Host, feed: Feed, lapsed: Callable[[], str]) -> None:
        self._host = host
        self._feed = feed
        self._lapsed = lapsed
        self._welcomed = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        feed = self._feed
        fields = {"user": feed.who.user, "firm": feed.who.firm}
        log.info("feed_opened", extra=fields)
        writing = asyncio.create_task(self._write(send))
        listening = asyncio.create_task(self._await_disconnection(receive))
        try:
            # Watched from here, because a writer that is stuck on its reader notices nothing.
            while not feed.closed and not writing.done():
                await asyncio.wait(
                    (writing, listening),
                    timeout=HEARTBEAT_SECONDS,
                    return_when=asyncio.FIRST_COMPLETED,
                )
                if cause := self._lapsed():
                    feed.close(cause)
        finally:
            writing.cancel()
            listening.cancel()
            log.info("feed_closed", extra={**fields, "cause": feed.closed})
            if self._host.hub.close(feed):
                self._host.connection_lost(feed.who.firm)
        if writing.done():
            writing.result()
        await send({"type": "http.response.body"})

    async def _await_disconnection(self, receive: Receive) -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        self._feed.close("the connection ended")

    async def _write(self, send: Send) -> None:
        host, feed = self._host, self._feed
        await send({"type": "http.response.start", "status": 200, "headers": _HEADERS})
        while True:
            # A snapshot reads the ledger, so the ledger must hold nothing uncommitted.
            host.flush()
            if feed.closed:
                return
            fault, events = host.fault, self._events()
            # In pieces, so that a slow reader of a long snapshot can be told from a stalled one.
            for start in range(0, len(events), _CHUNK_BYTES):
                if start:
                    # Sending never waits on a dead connection, so its end would go unnoticed.
                    await asyncio.sleep(0)
                piece = events[start : start + _CHUNK_BYTES]
                await send({"type": "http.response.body", "body": piece, "more_body": True})
            if fault:
                feed.close("the venue stopped accepting")
            if pause := host.hub.pause_seconds:
                await asyncio.sleep(pause)
            if not feed.wake.is_set():
                with suppress(TimeoutError):
                    async with asyncio.timeout(HEARTBEAT_SECONDS - pause):
                        await feed.wake.wait()

    def _events(self) -> bytes:
        feed = self._feed
        records = feed.take()
        if not feed.needs_snapshot or self._host.fault:
            return self._frame(records)
        feed.needs_snapshot = False
        before = self._frame(records) if records and self._welcomed else b""
        return before + self._frame(self._host.hub.snapshot(feed.who.firm), snapshot=True)

    def _frame(self, records: tuple[Item, ...], snapshot: bool = False) -> bytes:
        host, who = self._host, self._feed.who
        welcome = None
        if (snapshot or not self._welcomed) and not host.fault:
            self._welcomed = True
            rights = (host.may_set_clock(who), who.user, who.view_only)
            no_class = host.training.why_no_class(who)
            welcome = Welcome(who.firm, host.hub.stream_id, host.practice, *rights, no_class)
        fields = (host.ledger.now, host.clock.speed, time.monotonic(), host.hub.number(who.firm))
        known = cast(tuple[AnyRecord, ...], records)
        return b"data: %b\n\n" % encode(Frame(*fields, known, snapshot, welcome, host.fault))
