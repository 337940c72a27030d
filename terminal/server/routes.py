"""What each endpoint does."""

import time

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from terminal.protocol import wire
from terminal.protocol.base import Command, Record
from terminal.protocol.day import Abandon
from terminal.protocol.directory import Participant
from terminal.protocol.limits import PAGE_SIZE
from terminal.protocol.messages import RECORD_TYPES
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.protocol.trades import Trade
from terminal.protocol.training.classroom import Enrolment
from terminal.rules.permissions import find_listing
from terminal.server import endpoints, turns
from terminal.server.access import Access
from terminal.server.feed import FeedResponse
from terminal.server.host import Host
from terminal.server.identity import Identity
from terminal.server.limits import Allowance, Limits
from terminal.server.openapi import openapi_document
from terminal.server.problems import EXPECTED, answer_problem, json_response, too_many, unauthorised
from terminal.server.public import PublicAnswers
from terminal.server.reading import (
    read_body,
    read_day,
    read_flag,
    read_number,
    read_token,
    read_turn,
)
from terminal.server.reporter import Reporter
from terminal.store.database import StoreError
from terminal.venue.audience import view


class Routes:
    def __init__(self, host: Host, access: Access, limits: Limits) -> None:
        self._host = host
        self._access = access
        self._limits = limits
        self._public = PublicAnswers(host, limits)
        self._reporter = Reporter(host)
        self._turns = turns.Turns()
        self._allowances = {
            "commands": Allowance(limits.commands),
            "withdrawals": Allowance(limits.commands),
            "requests": Allowance(limits.reads),
            "new feeds": Allowance(limits.feed_openings),
        }

    async def health(self, _: Request) -> Response:
        # A leader that has just woken may have been deposed.
        self._host.flush()
        self._host.require_accepting()
        return json_response(wire.Health("ok", wire.PROTOCOL_VERSION))

    async def openapi(self, _: Request) -> Response:
        return Response(openapi_document(), media_type="application/json")

    async def login(self, request: Request) -> Response:
        asked = wire.convert(await read_body(request), wire.LoginRequest)
        address = request.client.host if request.client else ""
        grant = await self._access.log_in(asked.user, asked.password, address)
        self._seat(self._admit(grant.token))
        return json_response(grant)

    async def logout(self, request: Request) -> Response:
        self._identify(request, "requests")
        self._access.log_out(read_token(request))
        return Response(status_code=204)

    async def seat(self, request: Request) -> Response:
        if not self._access.is_owner(read_token(request)):
            raise unauthorised("Only the terminal that started this venue may take a seat")
        firm = wire.convert(await read_body(request), wire.SeatRequest).firm
        self._host.seat(firm)
        return json_response(self._access.grant_seat(firm))

    async def enrol(self, request: Request) -> Response:
        who = self._identify(request, "requests")
        users = list(wire.convert(await read_body(request), Enrolment).users)
        return json_response(await self._host.training.enrol(who, users, self._access.logins))

    async def commands(self, request: Request) -> Response:
        who = self._admit(read_token(request))
        try:
            command = await _read_command(request, who)
        except (HTTPException, Refused):
            # It still takes its turn, or the sender's next command would wait for it.
            await self._take_turn(request, who, withdrawal=False)
            raise
        if not await self._take_turn(request, who, command.withdraws) and not command.withdraws:
            command = Abandon(id=command.id)
        self._seat(who)
        return json_response(await self._host.execute(who, command))

    async def feed(self, request: Request) -> Response:
        who, token = self._identify(request, "new feeds"), read_token(request)
        watched = read_flag(request, endpoints.WATCHDOG)
        after = read_number(request, endpoints.AFTER) or 0
        hub, most = self._host.hub, self._limits.feeds_per_user
        if sum(feed.who == who for feed in hub.feeds()) >= most:
            raise too_many(f"{who.user} already has the limit of {most} open feeds", 1)
        if request.method == "HEAD":
            return Response(media_type="text/event-stream")
        self._seat(who)
        self._host.flush()
        self._host.require_accepting()
        feed = hub.open(who, token, request.query_params.get(endpoints.STREAM.name, ""), after)

        def lapsed() -> str:
            if watched and time.monotonic() - feed.heard > self._limits.watchdog_seconds:
                return "its heartbeats stopped"
            try:
                return "" if self._access.identify(token) else "its token expired or was revoked"
            except StoreError:
                return "its token could not be checked"

        return FeedResponse(self._host, feed, lapsed)

    async def heartbeat(self, request: Request) -> Response:
        token = read_token(request)
        self._admit(token)
        for feed in self._host.hub.feeds():
            if feed.token == token:
                feed.heard = time.monotonic()
        return Response(status_code=204)

    async def trades(self, request: Request) -> Response:
        trades, following = self._page(request, self._identify(request, "requests"), Trade)
        return json_response({"trades": trades, "next": following})

    async def history(self, request: Request) -> Response:
        who = self._identify(request, "requests")
        if (kind := RECORD_TYPES.get(request.path_params["type"])) is None:
            raise HTTPException(404, "There is no such type of record")
        records, following = self._page(request, who, kind)
        return json_response({"records": records, "next": following})

    async def mids(self, request: Request) -> Response:
        self._identify(request, "requests")
        try:
            listing = find_listing(self._host.ledger, **request.path_params)
        except Refused as refused:
            raise HTTPException(404, str(refused)) from None
        return json_response(self._host.venue.mids.history(listing.key))

    async def public_live(self, request: Request) -> Response:
        return self._public.live(request, self._admit(read_token(request)))

    async def public_delayed(self, request: Request) -> Response:
        token = read_token(request)
        return self._public.delayed(request, self._access.identify(token) if token else None)

    async def report(self, request: Request) -> Response:
        who = self._identify(request, "requests")
        if (name := request.path_params["name"]) not in tuple(ReportName):
            raise HTTPException(404, f"There is no such report; there are {', '.join(ReportName)}")
        period = (read_day(request, endpoints.FROM), read_day(request, endpoints.TO))
        trade = request.query_params.get(endpoints.TRADE.name, "")[:64]
        body = await self._reporter.make(who, ReportRequest(ReportName(name), *period, trade))
        return Response(body, headers={"Cache-Control": "no-store"}, media_type="application/json")

    async def _take_turn(self, request: Request, who: Identity, withdrawal: bool) -> bool:
        in_turn = True
        if turn := read_turn(request):
            patience = turns.WITHDRAWAL_PATIENCE_SECONDS if withdrawal else turns.PATIENCE_SECONDS
            in_turn = await self._turns.take((who, turn[0]), turn[1], patience)
        self._spend(who, "withdrawals" if withdrawal else "commands")
        return in_turn

    def _page(
        self, request: Request, who: Identity, kind: type[Record]
    ) -> tuple[list[Record], int | None]:
        viewer = self._host.ledger.table(Participant)[who.firm]
        party = None if viewer.operator or kind.public else viewer.code
        limit = min(read_number(request, endpoints.LIMIT) or PAGE_SIZE, PAGE_SIZE)
        before = read_number(request, endpoints.BEFORE)
        records, following = self._host.journal.page(kind, party, before, limit)
        return [seen for record in records if (seen := view(record, viewer))], following

    def _identify(self, request: Request, allowance: str) -> Identity:
        who = self._admit(read_token(request))
        self._spend(who, allowance)
        return who

    def _admit(self, token: str) -> Identity:
        if (who := self._access.identify(token)) is None:
            raise unauthorised("The token is missing, has expired or was revoked: log in again")
        if self._host.ledger.get(Participant, who.firm) is None:
            raise HTTPException(403, f"{who.firm} is not a member of this venue")
        if self._host.training.is_cut_off(who.firm):
            raise HTTPException(503, "The drill has cut your connection for a moment")
        return who

    def _seat(self, who: Identity) -> None:
        if not who.view_only:
            self._host.seat(who.firm)

    def _spend(self, who: Identity, allowance: str) -> None:
        if not who.owner:
            if wait := self._allowances[allowance].wait(who):
                raise too_many(f"Too many {allowance} from {who.user}", wait)
            self._allowances[allowance].spend(who)


async def _read_command(request: Request, who: Identity) -> Command:
    if who.view_only:
        raise HTTPException(403, f"{who.user} is a view-only login, and sends no commands")
    command = wire.parse_command(await read_body(request))
    if not command.id:
        cause = "id: is missing; choose one, so that a repeat is safe"
        raise Refused(Reason.MALFORMED, cause, field="id")
    return command


def create_app(host: Host, access: Access, limits: Limits) -> Starlette:
    routes = Routes(host, access, limits)
    app = Starlette(
        routes=[
            Route(endpoint.path, getattr(routes, endpoint.name), methods=[endpoint.method])
            for endpoint in endpoints.ENDPOINTS
        ],
        exception_handlers=dict.fromkeys((*EXPECTED, Exception), answer_problem),
    )
    app.router.redirect_slashes = False
    return app
