"""Runs a host behind HTTP until told to stop."""

import asyncio
import gc
import logging
import socket
import ssl
from abc import ABC, abstractmethod
from types import FrameType

import uvicorn
from starlette.types import ASGIApp

from terminal.server.access import Access
from terminal.server.connections import GuardedConnection
from terminal.server.host import Host
from terminal.server.limits import Limits
from terminal.server.routes import create_app

log = logging.getLogger(__name__)


class Server(uvicorn.Server, ABC):
    def __init__(self, app: ASGIApp, tls: ssl.SSLContext | None, limits: Limits) -> None:
        config = uvicorn.Config(
            app,
            interface="asgi3",
            http=type("Connection", (GuardedConnection,), {"limits": limits}),
            ws="none",
            lifespan="off",
            ssl_context_factory=(lambda *_: tls) if tls else None,
            log_config=None,
            access_log=False,
            server_header=False,
            # Otherwise a caller on this machine could name any address, and guess without limit.
            proxy_headers=False,
            timeout_keep_alive=75,
            timeout_graceful_shutdown=3,
        )
        super().__init__(config)

    @abstractmethod
    async def work(self) -> None:
        """Runs beside the server."""

    @abstractmethod
    def end_feeds(self, cause: str) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    async def serve(self, sockets: list[socket.socket] | None = None) -> None:
        working = asyncio.create_task(self.work())
        try:
            await super().serve(sockets)
        finally:
            working.cancel()
            await asyncio.gather(working, return_exceptions=True)
            self.close()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Commands in hand are answered. Feeds never end by themselves, so they are ended here."""
        self.end_feeds("the venue is shutting down")
        impatience = asyncio.get_running_loop().call_later(0.5, self._drop_connections)
        await super().shutdown(sockets)
        impatience.cancel()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Being asked to stop is no failure, so the signal is not raised again afterwards."""
        self.should_exit = True

    def _drop_connections(self) -> None:
        for connection in list(self.server_state.connections):
            connection.transport.abort()


class HttpServer(Server):
    """One host, for the whole life of the server."""

    def __init__(
        self,
        host: Host,
        access: Access,
        tls: ssl.SSLContext | None = None,
        limits: Limits | None = None,
    ) -> None:
        self.host = host
        limits = limits or Limits()
        super().__init__(create_app(host, access, limits), tls, limits)

    def run(self, sockets: list[socket.socket] | None = None) -> None:
        # What is loaded by now stays, and walking it again would stall every command in hand.
        gc.freeze()
        super().run(sockets)

    async def work(self) -> None:
        await self.host.run()

    def end_feeds(self, cause: str) -> None:
        self.host.hub.close_all(cause)

    def close(self) -> None:
        self.host.close()
