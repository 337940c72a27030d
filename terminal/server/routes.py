"""The HTTP interface."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import msgspec
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from terminal.protocol import wire
from terminal.protocol.base import Record, listing_key
from terminal.protocol.directory import Participant
from terminal.protocol.messages import RECORD_TYPES
from terminal.protocol.refusals import Refused
from terminal.protocol.trades import Trade
from terminal.server.access import Access, Identity
from terminal.server.feed import stream_feed
from terminal.server.host import Host
from terminal.store.journal import JournalError
from terminal.venue.audience import view

PAGE_SIZE = 500


class Routes:
    def __init__(self, host: Host, access: Access) -> None:
        self._host = host
        self._access = access

    async def health(self, _: Request) -> Response:
        if self._host.fault:
            raise HTTPException(503, self._host.fault)
        return _json({"status": "ok", "protocol": wire.PROTOCOL_VERSION})

    async def seat(self, request: Request) -> Response:
        if not self._access.is_owner(_token(request)):
            raise HTTPException(401, "Only the terminal that started this venue may take a seat")
        firm = msgspec.json.decode(await request.body(), type=wire.SeatRequest).firm
        self._host.seat(firm)
        return _json(wire.Grant(self._access.grant(Identity(firm, "practice", owner=True)), firm))

    async def commands(self, request: Request) -> Response:
        who = self._identify(request)
        command = wire.parse_command(wire.parse_json(await request.body()))
        if not command.id:
            raise HTTPException(400, "id: is missing; choose one so that a repeat is safe")
        return _json(await self._host.execute(who, command))

    async def feed(self, request: Request) -> Response:
        who = self._identify(request)
        stream_id, after = request.query_params.get("stream", ""), _number(request, "after") or 0
        events = stream_feed(self._host, who, stream_id, after)
        return StreamingResponse(
            events, media_type="text/event-stream", headers={"Cache-Control": "no-store"}
        )

    async def trades(self, request: Request) -> Response:
        trades, following = self._page(request, Trade)
        return _json({"trades": trades, "next": following})

    async def history(self, request: Request) -> Response:
        self._identify(request)
        if (kind := RECORD_TYPES.get(request.path_params["type"])) is None:
            raise HTTPException(404, "There is no such type of record")
        records, following = self._page(request, kind)
        return _json({"records": records, "next": following})

    async def mids(self, request: Request) -> Response:
        self._identify(request)
        key = listing_key(request.path_params["market"], request.path_params["isin"])
        return _json(self._host.venue.mids.history(key))

    def _page(self, request: Request, kind: type[Record]) -> tuple[list[Record], int | None]:
        viewer = self._host.venue.ledger.table(Participant)[self._identify(request).firm]
        party = None if viewer.operator or kind.public else viewer.code
        limit = min(_number(request, "limit") or PAGE_SIZE, PAGE_SIZE)
        records, following = self._host.journal.page(kind, party, _number(request, "before"), limit)
        return [seen for record in records if (seen := view(record, viewer))], following

    def _identify(self, request: Request) -> Identity:
        if who := self._access.identify(_token(request)):
            return who
        raise HTTPException(401, "The token is missing or not valid")


def create_app(host: Host, access: Access) -> Starlette:
    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        ticking = asyncio.create_task(host.run())
        yield
        ticking.cancel()
        host.close()

    routes = Routes(host, access)
    return Starlette(
        routes=[
            Route("/health", routes.health),
            Route("/v1/seats", routes.seat, methods=["POST"]),
            Route("/v1/commands", routes.commands, methods=["POST"]),
            Route("/v1/feed", routes.feed),
            Route("/v1/trades", routes.trades),
            Route("/v1/history/{type}", routes.history),
            Route("/v1/mids/{market}/{isin}", routes.mids),
        ],
        exception_handlers=dict.fromkeys(
            (HTTPException, Refused, JournalError, msgspec.DecodeError), _problem
        ),
        lifespan=lifespan,
    )


async def _problem(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return _json(wire.Problem(error.detail), error.status_code)
    return _json(wire.Problem(str(error)), 503 if isinstance(error, JournalError) else 400)


def _json(body: object, status: int = 200) -> Response:
    return Response(wire.encode(body), status, media_type="application/json")


def _token(request: Request) -> str:
    return request.headers.get("authorization", "").removeprefix("Bearer ")


def _number(request: Request, name: str) -> int | None:
    if (text := request.query_params.get(name)) is None:
        return None
    if not (text.isascii() and text.isdigit() and len(text) < 18):
        raise HTTPException(400, f"{name}: expected a whole number")
    return int(text)
