"""The HTTP interface as data, from which both the routes and /openapi.json are made."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from terminal.protocol import wire
from terminal.protocol.limits import PAGE_SIZE
from terminal.protocol.messages import RECORD_TYPES, AnyCommand
from terminal.protocol.publication.feed import PublicMarket
from terminal.protocol.reports import Report, ReportName
from terminal.protocol.trades import MidHistory
from terminal.protocol.training.classroom import ClassLogins, Enrolment

LARGEST_NUMBER = 10**15
TURN_PATTERN = r"^([0-9A-Za-z_-]{1,32})\.([0-9]{1,12})$"


class Parameter(NamedTuple):
    place: str
    name: str
    schema: dict[str, Any]
    description: str


@dataclass(frozen=True)
class Endpoint:
    """`name` is its method on `Routes`. `errors` are those beyond what any request can meet."""

    name: str
    method: str
    path: str
    summary: str
    answer: Any
    body: Any = None
    parameters: tuple[Parameter, ...] = ()
    errors: tuple[int, ...] = ()
    needs_token: bool = True


def _whole(least: int, most: int = LARGEST_NUMBER) -> dict[str, Any]:
    return {"type": "integer", "minimum": least, "maximum": most}


_TEXT = {"type": "string"}
_DAY = {"type": "string", "format": "date"}
BEFORE = Parameter("query", "before", _whole(1), "The `next` of the page before.")
LIMIT = Parameter("query", "limit", _whole(1), f"Entries in the page, up to {PAGE_SIZE}.")
AFTER = Parameter("query", "after", _whole(0), "The `number` of the last frame read.")
STREAM = Parameter("query", "stream", _TEXT, "The `stream` of the last welcome, to resume it.")
WATCHDOG = Parameter(
    "query", "watchdog", {"type": "boolean"}, "End this feed if calls to /v1/heartbeat stop."
)
SINCE = Parameter("query", "since", _whole(0), "Only trades published from this Unix second.")
FROM = Parameter("query", "from", _DAY, "The first day; by default the report's usual one.")
TO = Parameter("query", "to", _DAY, "The last day.")
TRADE = Parameter("query", "trade", _TEXT, "Only this trade, to confirm or to settle.")
_MARKET = Parameter("path", "market", _TEXT, "A market's id.")
TURN = Parameter(
    "header",
    wire.TURN_HEADER,
    {**_TEXT, "pattern": TURN_PATTERN},
    "A name for this sender, a dot, and a count from 0. Commands then run in that order.",
)

ENDPOINTS = (
    Endpoint(
        "health", "GET", "/health", "200 while the venue takes commands", wire.Health,
        needs_token=False,
    ),
    Endpoint("openapi", "GET", "/openapi.json", "This document", dict, needs_token=False),
    Endpoint(
        "login", "POST", "/v1/login", "Exchange a password for a token", wire.Grant,
        wire.LoginRequest, errors=(401, 403, 429), needs_token=False,
    ),
    Endpoint("logout", "POST", "/v1/logout", "Revoke this token", None),
    Endpoint(
        "seat", "POST", "/v1/seats", "For the terminal that started an embedded venue",
        wire.Grant, wire.SeatRequest,
    ),
    Endpoint(
        "enrol", "POST", "/v1/class/logins", "For a trainer: a firm and a login for each trainee",
        ClassLogins, Enrolment,
    ),
    Endpoint(
        "commands", "POST", "/v1/commands", "Send a command, or get its first result again",
        wire.Result, AnyCommand, (TURN,),
    ),
    Endpoint(
        "feed", "GET", "/v1/feed", "Server-sent events, each holding one frame", wire.Frame,
        parameters=(STREAM, AFTER, WATCHDOG),
    ),
    Endpoint("heartbeat", "POST", "/v1/heartbeat", "Keep this token's watched feeds open", None),
    Endpoint(
        "trades", "GET", "/v1/trades", "The firm's trades", wire.TradePage,
        parameters=(BEFORE, LIMIT),
    ),
    Endpoint(
        "history", "GET", "/v1/history/{type}", "Stored records of one type", wire.HistoryPage,
        parameters=(
            Parameter("path", "type", {"enum": sorted(RECORD_TYPES)}, "A record's `type`."),
            BEFORE,
            LIMIT,
        ),
        errors=(404,),
    ),
    Endpoint(
        "mids", "GET", "/v1/mids/{market}/{isin}", "Today's mids of one listing", MidHistory,
        parameters=(
            _MARKET,
            Parameter("path", "isin", _TEXT, "A bond listed there."),
        ),
        errors=(404,),
    ),
    Endpoint(
        "public_live", "GET", "/v1/public/{market}/live", "Five levels and trades, without names",
        PublicMarket, parameters=(_MARKET, SINCE), errors=(404,),
    ),
    Endpoint(
        "public_delayed", "GET", "/v1/public/{market}/delayed", "The same, 15 minutes late",
        PublicMarket, parameters=(_MARKET, SINCE), errors=(404, 429), needs_token=False,
    ),
    Endpoint(
        "report", "GET", "/v1/reports/{name}", "A report, as far as the firm may see it", Report,
        parameters=(
            Parameter("path", "name", {"enum": list(ReportName)}, "A report."), FROM, TO, TRADE,
        ),
        errors=(404,),
    ),
)  # fmt: skip
