"""The envelopes that carry messages. JSON throughout."""

from datetime import date, datetime, time
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from terminal.protocol.base import Code, Command, Part, type_name
from terminal.protocol.bonds import Bond
from terminal.protocol.decoding import exact_number
from terminal.protocol.explain import explain
from terminal.protocol.limits import LONGEST_PASSWORD, check_shape, too_deep
from terminal.protocol.messages import AnyCommand, AnyRecord
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.trades import Trade

PROTOCOL_VERSION = 1
DEFAULT_PORT = 8750
TURN_HEADER = "Bestpage-Turn"
"""`sender.number`: the place of a command among those that one sender has in flight."""


class Health(Struct, frozen=True):
    """The venue takes commands. A client must speak the same `protocol`."""

    status: str
    protocol: int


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
    no_class: Refusal | None = None
    """Why this user may not run a class here."""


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


class TradePage(Struct, frozen=True):
    """Trades, newest first. Pass `next` as `before` to get the page after."""

    trades: tuple[Trade, ...]
    next: int | None


class LoginRequest(Part, frozen=True):
    user: Code
    password: Annotated[str, Meta(max_length=LONGEST_PASSWORD)]

    def __repr__(self) -> str:
        return f"LoginRequest({self.user!r})"


class SeatRequest(Part, frozen=True):
    firm: Code


class Grant(Struct, frozen=True):
    """A bearer token for one firm."""

    token: str
    firm: str
    user: str
    view_only: bool = False
    expires: datetime | None = None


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
    bonds: tuple[Bond, ...] = ()
    """To list beside the built-in ones."""
    drill: str = ""
    """A built-in drill's name, or a file's path. It sets the day and time, and needs its seat."""
    hurried: bool = False
    """A trader is waiting: answer with the best cash prices, and fill in the rest afterwards."""
    seats_held: tuple[str, ...] = ()
    """Set on a restart, which keeps those seats and carries on from the journal's time."""


class EmbeddedReady(Struct, frozen=True):
    port: int = 0
    error: str = ""


class Problem(Struct, frozen=True, omit_defaults=True):
    """The body of every HTTP error. `stopped` is set when the venue has stopped accepting."""

    error: str
    field: str = ""
    stopped: bool = False


encode = msgspec.json.Encoder().encode
decode_record = msgspec.json.Decoder(AnyRecord).decode
decode_frame = msgspec.json.Decoder(Frame).decode


def parse_json(text: bytes) -> dict[str, Any]:
    """One JSON object, with fractions kept as decimals so that a price is never a float."""
    try:
        fields = _OBJECT.decode(text)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise Refused(Reason.MALFORMED, f"Not a JSON object: {error}") from None
    except RecursionError:
        raise too_deep() from None
    check_shape(fields)
    return fields


def convert(fields: object, kind: Any) -> Any:
    """Builds a message from decoded JSON, or refuses with the field and the cause."""
    try:
        return msgspec.convert(fields, kind)
    except msgspec.ValidationError as error:
        field, cause = explain(error, fields, kind)
        raise Refused(Reason.MALFORMED, f"{field}: {cause}", field=field) from None


def parse_command(fields: dict[str, Any]) -> Command:
    # By its own type where that is known: msgspec would study the whole union at every call.
    kind = _COMMAND_TYPES.get(str(fields.get("type")), AnyCommand)
    command: Command = convert(fields, kind)
    return command


_COMMAND_TYPES = {type_name(kind): kind for kind in AnyCommand.__args__}
_OBJECT = msgspec.json.Decoder(dict[str, Any], float_hook=exact_number)
