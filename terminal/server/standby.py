"""A venue on a shared database: it stands by, leads when elected, and stands by again."""

import asyncio
import gc
import logging
import ssl
from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from starlette.types import ASGIApp, Receive, Scope, Send

from terminal.protocol.errors import PlainError
from terminal.protocol.wire import Problem
from terminal.server.access import Access
from terminal.server.host import Host, Stopped
from terminal.server.http_server import Server
from terminal.server.limits import Limits
from terminal.server.problems import json_response
from terminal.server.routes import create_app
from terminal.store.database import Store, Unavailable
from terminal.store.logins import Logins

if TYPE_CHECKING:
    from terminal.store.postgres.store import Database

_POLL_SECONDS = 0.2
_REST_SECONDS = 0.5
"""After standing down: longer than a poll, so that a waiting standby gets the first try."""

# Anyone may ask, so these say nothing of the database.
_STANDING_BY = "The venue is a standby, and has not taken over yet"
_TAKING_OVER = "The standby is taking over"
_NO_DATABASE = "The venue is waiting for its database"
_STANDING_DOWN = "The venue has stood down, and a standby will take over"
_GIVEN_UP = "The venue has stopped accepting, until it is restarted. Its log says why"

log = logging.getLogger(__name__)


class StandbyServer(Server):
    """Each spell as leader starts from the journal alone: nothing in memory outlives one."""

    def __init__(
        self,
        database: "Database",
        lease_seconds: float,
        open_venue: Callable[[Store], tuple[Host, Logins]],
        tls: ssl.SSLContext | None = None,
    ) -> None:
        self._limits = Limits()
        super().__init__(self._answer, tls, self._limits)
        self._database = database
        self._candidate = database.candidate(lease_seconds)
        self._open_venue = open_venue
        self._app: ASGIApp | None = None
        self._why_not = self._logged = ""
        self.host: Host | None = None

    def stand(self) -> None:
        """One try at leading. It blocks while the venue recovers."""
        if (lease := self._candidate.stand()) is None:
            self._wait(_STANDING_BY, "another venue leads")
            return
        self._why_not, self._logged = _TAKING_OVER, ""
        try:
            host, logins = self._open_venue(self._database.under(lease))
        except BaseException:
            lease.close()
            raise
        # As for a lone venue: walking all that was loaded would stall every command in hand.
        gc.freeze()
        host.stopped_words = _STANDING_DOWN
        self.host, self._app = host, create_app(host, Access(logins=logins), self._limits)
        log.info("leading", extra={"epoch": lease.epoch})

    async def work(self) -> None:
        with closing(self._candidate):
            try:
                await self._take_turns()
            except Exception as error:
                self._why_not = _GIVEN_UP
                cause = {"cause": str(error)}
                unforeseen = not isinstance(error, PlainError)
                log.error("stopped_accepting", extra=cause, exc_info=unforeseen)

    def end_feeds(self, cause: str) -> None:
        if self.host:
            self.host.hub.close_all(cause)

    def close(self) -> None:
        host, self.host, self._app = self.host, None, None
        if host:
            host.close()
            gc.unfreeze()

    async def _take_turns(self) -> None:
        while not self.should_exit:
            if self.host:
                await self._lead(self.host)
                await asyncio.sleep(_REST_SECONDS)
                # Or the old ledger would be frozen with the next.
                gc.collect()
            try:
                await self._stand_aside()
            except (Unavailable, Stopped) as error:
                self._wait(_NO_DATABASE, str(error), logging.WARNING)
            if not self.host:
                await asyncio.sleep(_POLL_SECONDS)

    async def _stand_aside(self) -> None:
        """In a thread, so that /health is answered meanwhile. A thread cannot be cancelled."""
        trying = asyncio.ensure_future(asyncio.to_thread(self.stand))
        try:
            await asyncio.shield(trying)
        finally:
            await asyncio.gather(trying, return_exceptions=True)

    async def _lead(self, host: Host) -> None:
        await host.run()
        self._why_not = _STANDING_DOWN
        self.close()
        # Each feed says why in a last frame, and ends.
        for feed in host.hub.feeds():
            feed.wake.set()
        if host.damage:
            raise host.damage

    def _wait(self, words: str, cause: str, level: int = logging.INFO) -> None:
        self._why_not = words
        if cause != self._logged:
            self._logged = cause
            log.log(level, "standing_by", extra={"cause": cause})

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app or json_response(
            Problem(self._why_not, stopped=True), 503, {"Retry-After": "1"}
        )
        await app(scope, receive, send)
