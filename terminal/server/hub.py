"""Hands each firm its share of what happened. A slow reader never slows the venue."""

import asyncio
import secrets
import time
from collections import deque
from collections.abc import Callable, Sequence

from msgspec import Raw

from terminal.protocol.base import Record
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Participant
from terminal.protocol.wire import encode
from terminal.server.identity import Identity
from terminal.venue.audience import deal_out, snapshot
from terminal.venue.ledger import Ledger, Posting

BACKLOG = 20_000
"""A reader that leaves more numbered records than this unread is cut off."""

RESUMABLE = 4000
"""Numbered records kept for a firm to resume from. After a longer gap it gets a snapshot."""

_FRAMES_PER_SECOND = 2000
"""For all feeds together."""
_LONGEST_PAUSE_SECONDS = 0.25

Item = Record | Raw
"""A record, which may be encoded already."""
Latest = dict[tuple[type[Record], str], Item]


class Feed:
    """One open connection, and what waits to be written to it."""

    def __init__(self, who: Identity, token: str) -> None:
        self.who = who
        self.token = token
        self.heard = time.monotonic()
        self.numbered: list[Item] = []
        self.latest: Latest = {}
        self.needs_snapshot = False
        self.closed = ""
        """Why it must end, once it must."""
        self.wake = asyncio.Event()

    def take(self) -> tuple[Item, ...]:
        self.wake.clear()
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
        self.backlog: deque[Item] = deque(maxlen=RESUMABLE)
        self.feeds: list[Feed] = []

    def add(self, numbered: list[Item], latest: Latest) -> None:
        self.number += len(numbered)
        self.backlog.extend(numbered)
        for feed in self.feeds:
            if len(feed.numbered) > BACKLOG:
                feed.close("it fell too far behind")
            elif numbered or latest:
                feed.numbered += numbered
                feed.latest |= latest
                feed.wake.set()


class Hub:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._streams: dict[str, _Stream] = {}
        self.stream_id = secrets.token_hex(8)
        self._open_feeds = 0
        self.first_opened = asyncio.Event()

    @property
    def pause_seconds(self) -> float:
        """How long news gathers between frames, so that a crowd leaves time for commands."""
        return min((self._open_feeds - 1) / _FRAMES_PER_SECOND, _LONGEST_PAUSE_SECONDS)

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
        self._open_feeds += 1
        self.first_opened.set()
        return feed

    def close(self, feed: Feed) -> bool:
        """Returns whether that was the firm's last connection.

        View-only feeds do not count: such a user can neither look after quotes nor suspend them.
        """
        feeds = self._streams[feed.who.firm].feeds
        feeds.remove(feed)
        self._open_feeds -= 1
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
        if not self._streams:
            return
        new_day = any(type(posting.record) is TradingDay for posting in postings)
        if new_day:
            # Yesterday's numbers cannot be resumed from: the day starts with a snapshot.
            self.stream_id = secrets.token_hex(8)
        participants = self._ledger.table(Participant)
        public, private = deal_out(postings, {firm: participants[firm] for firm in self._streams})
        # Encoded once, however many read them.
        numbered, latest = _sorted_out(public, lambda record: Raw(encode(record)))
        for firm, stream in self._streams.items():
            stream.add(numbered, latest)
            if own := private.get(firm):
                stream.add(*_sorted_out(own, lambda record: record))
        if new_day:
            for feed in self.feeds():
                feed.needs_snapshot = True


def _sorted_out(records: list[Record], pack: Callable[[Record], Item]) -> tuple[list[Item], Latest]:
    """Those that are numbered, and the latest of those that are conflated."""
    latest = {(type(record), record.key): record for record in records if record.conflated}
    numbered = [pack(record) for record in records if not record.conflated]
    return numbered, {key: pack(record) for key, record in latest.items()}
