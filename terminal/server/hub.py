"""Hands each firm its share of what happened. A slow reader never slows the venue."""

import asyncio
import secrets
import time
from collections import deque
from collections.abc import Sequence

from terminal.protocol.base import Record
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Participant
from terminal.server.identity import Identity
from terminal.venue.audience import share, snapshot
from terminal.venue.ledger import Ledger, Posting

BACKLOG = 20_000
"""Numbered records kept for a firm to resume from. A reader further behind is cut off."""


class Feed:
    """One open connection, and what waits to be written to it."""

    def __init__(self, who: Identity, token: str) -> None:
        self.who = who
        self.token = token
        self.heard = time.monotonic()
        self.numbered: list[Record] = []
        self.latest: dict[tuple[type[Record], str], Record] = {}
        self.needs_snapshot = False
        self.closed = ""
        """Why it must end, once it must."""
        self.wake = asyncio.Event()

    def take(self) -> tuple[Record, ...]:
        records = (*self.numbered, *self.latest.values())
        self.numbered.clear()
        self.latest.clear()
        return records

    def close(self, cause: str) -> None:
        self.closed = self.closed or cause
        self.wake.set()


class _Stream:
    def __init__(self) -> None:
        self.number = 0
        self.backlog: deque[Record] = deque(maxlen=BACKLOG)
        self.feeds: list[Feed] = []


class Hub:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._streams: dict[str, _Stream] = {}
        self.stream_id = secrets.token_hex(8)

    def open(self, who: Identity, token: str = "", stream_id: str = "", after: int = 0) -> Feed:
        """Resumes after a number where it can, and otherwise starts with a snapshot."""
        firm = who.firm
        known = firm in self._streams and stream_id == self.stream_id
        stream, feed = self._streams.setdefault(firm, _Stream()), Feed(who, token)
        missed = stream.number - after
        if known and 0 <= missed <= len(stream.backlog):
            feed.numbered = list(stream.backlog)[len(stream.backlog) - missed :]
            feed.latest = {(type(r), r.key): r for r in self.snapshot(firm) if r.conflated}
        else:
            feed.needs_snapshot = True
        stream.feeds.append(feed)
        return feed

    def close(self, feed: Feed) -> bool:
        """Returns whether that was the firm's last connection.

        View-only feeds do not count: such a user can neither look after quotes nor suspend them.
        """
        feeds = self._streams[feed.who.firm].feeds
        feeds.remove(feed)
        return not feed.who.view_only and all(other.who.view_only for other in feeds)

    def close_all(self, cause: str) -> None:
        for feed in self.feeds():
            feed.close(cause)

    def feeds(self) -> list[Feed]:
        return [feed for stream in self._streams.values() for feed in stream.feeds]

    def number(self, firm: str) -> int:
        return self._streams[firm].number

    def snapshot(self, firm: str) -> tuple[Record, ...]:
        return tuple(snapshot(self._ledger, self._ledger.table(Participant)[firm]))

    def deliver(self, postings: Sequence[Posting]) -> None:
        new_day = any(type(posting.record) is TradingDay for posting in postings)
        if new_day:
            # Yesterday's numbers cannot be resumed from: the day starts with a snapshot.
            self.stream_id = secrets.token_hex(8)
        for firm, stream in self._streams.items():
            viewer = self._ledger.table(Participant)[firm]
            seen = [record for posting in postings if (record := share(posting, viewer))]
            numbered = [record for record in seen if not record.conflated]
            latest = {(type(record), record.key): record for record in seen if record.conflated}
            stream.number += len(numbered)
            stream.backlog.extend(numbered)
            for feed in stream.feeds:
                if len(feed.numbered) > BACKLOG:
                    feed.close("it fell too far behind")
                elif seen:
                    feed.numbered += numbered
                    feed.latest |= latest
                    feed.needs_snapshot |= new_day
                    feed.wake.set()
