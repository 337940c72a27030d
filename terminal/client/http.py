"""The only module that speaks HTTP."""

import asyncio
import secrets
import socket
import ssl
from collections.abc import AsyncGenerator, Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import Self, TypeVar

import httpx
import msgspec

from terminal.client.failures import Rejected, Stopped, Unreachable, causes
from terminal.protocol import wire
from terminal.protocol.base import Command, Record, type_name
from terminal.protocol.book import PullAll
from terminal.protocol.day import Abandon
from terminal.protocol.packed import decode_packed_frame
from terminal.protocol.publication.feed import PublicMarket
from terminal.protocol.reports import Report, ReportRequest
from terminal.protocol.trades import MidHistory
from terminal.protocol.training.classroom import ClassLogins, Enrolment

__all__ = ["Rejected", "Unreachable", "VenueHttp"]

T = TypeVar("T")

SILENCE_SECONDS = 5
"""Ten missed heartbeats end a feed."""

_COMMANDS_IN_FLIGHT = 12
_REPORT_SECONDS = 150


class VenueHttp:
    """One spell of contact with a venue. Without `tls`, the address must be plain HTTP."""

    def __init__(self, url: str, token: str = "", tls: ssl.SSLContext | None = None) -> None:
        self.token = token
        self.url = url
        self._sender, self._turns = secrets.token_hex(8), count()
        self._in_flight = asyncio.Semaphore(_COMMANDS_IN_FLIGHT)
        self._client = httpx.AsyncClient(
            base_url=url,
            # A proxy from the environment would be sent loopback traffic, and the token with it.
            trust_env=False,
            # An empty context trusts nobody, and spares plain HTTP the loading of authorities.
            verify=tls or ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
            timeout=httpx.Timeout(15, connect=5),
            limits=httpx.Limits(max_connections=None, keepalive_expiry=30),
        )
        # Joining and parsing it for each command would take a third of a millisecond.
        self._commands = self._client.build_request("POST", "/v1/commands").url

    async def health(self) -> wire.Health:
        return await self._promptly("GET", "/health", wire.Health)

    async def log_in(self, user: str, password: str) -> wire.Grant:
        return await self._call("POST", "/v1/login", wire.Grant, wire.LoginRequest(user, password))

    async def log_out(self) -> None:
        await self._call("POST", "/v1/logout", type(None))

    async def take_seat(self, firm: str) -> wire.Grant:
        return await self._call("POST", "/v1/seats", wire.Grant, wire.SeatRequest(firm))

    async def enrol(self, users: Sequence[str]) -> ClassLogins:
        return await self._call("POST", "/v1/class/logins", ClassLogins, Enrolment(tuple(users)))

    async def heartbeat(self) -> None:
        await self._promptly("POST", "/v1/heartbeat", type(None))

    async def send(self, command: Command, left: Callable[[], None] | None = None) -> wire.Result:
        """Commands run in the order of these calls. Pull all never waits for a connection.

        `left` is called once the command has been written to the socket.
        """
        body = msgspec.Raw(wire.encode(command))
        post = partial(self._call, "POST", self._commands, wire.Result, body, left=left)
        if isinstance(command, Abandon):
            return await post()
        turn = f"{self._sender}.{next(self._turns)}"
        if isinstance(command, PullAll):
            return await post(turn)
        with self._transport_errors():
            # A command that has waited this long is old, and must not be sent at all.
            async with asyncio.timeout(SILENCE_SECONDS):
                await self._in_flight.acquire()
        try:
            return await post(turn)
        finally:
            self._in_flight.release()

    async def history(self, kind: type[Record], before: int | None) -> wire.HistoryPage:
        query = "" if before is None else f"?before={before}"
        return await self._call("GET", f"/v1/history/{type_name(kind)}{query}", wire.HistoryPage)

    async def mids(self, market: str, isin: str) -> MidHistory:
        return await self._call("GET", f"/v1/mids/{market}/{isin}", MidHistory)

    async def public(self, market: str, *, delayed: bool, since: int = 0) -> PublicMarket:
        path = f"/v1/public/{market}/{'delayed' if delayed else 'live'}?since={since}"
        return await self._call("GET", path, PublicMarket)

    async def report(self, request: ReportRequest) -> Report:
        asked = {"from": request.first, "to": request.last, "trade": request.trade}
        with self._transport_errors():
            response = await self._open().get(
                f"/v1/reports/{request.name}",
                params={name: str(value) for name, value in asked.items() if value},
                headers=self._headers(),
                timeout=_REPORT_SECONDS,
            )
            if not response.is_success:
                _raise_for(response)
            return msgspec.json.decode(response.content, type=Report)

    async def feed(
        self, stream: str, after: int, *, watchdog: bool = False, packed: bool = False
    ) -> AsyncGenerator[wire.Frame, None]:
        """With `packed`, each book comes as a `PackedDepth`, which a `MarketView` takes."""
        decode = decode_packed_frame if packed else wire.decode_frame
        query: dict[str, str | int] = {"stream": stream, "after": after, "watchdog": watchdog}
        with self._transport_errors():
            async with self._open().stream(
                "GET", "/v1/feed", params=query, headers=self._headers(), timeout=SILENCE_SECONDS
            ) as response:
                if not response.is_success:
                    await response.aread()
                    _raise_for(response)
                # Not aiter_lines, which also splits on U+2028 inside a person's text.
                unread = bytearray()
                async for chunk in response.aiter_bytes():
                    unread += chunk
                    if b"\n" in chunk:
                        *events, unread = unread.split(b"\n\n")
                        for event in events:
                            yield decode(event.removeprefix(b"data: "))

    async def close(self) -> None:
        await self._client.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _promptly(self, method: str, path: str, answer: type[T]) -> T:
        with self._transport_errors():
            async with asyncio.timeout(SILENCE_SECONDS):
                return await self._call(method, path, answer)

    async def _call(
        self,
        method: str,
        path: str | httpx.URL,
        answer: type[T],
        body: object = None,
        turn: str = "",
        left: Callable[[], None] | None = None,
    ) -> T:
        content = None if body is None else wire.encode(body)
        headers = self._headers() | ({wire.TURN_HEADER: turn} if turn else {})
        with self._transport_errors():
            response = await self._open().request(
                method,
                path,
                content=content,
                headers=headers,
                extensions={"trace": partial(_when_written, left)} if left else None,
            )
            if not response.is_success:
                _raise_for(response)
            return msgspec.json.decode(response.content or b"null", type=answer)

    def _open(self) -> httpx.AsyncClient:
        if self._client.is_closed:
            raise Unreachable("The connection to the venue was lost")
        return self._client

    def _headers(self) -> dict[str, str]:
        bearer = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        return {"Content-Type": "application/json", **bearer}

    @contextmanager
    def _transport_errors(self) -> Iterator[None]:
        try:
            yield
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            raise _why_no_connection(self._client.base_url, error) from None
        except (httpx.TimeoutException, TimeoutError):
            raise Unreachable("The venue did not answer in time") from None
        except (httpx.HTTPError, OSError):
            raise Unreachable("The connection to the venue was lost") from None
        except (msgspec.DecodeError, UnicodeError):
            raise Unreachable(f"{self.url} did not answer as a Bestpage venue", "address") from None


async def _when_written(then: Callable[[], None], step: str, _: object) -> None:
    if step.endswith("send_request_body.complete"):
        then()


def _raise_for(response: httpx.Response) -> None:
    if response.status_code in (502, 504):
        raise Unreachable("The venue is not answering its proxy")
    problem = msgspec.json.decode(response.content, type=wire.Problem)
    if response.is_server_error:
        raise (Stopped if problem.stopped else Unreachable)(problem.error)
    raise Rejected(response.status_code, problem.error, problem.field)


def _why_no_connection(url: httpx.URL, error: Exception) -> Unreachable:
    place = url.netloc.decode()
    for cause in causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return Unreachable(_certificate_words(url.host, cause), "certificate")
        if isinstance(cause, ssl.SSLError) and cause.errno == ssl.SSL_ERROR_SSL:
            words = f"{place} does not speak TLS. If it is meant not to, start with http://"
            return Unreachable(words, "address")
        if isinstance(cause, socket.gaierror):
            return Unreachable(f"No machine is known by the name {url.host}", "address")
        if isinstance(cause, ConnectionRefusedError):
            words = f"Nothing is listening at {place}: check the address, and that the venue is up"
            return Unreachable(words, "address")
    return Unreachable(f"Cannot reach {place}: check the address and the network", "address")


def _certificate_words(host: str, error: ssl.SSLCertVerificationError) -> str:
    """The numbers are OpenSSL's X509_V_ERR codes."""
    match error.verify_code:
        case 9 | 10:
            return "The venue's certificate has expired, or is not valid yet"
        case 62 | 64:
            return f"The venue's certificate is not for {host}: use the name that it was issued to"
        case 2 | 7 | 18 | 19 | 20 | 21:
            return (
                "The venue's certificate is not from a trusted authority. If its host has a private"
                " one, give that authority's file"
            )
    return f"The venue's certificate was refused: {error.verify_message}"
