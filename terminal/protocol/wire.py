"""The envelopes that carry messages. JSON throughout."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import msgspec
from msgspec import Struct

from terminal.protocol.base import Code, Command, Part
from terminal.protocol.explain import explain
from terminal.protocol.messages import AnyCommand, AnyRecord
from terminal.protocol.refusals import Reason, Refusal, Refused

PROTOCOL_VERSION = 1


class Result(Struct, frozen=True):
    """The answer to a command: a refusal, or the sender's own records that it changed."""

    id: str
    refusal: Refusal | None = None
    records: tuple[AnyRecord, ...] = ()


class Welcome(Struct, frozen=True):
    """Opens a feed. Frame numbers only mean something within one `stream`."""

    firm: str
    stream: str
    practice: bool
    controls_clock: bool
    user: str = ""
    view_only: bool = False


class Frame(Struct, frozen=True, omit_defaults=True):
    """One event of the feed. An empty one is a heartbeat.

    `number` counts the firm's records that are never conflated. A `snapshot` replaces all that the
    reader held. `sent` is the venue's monotonic clock, from which a reader can tell it is behind.
    `stopped` says why the venue has stopped accepting, and is the last frame of a feed.
    """

    at: datetime
    speed: float
    sent: float
    number: int
    records: tuple[AnyRecord, ...] = ()
    snapshot: bool = False
    welcome: Welcome | None = None
    stopped: str = ""


class HistoryPage(Struct, frozen=True):
    """Stored records, newest first. Pass `next` as `before` to get the page after."""

    records: tuple[AnyRecord, ...]
    next: int | None


class SeatRequest(Part, frozen=True):
    firm: Code


class Grant(Struct, frozen=True):
    """A bearer token for one firm."""

    token: str
    firm: str


class EmbeddedStart(Struct, frozen=True, kw_only=True):
    """What a terminal tells the venue it starts. It goes by pipe, to keep the token private."""

    token: str = ""
    data: str
    seat: str
    at: time | None = None
    day: date | None = None
    seed: int = 1
    speed: float = 1
    simulation: bool = True
    rulebooks: str | None = None


class EmbeddedReady(Struct, frozen=True):
    port: int = 0
    error: str = ""


class Problem(Struct, frozen=True):
    """The body of every HTTP error."""

    error: str


encode = msgspec.json.Encoder().encode
decode_record = msgspec.json.Decoder(AnyRecord).decode
decode_frame = msgspec.json.Decoder(Frame).decode


def parse_json(text: bytes) -> dict[str, Any]:
    """One JSON object, with fractions kept as decimals so that a price is never a float."""
    try:
        fields = _OBJECT.decode(text)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise Refused(Reason.MALFORMED, f"Not a JSON object: {error}") from None
    return fields


def convert(fields: object, kind: Any) -> Any:
    """Builds a message from decoded JSON, or refuses with the field and the cause."""
    try:
        return msgspec.convert(fields, kind)
    except msgspec.ValidationError as error:
        field, cause = explain(error)
        raise Refused(Reason.MALFORMED, f"{field}: {cause}", field=field) from None


def parse_command(fields: dict[str, Any]) -> Command:
    command: Command = convert(fields, AnyCommand)
    return command


_OBJECT = msgspec.json.Decoder(dict[str, Any], float_hook=Decimal)
