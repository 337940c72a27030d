"""The event feed, as server-sent events."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import cast

from terminal.protocol.base import Record
from terminal.protocol.messages import AnyRecord
from terminal.protocol.wire import Frame, Welcome, encode
from terminal.server.access import Identity
from terminal.server.host import Host

HEARTBEAT_SECONDS = 0.5


async def stream_feed(
    host: Host, who: Identity, stream_id: str, after: int
) -> AsyncIterator[bytes]:
    hub = host.hub
    host.flush()
    feed = hub.open(who.firm, stream_id, after)
    welcomed = ""

    def frame(records: tuple[Record, ...], snapshot: bool = False) -> bytes:
        nonlocal welcomed
        welcome = None
        if snapshot or not welcomed:
            welcomed = hub.stream_id
            welcome = Welcome(who.firm, welcomed, host.practice, host.may_set_clock(who), who.user)
        fields = (host.venue.ledger.now, host.clock.speed, time.monotonic(), hub.number(who.firm))
        known = cast(tuple[AnyRecord, ...], records)
        return b"data: %b\n\n" % encode(Frame(*fields, known, snapshot, welcome))

    try:
        while True:
            # A snapshot reads the ledger, so the ledger must hold nothing uncommitted.
            host.flush()
            if feed.closed or host.fault:
                return
            feed.wake.clear()
            records = feed.take()
            if feed.needs_snapshot:
                feed.needs_snapshot = False
                before = frame(records) if records and welcomed else b""
                yield before + frame(hub.snapshot(who.firm), snapshot=True)
            else:
                yield frame(records)
            with suppress(TimeoutError):
                async with asyncio.timeout(HEARTBEAT_SECONDS):
                    await feed.wake.wait()
    finally:
        if hub.close(feed):
            host.connection_lost(who.firm)
