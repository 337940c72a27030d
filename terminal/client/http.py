"""The only module that speaks HTTP."""

from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager
from typing import TypeVar

import httpx
import msgspec

from terminal.protocol import wire
from terminal.protocol.base import Command, Record, type_name
from terminal.protocol.errors import PlainError
from terminal.protocol.trades import MidHistory

T = TypeVar("T")

SILENCE_SECONDS = 5
"""Ten missed heartbeats end a feed."""


class Unreachable(PlainError):
    """No answer came, so a command may or may not have been carried out."""


class Rejected(PlainError):
    """The venue answered with an error, and did nothing."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class VenueHttp:
    def __init__(self, url: str, token: str = "") -> None:
        self.token = token
        self._client = httpx.AsyncClient(
            base_url=url,
            # A proxy from the environment would be sent loopback traffic, and the token with it.
            trust_env=False,
            # Loading the system's authorities is slow, and plain HTTP has no use for them.
            verify=url.startswith("https"),
            timeout=httpx.Timeout(15, connect=3),
            limits=httpx.Limits(keepalive_expiry=30),
        )

    async def ping(self) -> None:
        await self._call("GET", "/health", msgspec.Raw)

    async def take_seat(self, firm: str) -> wire.Grant:
        return await self._call("POST", "/v1/seats", wire.Grant, wire.SeatRequest(firm))

    async def send(self, command: Command) -> wire.Result:
        return await self._call("POST", "/v1/commands", wire.Result, command)

    async def history(self, kind: type[Record], before: int | None) -> wire.HistoryPage:
        query = "" if before is None else f"?before={before}"
        return await self._call("GET", f"/v1/history/{type_name(kind)}{query}", wire.HistoryPage)

    async def mids(self, market: str, isin: str) -> MidHistory:
        return await self._call("GET", f"/v1/mids/{market}/{isin}", MidHistory)

    async def feed(self, stream: str, after: int) -> AsyncGenerator[wire.Frame, None]:
        query: dict[str, str | int] = {"stream": stream, "after": after}
        with _transport_errors():
            async with self._client.stream(
                "GET", "/v1/feed", params=query, headers=self._headers(), timeout=SILENCE_SECONDS
            ) as response:
                if response.is_error:
                    await response.aread()
                    _raise_for(response)
                # Not aiter_lines, which also splits on U+2028 inside a person's text.
                unread = b""
                async for chunk in response.aiter_raw():
                    *events, unread = (unread + chunk).split(b"\n\n")
                    for event in events:
                        yield wire.decode_frame(event.removeprefix(b"data: "))

    async def close(self) -> None:
        await self._client.aclose()

    async def _call(self, method: str, path: str, answer: type[T], body: object = None) -> T:
        with _transport_errors():
            content = None if body is None else wire.encode(body)
            response = await self._client.request(
                method, path, content=content, headers=self._headers()
            )
            if response.is_error:
                _raise_for(response)
            return msgspec.json.decode(response.content, type=answer)

    def _headers(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}


def _raise_for(response: httpx.Response) -> None:
    message = msgspec.json.decode(response.content, type=wire.Problem).error
    if response.is_server_error:
        raise Unreachable(message)
    raise Rejected(response.status_code, message)


@contextmanager
def _transport_errors() -> Iterator[None]:
    try:
        yield
    except httpx.TimeoutException:
        raise Unreachable("The venue did not answer in time") from None
    except (httpx.HTTPError, OSError):
        raise Unreachable("The connection to the venue was lost") from None
    except msgspec.DecodeError:
        raise Unreachable("The venue's answer could not be read") from None
