"""Runs a host behind HTTP until told to stop."""

import asyncio
import logging
import socket
import ssl
from types import FrameType

import uvicorn

from terminal.server.access import Access
from terminal.server.connections import GuardedConnection
from terminal.server.host import Host
from terminal.server.limits import Limits
from terminal.server.routes import create_app

log = logging.getLogger(__name__)


class HttpServer(uvicorn.Server):
    def __init__(
        self,
        host: Host,
        access: Access,
        tls: ssl.SSLContext | None = None,
        limits: Limits | None = None,
    ) -> None:
        self._host = host
        limits = limits or Limits()
        config = uvicorn.Config(
            create_app(host, access, limits),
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

    async def serve(self, sockets: list[socket.socket] | None = None) -> None:
        ticking = asyncio.create_task(self._host.run())
        try:
            await super().serve(sockets)
        finally:
            ticking.cancel()
            self._host.close()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Commands in hand are answered. Feeds never end by themselves, so they are ended here."""
        self._host.hub.close_all("the venue is shutting down")
        impatience = asyncio.get_running_loop().call_later(0.5, self._drop_connections)
        await super().shutdown(sockets)
        impatience.cancel()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Being asked to stop is no failure, so the signal is not raised again afterwards."""
        self.should_exit = True

    def _drop_connections(self) -> None:
        for connection in list(self.server_state.connections):
            connection.transport.abort()
