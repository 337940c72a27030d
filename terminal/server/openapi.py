"""/openapi.json, generated from the endpoints and the message types."""

from functools import cache
from typing import Any

import msgspec

from terminal.protocol import wire
from terminal.protocol.limits import LARGEST_BODY_BYTES
from terminal.protocol.messages import AnyCommand
from terminal.server.endpoints import ENDPOINTS, Endpoint

_ERRORS = {
    400: "The request is malformed, or over a limit on nesting, text or lists",
    401: "The token or the password is missing or wrong",
    403: "This login may not do that",
    404: "There is no such thing",
    413: f"The body is over {LARGEST_BODY_BYTES:,} bytes",
    429: "Too many requests; see Retry-After",
    503: "The venue has stopped accepting, or has too many connections",
}
# A replay's commands have no id, so the type alone cannot demand one.
_WITH_ID = {"type": "object", "required": ["id"], "properties": {"id": {"minLength": 1}}}


@cache
def openapi_document() -> bytes:
    used = (kind for each in ENDPOINTS for kind in (each.body, each.answer) if kind)
    kinds = list(dict.fromkeys((wire.Problem, *used)))
    schemas, components = msgspec.json.schema_components(
        kinds, ref_template="#/components/schemas/{name}"
    )
    schema_of = dict(zip(kinds, schemas, strict=True))
    schema_of[AnyCommand] = {"allOf": [schema_of[AnyCommand], _WITH_ID]}
    return wire.encode(
        {
            "openapi": "3.1.0",
            "info": {
                "title": "Bestpage venue",
                "version": str(wire.PROTOCOL_VERSION),
                "description": "Prices and cash are decimal strings. Sizes are whole nominal.",
            },
            "paths": {e.path: {e.method.lower(): _operation(e, schema_of)} for e in ENDPOINTS},
            "components": {
                "schemas": components,
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            },
        }
    )


def _operation(endpoint: Endpoint, schema_of: dict[Any, Any]) -> dict[str, Any]:
    def content(kind: Any, media_type: str = "application/json") -> dict[str, Any]:
        return {"content": {media_type: {"schema": schema_of[kind]}}}

    if endpoint.answer is None:
        responses = {"204": {"description": "Done"}}
    else:
        media_type = "text/event-stream" if endpoint.answer is wire.Frame else "application/json"
        responses = {"200": {"description": "The answer", **content(endpoint.answer, media_type)}}
    errors = {503, *endpoint.errors}
    errors.update((401, 403, 429) if endpoint.needs_token else ())
    errors.update((400, 413) if endpoint.body else (400,) if endpoint.parameters else ())
    for status in sorted(errors):
        responses[str(status)] = {"description": _ERRORS[status], **content(wire.Problem)}
    operation = {
        "operationId": endpoint.name,
        "summary": endpoint.summary,
        "security": [{"token": []}] if endpoint.needs_token else [],
        "parameters": [
            {"in": place, "name": name, "required": place == "path", "schema": schema}
            | {"description": description}
            for place, name, schema, description in endpoint.parameters
        ],
        "responses": responses,
    }
    if endpoint.body:
        return operation | {"requestBody": {"required": True, **content(endpoint.body)}}
    return operation
