"""Reads the parts of a request, and refuses what is too large before it costs anything."""

import re
from datetime import date
from typing import Any

from starlette.exceptions import HTTPException
from starlette.requests import Request

from terminal.protocol.limits import LARGEST_BODY_BYTES
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.wire import parse_json
from terminal.server.endpoints import TURN, TURN_PATTERN, Parameter


def read_token(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


async def read_body(request: Request) -> dict[str, Any]:
    body = bytearray()
    if int(request.headers.get("content-length", 0)) <= LARGEST_BODY_BYTES:
        async for chunk in request.stream():
            body += chunk
            if len(body) > LARGEST_BODY_BYTES:
                break
        else:
            return parse_json(bytes(body))
    raise HTTPException(413, f"The body is over the limit of {LARGEST_BODY_BYTES:,} bytes")


def read_number(request: Request, parameter: Parameter) -> int | None:
    if (text := request.query_params.get(parameter.name)) is None:
        return None
    least, most = parameter.schema["minimum"], parameter.schema["maximum"]
    if not (re.fullmatch(r"[0-9]{1,18}", text) and least <= int(text) <= most):
        raise _malformed(parameter, f"a whole number from {least} to {most:,}")
    return int(text)


def read_day(request: Request, parameter: Parameter) -> date | None:
    if (text := request.query_params.get(parameter.name)) is None:
        return None
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise _malformed(parameter, "a date like 2026-12-21") from None


def read_flag(request: Request, parameter: Parameter) -> bool:
    text = request.query_params.get(parameter.name, "false").lower()
    if text not in ("true", "false"):
        raise _malformed(parameter, "true or false")
    return text == "true"


def read_turn(request: Request) -> tuple[str, int] | None:
    if (text := request.headers.get(TURN.name)) is None:
        return None
    if (found := re.fullmatch(TURN_PATTERN, text)) is None:
        raise _malformed(TURN, "a name, a dot and a number, like bot.0")
    return found[1], int(found[2])


def _malformed(parameter: Parameter, expected: str) -> Refused:
    cause = f"{parameter.name}: expected {expected}"
    return Refused(Reason.MALFORMED, cause, field=parameter.name)
