"""Limits on connections: how many, how slow to ask, and how slow to read."""

import asyncio
import logging
import socket
from typing import Any

import h11
from uvicorn.protocols.http.h11_impl import H11Protocol

from terminal.protocol.wire import Problem, encode
from terminal.server.limits import Limits

_THIS_MACHINE = ("127.0.0.1", "::1")
_UNACKNOWLEDGED_SECONDS = 20

log = logging.getLogger(__name__)


class GuardedConnection(H11Protocol):
    limits = Limits()

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._request_due: asyncio.TimerHandle | None = None
        self._stalled: asyncio.TimerHandle | None = None
        self._turned_away = False

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        if cause := self._crowding():
            self._turn_away(cause)
            return
        if hasattr(socket, "TCP_USER_TIMEOUT"):
            # A machine that vanishes would otherwise keep its quotes live for a quarter of an hour.
            transport.get_extra_info("socket").setsockopt(
                socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _UNACKNOWLEDGED_SECONDS * 1000
            )
        self._time_request()

    def data_received(self, data: bytes) -> None:
        if not self._turned_away:
            super().data_received(data)
            self._time_request()

    def on_response_complete(self) -> None:
        super().on_response_complete()
        if self.conn.their_state is h11.SEND_BODY:
            # A pipelined request has begun, with no new data to tell of it.
            self._time_request()

    def pause_writing(self) -> None:
        super().pause_writing()
        self._stalled = self.loop.call_later(self.limits.stall_seconds, self._cut_off)

    def resume_writing(self) -> None:
        super().resume_writing()
        if self._stalled:
            self._stalled.cancel()

    def connection_lost(self, exc: Exception | None) -> None:
        for timer in (self._request_due, self._stalled):
            if timer:
                timer.cancel()
        super().connection_lost(exc)

    def _time_request(self) -> None:
        if self.conn.their_state in (h11.IDLE, h11.SEND_BODY):
            self._request_due = self._request_due or self.loop.call_later(
                self.limits.request_seconds, self.transport.abort
            )
        elif self._request_due:
            self._request_due.cancel()
            self._request_due = None

    def _crowding(self) -> str:
        """This machine has no limit of its own, since a reverse proxy speaks for everyone."""
        if len(self.connections) > self.limits.connections:
            return f"The venue already has its limit of {self.limits.connections} connections"
        if self.client and (address := self.client[0]) not in _THIS_MACHINE:
            most = self.limits.connections_per_address
            peers = (each.client for each in self.connections if isinstance(each, H11Protocol))
            if sum(peer[0] == address for peer in peers if peer) > most:
                return f"Your address already has its limit of {most} connections"
        return ""

    def _turn_away(self, cause: str) -> None:
        """Closing before the request is read would reset the connection, and lose the answer."""
        self._turned_away = True
        self.connections.discard(self)
        body = encode(Problem(cause))
        self.transport.write(
            b"HTTP/1.1 503 Service Unavailable\r\ncontent-type: application/json\r\n"
            b"connection: close\r\nretry-after: 1\r\ncontent-length: %d\r\n\r\n%b"
            % (len(body), body)
        )
        self._request_due = self.loop.call_later(0.25, self.transport.abort)

    def _cut_off(self) -> None:
        log.warning("reader_cut_off", extra={"address": self.client and self.client[0]})
        self.transport.abort()
