"""Answers for the public feed. The delayed one needs no login, so it is kept cheap."""

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response

from terminal.protocol.refusals import Refused
from terminal.rules.permissions import find_rulebook
from terminal.server import endpoints
from terminal.server.host import Host
from terminal.server.limits import Allowance, Limits
from terminal.server.problems import json_response, too_many
from terminal.server.reading import read_number


class PublicAnswers:
    def __init__(self, host: Host, limits: Limits) -> None:
        self._host = host
        self._callers = Allowance(limits.public_reads)
        self._strangers = Allowance(limits.all_public_reads)

    def live(self, request: Request, caller: object) -> Response:
        self._spend(self._callers, caller)
        return json_response(self._host.venue.public.live(*self._asked(request)))

    def delayed(self, request: Request, caller: object | None) -> Response:
        """Callers without a login also share one allowance, however many addresses they have."""
        self._spend(self._callers, caller or (request.client and request.client.host))
        if caller is None:
            self._spend(self._strangers, "")
        return json_response(self._host.venue.public.delayed(*self._asked(request)))

    def _asked(self, request: Request) -> tuple[str, int]:
        # Nothing is shown before it is in the journal.
        self._host.flush()
        self._host.require_accepting()
        try:
            market = find_rulebook(self._host.ledger, request.path_params["market"]).market
        except Refused as refused:
            raise HTTPException(404, str(refused)) from None
        return market, read_number(request, endpoints.SINCE) or 0

    @staticmethod
    def _spend(allowance: Allowance, key: object) -> None:
        if wait := allowance.wait(key):
            raise too_many("Too many requests for the public feed", wait)
        allowance.spend(key)
