"""Errors as HTTP answers. Each has the same body, and names its cause."""

from collections.abc import Mapping
from math import ceil

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from terminal.protocol.refusals import Refused
from terminal.protocol.wire import Problem, encode
from terminal.server.host import Stopped
from terminal.store.database import StoreError, Unavailable

EXPECTED = (HTTPException, Refused, Stopped, StoreError, ClientDisconnect)


def unauthorised(cause: str) -> HTTPException:
    return HTTPException(401, cause, {"WWW-Authenticate": "Bearer"})


def too_many(cause: str, seconds: float) -> HTTPException:
    wait = ceil(seconds)
    return HTTPException(429, f"{cause}; try again in {wait} s", {"Retry-After": str(wait)})


def json_response(
    body: object, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    headers = {"Cache-Control": "no-store", **(headers or {})}
    return Response(encode(body), status, headers, "application/json")


async def answer_problem(_: Request, error: Exception) -> Response:
    match error:
        case HTTPException():
            return json_response(Problem(error.detail), error.status_code, error.headers)
        case Refused():
            return json_response(Problem(str(error), error.refusal.field), 400)
        case ClientDisconnect():
            return json_response(Problem("The request was cut short"), 400)
        case Unavailable():
            # Its own words name the database, and anyone may be asking.
            return json_response(Problem("The venue has lost its database", stopped=True), 503)
        case Stopped() | StoreError():
            return json_response(Problem(str(error), stopped=isinstance(error, Stopped)), 503)
    return json_response(Problem("The venue met an internal error, and has logged it"), 500)
