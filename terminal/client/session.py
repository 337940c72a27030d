"""One firm's connection to a venue: keeps its view current, and sends its commands."""

import asyncio
import logging
import random
import secrets
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from contextlib import aclosing, suppress
from datetime import datetime
from enum import StrEnum
from typing import Any

from msgspec.structs import replace

from terminal.client.failures import Rejected, Stopped, Unreachable
from terminal.client.http import VenueHttp
from terminal.client.pulse import Pulse
from terminal.client.sent import Progress, Sent
from terminal.client.view import Changes, MarketView
from terminal.protocol.base import Command, Record
from terminal.protocol.day import Abandon
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.publication.feed import PublicMarket
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.reports import Report, ReportRequest
from terminal.protocol.trades import MidHistory
from terminal.protocol.training.classroom import ClassLogins
from terminal.protocol.wire import Frame, HistoryPage, Result, Welcome

Connect = Callable[[], Awaitable[VenueHttp]]
"""Finds the venue and gets a token. Any `PlainError` but `Unreachable` is final."""

_BACK_OFF_SECONDS = (0.1, 0.25, 0.5, 1)
"""Never longer, so that a standby is found soon after it has taken over."""
_PING_SECONDS = 2
_SENT_KEPT = 5000
_REASONS = {401: Reason.CONNECTION, 403: Reason.ROLE, 429: Reason.THROTTLE}
_LOGGED_OUT = "Your login has expired or was revoked: log in again"

log = logging.getLogger(__name__)


class Link(StrEnum):
    CONNECTING = "connecting"
    LIVE = "live"
    LATE = "late"
    LOST = "lost"
    FAILED = "failed"
    """Trying again would not help."""


class Session:
    def __init__(self, connect: Connect, pulse: Pulse | None = None) -> None:
        self.view = MarketView()
        self.pulse = pulse or Pulse()
        self.welcome = Welcome("", "", practice=False, controls_clock=False)
        self.trouble = ""
        """Why the link is not live."""
        self.round_trip: float | None = None
        self.sent: dict[str, Sent] = {}
        self.sent_changes = Changes()
        self.stirred = asyncio.Event()
        """Set by each frame, and on failure."""
        self.on_send: Callable[[Sent], None] = lambda _: None
        self.on_left: Callable[[], None] = lambda: None
        """Called as each command is written to the socket."""
        self.on_news: Callable[[], None] = lambda: None
        """Called after each frame and each answer."""
        self.failed = asyncio.Event()
        self._unknown: dict[str, Sent] = {}
        self._asking = asyncio.Lock()
        self._connect = connect
        self._http: VenueHttp | None = None
        self._link = Link.CONNECTING
        self._stopped = False
        self._number = 0
        self._connected = asyncio.Event()
        self._started = asyncio.Event()
        self._tasks: set[asyncio.Task[Any]] = set()

    @property
    def firm(self) -> str:
        return self.welcome.firm

    @property
    def me(self) -> Participant:
        return self.view.table(Participant)[self.firm]

    @property
    def link(self) -> Link:
        return Link.LATE if self._link is Link.LIVE and self.pulse.late else self._link

    @property
    def address(self) -> str:
        """Of the venue last reached."""
        return self._http.url if self._http else ""

    def now(self) -> datetime:
        return self.pulse.now()

    def require_live(self) -> None:
        """Every trading control asks this first."""
        if self.welcome.view_only:
            raise Refused(Reason.ROLE, f"{self.welcome.user} is a view-only login")
        if self._stopped or self._link is Link.FAILED:
            raise Refused(Reason.CONNECTION, self.trouble)
        if self.link is not Link.LIVE:
            state = "late" if self.link is Link.LATE else "lost"
            cause = f"The feed is {state}: trading is stopped until prices are live again"
            raise Refused(Reason.CONNECTION, cause)

    async def start(self) -> None:
        """Returns once the view is filled, or raises the reason that it cannot be."""
        self.spawn(self._stay_connected())
        self.spawn(self._send_heartbeats())
        await self._started.wait()
        if self._link is Link.FAILED:
            raise PlainError(self.trouble)

    def send(self, command: Command, words: str = "") -> Sent:
        """Sends once, now. Commands run in the order sent, and none is ever sent again."""
        command = replace(command, id=command.id or secrets.token_hex(12))
        sent = self.sent[command.id] = Sent(command, words, self.now())
        if len(self.sent) > _SENT_KEPT:
            oldest = next(iter(self.sent))
            del self.sent[oldest]
            self.sent_changes.note([oldest])
        self.sent_changes.note([command.id])
        self.spawn(self._deliver(sent))
        self.on_send(sent)
        return sent

    async def history(self, kind: type[Record], before: int | None) -> HistoryPage:
        return await self._connection().history(kind, before)

    async def fetch_earlier(self, kind: type[Record], before: int | None) -> int | None:
        """Adds a page of history to the view, and returns where the next one starts."""
        page = await self.history(kind, before)
        self.view.add_earlier(kind, page.records)
        return page.next

    async def mids(self, listing: Listing) -> MidHistory:
        return await self._connection().mids(listing.market, listing.isin)

    async def public(self, market: str, *, delayed: bool, since: int = 0) -> PublicMarket:
        return await self._connection().public(market, delayed=delayed, since=since)

    async def report(self, request: ReportRequest) -> Report:
        return await self._connection().report(request)

    async def enrol(self, users: Sequence[str]) -> ClassLogins:
        return await self._connection().enrol(users)

    def spawn(self, work: Coroutine[Any, Any, Any]) -> None:
        """Runs work that ends with the session."""
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._finished)

    async def close(self) -> None:
        for task in (tasks := list(self._tasks)):
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        if self._http:
            await self._http.close()

    def _finished(self, task: asyncio.Task[Any]) -> None:
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()):
            log.error("Background work failed", exc_info=error)

    def _connection(self) -> VenueHttp:
        if self._http is None:
            raise Unreachable("There is no connection to the venue")
        return self._http

    async def _deliver(self, sent: Sent) -> None:
        command = sent.command
        try:
            sent.settle(await self._connection().send(command, self.on_left))
        except Rejected as error:
            reason = _REASONS.get(error.status, Reason.MALFORMED)
            sent.settle(Result(command.id, Refusal(reason, str(error), error.field)))
        except UnicodeError:
            cause = "The text holds a character that cannot be sent"
            sent.settle(Result(command.id, Refusal(Reason.MALFORMED, cause)))
        except Unreachable:
            sent.progress = Progress.UNKNOWN
            self._unknown[command.id] = sent
        self.sent_changes.note([command.id])
        self.on_news()

    async def _ask_after_unknown(self) -> None:
        async with self._asking:
            with suppress(Unreachable, Rejected):
                for key, sent in list(self._unknown.items()):
                    sent.settle(await self._connection().send(Abandon(id=key)))
                    del self._unknown[key]
                    self.sent_changes.note([key])

    async def _stay_connected(self) -> None:
        failures = 0
        while await self._follow_until_lost() and self._started.is_set():
            failures = 0 if self._link is Link.LIVE else failures + 1
            self._link, self.round_trip = Link.LOST, None
            pause = _BACK_OFF_SECONDS[min(failures, len(_BACK_OFF_SECONDS) - 1)]
            # Spread out, so that a restarted venue is not asked for every snapshot at once.
            await asyncio.sleep(pause * random.uniform(0.75, 1.25))
        self._link = Link.FAILED
        for event in (self._started, self.failed, self.stirred):
            event.set()

    async def _follow_until_lost(self) -> bool:
        """Returns whether trying again could help."""
        try:
            await self._follow_feed()
            self.trouble = "The venue closed the connection"
        except Unreachable as error:
            self.trouble, self._stopped = str(error), isinstance(error, Stopped)
        except Rejected as error:
            self.trouble = _LOGGED_OUT if error.status == 401 else str(error)
            return error.status not in (401, 403)
        except PlainError as error:
            self.trouble = str(error)
            return False
        except Exception:
            log.exception("The feed could not be followed")
            self.trouble = "The feed could not be followed; the log has the details"
            self.welcome = replace(self.welcome, stream="")
        return True

    async def _follow_feed(self) -> None:
        old, self._http = self._http, await self._connect()
        if old is not None and old is not self._http:
            await old.close()
        self._connected.set()
        self.pulse.reset()
        feed = self._http.feed(self.welcome.stream, self._number, watchdog=True, packed=True)
        async with aclosing(feed) as frames:
            async for frame in frames:
                self._read(frame)

    def _read(self, frame: Frame) -> None:
        if frame.snapshot:
            self.view.replace_all(frame.records)
        else:
            self.view.apply(frame.records)
        self.welcome = frame.welcome or self.welcome
        self._number = frame.number
        if frame.stopped:
            raise Stopped(frame.stopped)
        self.pulse.beat(frame)
        self.stirred.set()
        if self._link is not Link.LIVE:
            self._link, self.trouble, self._stopped = Link.LIVE, "", False
            self._started.set()
            self.spawn(self._ask_after_unknown())
        self.on_news()

    async def _send_heartbeats(self) -> None:
        """They tell the venue that somebody is watching, and keep a connection warm."""
        await self._connected.wait()
        # The first would time the snapshot and the building of a window, not the network.
        timed = False
        while self._link is not Link.FAILED:
            began = self.pulse.monotonic()
            with suppress(Unreachable, Rejected):
                await self._connection().heartbeat()
                if timed and self._link is Link.LIVE:
                    self.round_trip = self.pulse.monotonic() - began
                if self._unknown and not self._asking.locked():
                    self.spawn(self._ask_after_unknown())
            await asyncio.sleep(_PING_SECONDS)
            timed = True
