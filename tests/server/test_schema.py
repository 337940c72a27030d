"""/openapi.json describes every message, and the venue keeps to it."""

import asyncio
import json
import os
import re

import jsonschema_rs
import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from terminal.protocol.base import type_name
from terminal.protocol.messages import RECORD_TYPES
from terminal.protocol.wire import TURN_HEADER, Frame, encode
from terminal.server.endpoints import ENDPOINTS, TURN_PATTERN
from terminal.server.limits import Limits, Rate
from tests.hosting import buy, quote
from tests.server.every_command import COMMAND_TYPES, plausible

pytestmark = pytest.mark.anyio

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 4))
CHECKS = [not_a_server_error, status_code_conformance, response_schema_conformance]


async def test_the_schema_holds_every_command_and_record(venue):
    document = (await venue.http.get("/openapi.json")).json()
    components = {"components": document["components"]}
    tags = [
        each.get("properties", {}).get("type", {})
        for each in document["components"]["schemas"].values()
    ]
    described = {tag["enum"][0] for tag in tags if "enum" in tag}
    assert described >= {*RECORD_TYPES, *map(type_name, COMMAND_TYPES)}

    body = document["paths"]["/v1/commands"]["post"]["requestBody"]["content"]["application/json"]
    commands = jsonschema_rs.Draft202012Validator(body["schema"] | components)
    for kind in COMMAND_TYPES:
        command = plausible(kind, venue.ledger.now)
        assert not commands.is_valid(json.loads(encode(command))), "it needs an id"
        commands.validate(json.loads(encode(replace(command, id="1"))))
    frames = jsonschema_rs.Draft202012Validator({"$ref": "#/components/schemas/Frame"} | components)
    records = venue.host.hub.snapshot("OPS")
    frames.validate(json.loads(encode(Frame(venue.ledger.now, 1, 0, 0, records))))


async def test_schemathesis_finds_no_server_error(unstarted):
    """An error in the engine would be refused and logged, which the fixture also fails on."""
    venue = await unstarted.start(limits=Limits(commands=Rate(10**6, 10**6)))
    await venue.do("MM1", quote())
    await venue.do("PT1", buy())
    schema = schemathesis.openapi.from_dict((await venue.http.get("/openapi.json")).json())
    tried = set()
    for endpoint in ENDPOINTS:
        if endpoint.name == "feed":
            continue  # It never ends. Its parameters are tried below.
        users = ("MM1", "OPS") if endpoint.name == "commands" else (f"MM1.{endpoint.name}",)
        for user in users:
            operation = schema[endpoint.path][endpoint.method]
            await asyncio.to_thread(fuzz, operation, venue.url, venue.bearer(user), tried)
    assert len(tried) == len(ENDPOINTS) - 1


def fuzz(operation, url, headers, tried):
    @settings(
        max_examples=EXAMPLES * (4 if operation.path == "/v1/commands" else 1),
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.one_of(operation.as_strategy(mode) for mode in schemathesis.GenerationMode))
    def run(case):
        if case.headers:
            case.headers.pop("Authorization", None)
            # A turn from nowhere is waited for, which would only make this slow.
            if re.fullmatch(TURN_PATTERN, case.headers.get(TURN_HEADER, "")):
                case.headers[TURN_HEADER] = case.headers[TURN_HEADER].partition(".")[0] + ".0"
        case.call_and_validate(url, session, headers=headers, checks=CHECKS, timeout=60)
        tried.add(operation.path)

    with requests.Session() as session:
        session.trust_env = False
        run()


@pytest.mark.parametrize("query", ["after=-1", "after=1e3", "after=" + "9" * 30, "watchdog=2"])
async def test_a_feed_refuses_a_bad_parameter_by_name(venue, query):
    answer = await venue.http.get(f"/v1/feed?{query}", headers=venue.bearer("MM1"))
    assert (answer.status_code, answer.json()["field"]) == (400, query.partition("=")[0])
