"""Every route and command, tried by a stranger, by a view-only user and by another firm."""

import json
from decimal import Decimal
from itertools import count, product

import msgspec
import pytest
from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.bondvision import inventory, rfq
from terminal.protocol.messages import RECORD_TYPES
from terminal.protocol.offbook.mid_price import SendMidOrder
from terminal.protocol.offbook.registration import RegisterTrade
from terminal.protocol.wire import decode_frame, decode_record, encode
from terminal.server.endpoints import ENDPOINTS
from terminal.server.limits import Limits, Rate
from tests.hosting import buy, quote
from tests.scenario import BUND
from tests.server.every_command import COMMAND_TYPES, plausible

pytestmark = pytest.mark.anyio

UNLIMITED = Rate(10**6, 10**6)
PRICE = Decimal("99.52")
HIDDEN, ASKED, ORDERED, REGISTERED, STORED = (
    38_000_000,
    1_234_000,
    4_321_000,
    47_500_000,
    43_500_000,
)
SECRETS = (HIDDEN - 1_000_000, ASKED, ORDERED, REGISTERED, STORED)


@pytest.fixture
async def venue(unstarted):
    """MM1, PT1 and EU1 have private business of every kind in hand."""
    venue = await unstarted.start(limits=Limits(commands=UNLIMITED, reads=UNLIMITED))
    venue.host.monotonic = count().__next__
    await venue.do("MM1", quote(ask=f"{HIDDEN // 10**6}m showing 5m @ 99.54"))
    await venue.do("PT1", replace(buy(), id="mine"))
    legs = (rfq.Leg(BUND, Side.BUY, ASKED),)
    await venue.do("EU1", rfq.RequestQuotes("bv-cash", rfq.RfqKind.OUTRIGHT, legs, ("MM1",)))
    await venue.do("MM1", rfq.AnswerRfq(next(iter(venue.ledger.table(rfq.Rfq))), (PRICE,)))
    line = inventory.InventoryLine(BUND, ("EU1",), ask=inventory.InventorySide(PRICE))
    await venue.do("MM1", inventory.ShowInventory("bv-cash", (line,)))
    order = inventory.SendExecutableOrder("bv-cash", BUND, "MM1", Side.BUY, PRICE, ORDERED)
    await venue.do("EU1", order)
    now = venue.ledger.now
    await venue.do("PT1", RegisterTrade("ebm", BUND, "MM1", Side.BUY, PRICE, REGISTERED, now))
    await venue.do("PT1", SendMidOrder("ebm", BUND, Side.BUY, PRICE, STORED))
    return venue


_IN_PATHS = {"market": "ebm", "isin": BUND, "name": "settlement"}


def state(venue):
    return {(type(record), record.key): record for record in venue.ledger}


def every_request(venue):
    for endpoint in ENDPOINTS:
        if endpoint.name == "commands":
            for number, kind in enumerate(COMMAND_TYPES):
                command = replace(plausible(kind, venue.ledger.now), id=f"try-{number}")
                yield endpoint, endpoint.path, encode(command)
        else:
            kinds = RECORD_TYPES if "{type}" in endpoint.path else [""]
            body = endpoint.body and b'{"firm":"OPS"}'
            for kind in kinds:
                yield endpoint, endpoint.path.format(type=kind, **_IN_PATHS), body


async def ask(venue, endpoint, path, body, headers):
    """The status, and the body or the first event."""
    async with venue.http.stream(endpoint.method, path, content=body, headers=headers) as answer:
        received = b""
        async for chunk in answer.aiter_bytes():
            if b"\n\n" in (received := received + chunk):
                break
        return answer.status_code, received.partition(b"\n\n")[0]


def records_in(body):
    if body.startswith(b"data: "):
        return decode_frame(body.removeprefix(b"data: ")).records
    fields = json.loads(body or "{}")
    if "books" in fields:
        return []
    return [decode_record(encode(r)) for r in fields.get("records", fields.get("trades", []))]


async def read_everything(venue, user):
    """Logging out comes last."""
    reads = [each for each in every_request(venue) if each[0].name != "commands"]
    bodies = []
    for endpoint, path, body in sorted(reads, key=lambda each: each[0].name == "logout"):
        if endpoint.needs_token:
            status, received = await ask(venue, endpoint, path, body, venue.bearer(user))
            assert status in {"seat": (401,), "enrol": (400,)}.get(endpoint.name, (200, 204)), path
            bodies.append(received)
    return bodies


async def test_every_route_is_in_the_table_that_these_tests_walk(venue):
    routes = {route.path for route in venue.server.config.app.routes}
    assert routes == {endpoint.path for endpoint in ENDPOINTS}
    open_to_all = {endpoint.path for endpoint in ENDPOINTS if not endpoint.needs_token}
    assert open_to_all == {"/health", "/openapi.json", "/v1/login", "/v1/public/{market}/delayed"}


async def test_a_stranger_gets_401_and_changes_nothing(venue):
    before, revoked = state(venue), venue.bearer("MM1.gone")
    venue.logins.revoke_all("MM1.gone")
    strangers = [{}, {"Authorization": "Bearer MM1"}, {"Authorization": b"Bearer \xff"}, revoked]
    for number, (endpoint, path, body) in enumerate(every_request(venue)):
        if endpoint.needs_token:
            many = endpoint.name in ("commands", "history")
            for headers in [strangers[number % 4]] if many else strangers:
                status, received = await ask(venue, endpoint, path, body, headers)
                assert (status, list(json.loads(received))) == (401, ["error"]), path
    assert state(venue) == before


@pytest.mark.parametrize("firm", ["MM1", "OPS"])
async def test_a_view_only_user_sees_the_firms_records_and_changes_nothing(venue, firm):
    before, user = state(venue), f"{firm}.view"
    for endpoint, _, body in every_request(venue):
        if endpoint.name == "commands":
            assert (await venue.post(user, body)).status_code == 403
    seen = b"".join(await read_everything(venue, user))
    assert b"%d" % ASKED in seen
    assert (b"%d" % STORED in seen) == (firm == "OPS")
    await venue.http.get("/health")
    assert state(venue) == before


@pytest.mark.parametrize(("firm", "market"), [("MM14", "ebm"), ("EU6", "bv-cash")])
async def test_another_firm_can_neither_see_nor_touch_what_is_not_its_own(venue, firm, market):
    before, clock = state(venue), (venue.ledger.now, venue.host.clock.speed)
    assert all(b"%d" % secret in encode(list(before.values())) for secret in SECRETS)
    ids = {record.key for record in before.values() if not record.public and "/" not in record.key}
    attempts = {
        encode(plausible(kind, venue.ledger.now, target, market))
        for kind, target in product(COMMAND_TYPES, [*ids, "MM1"])
    }
    bodies = [(await venue.post(firm, replace(buy(price="99.51"), id="mine"))).content]
    for number, attempt in enumerate(sorted(attempts)):
        command = msgspec.json.decode(attempt) | {"id": f"try-{number}"}
        answer = await venue.post(firm, encode(command))
        assert answer.status_code == 200, (command, answer.text)
        bodies.append(answer.content)
    bodies += await read_everything(venue, firm)

    for body in bodies:
        assert not [secret for secret in SECRETS if b"%d" % secret in body], body[:300]
        assert all(record.public or firm in record.parties for record in records_in(body))
    after = state(venue)
    assert [key for key in before if after[key] != before[key]] == []
    assert [r for key, r in after.items() if key not in before and firm not in r.parties] == []
    assert (venue.ledger.now, venue.host.clock.speed) == clock
