"""The public Python client: the terminal's own session, for scripts. See docs/api.md."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import datetime
from pathlib import Path

from terminal.client.failures import VenueError
from terminal.client.remote import RemoteVenue
from terminal.client.session import Link, Session
from terminal.protocol.base import Command
from terminal.protocol.records import R, Records
from terminal.protocol.refusals import Refused
from terminal.protocol.wire import Result

__all__ = ["Client", "Refused", "VenueError", "connect"]


class Client:
    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def firm(self) -> str:
        return self._session.firm

    @property
    def records(self) -> Records:
        """All that the firm may see today, kept current."""
        return self._session.view

    def now(self) -> datetime:
        return self._session.now()

    async def send(self, command: Command) -> Result:
        """Sends once. If the connection fails first, it waits to learn what became of it."""
        settled = asyncio.ensure_future(self._session.send(command).wait())
        failed = asyncio.ensure_future(self._session.failed.wait())
        try:
            await asyncio.wait((settled, failed), return_when=asyncio.FIRST_COMPLETED)
            if not settled.done():
                raise VenueError(f"The outcome is unknown. {self._session.trouble}")
            result = settled.result()
        finally:
            settled.cancel()
            failed.cancel()
        if why := result.refusal:
            raise Refused.again(why)
        return result

    async def updates(self) -> AsyncIterator[None]:
        """Yields at least twice a second while `records` is fresh, and never when it is stale."""
        session = self._session
        while session.link is not Link.FAILED:
            session.stirred.clear()
            if session.link is Link.LIVE:
                yield
            await session.stirred.wait()
        raise VenueError(session.trouble)

    async def history(self, kind: type[R]) -> AsyncIterator[R]:
        """Every stored record of one type that the firm may see, newest first."""
        before = None
        while True:
            page = await self._session.history(kind, before)
            for record in page.records:
                assert isinstance(record, kind)
                yield record
            if (before := page.next) is None:
                return


@asynccontextmanager
async def connect(
    url: str, user: str, password: str, authority: str | Path | None = None
) -> AsyncIterator[Client]:
    """Logs in and waits for the market. Leaving logs out."""
    venue = RemoteVenue(url, Path(authority) if authority else None)
    await venue.log_in(user, password)
    session = Session(venue.connect)
    try:
        await session.start()
        yield Client(session)
    finally:
        await session.close()
        await venue.log_out()
