"""The two kinds of message: commands go to the venue, and records come back."""

from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import Annotated, ClassVar, Self

from msgspec import Meta, Struct

Code = Annotated[str, Meta(max_length=64)]
"""A market, an ISIN, a firm or an id."""

Text = Annotated[str, Meta(max_length=1000)]
"""Words typed by a person."""

Size = Annotated[int, Meta(ge=-(10**15), le=10**15)]
"""A nominal amount. The bounds only keep it storable; the rules say which sizes trade."""


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"

    @cached_property
    def opposite(self) -> "Side":
        return Side.SELL if self is Side.BUY else Side.BUY

    @cached_property
    def sign(self) -> int:
        return 1 if self is Side.BUY else -1


# Messages are frozen, so they form no cycles, and the garbage collector need never walk them.
class Part(Struct, frozen=True, forbid_unknown_fields=True, gc=False):
    """A piece of a message. A misspelt field is refused, because ignoring it could cost money."""


class Command(Struct, frozen=True, kw_only=True, tag_field="type", forbid_unknown_fields=True):
    """A request to the venue. The sender chooses `id`; repeating it returns the first result."""

    withdraws: ClassVar[bool] = False
    """It only takes back the sender's own prices or requests, so the throttle never stops it."""

    id: Code = ""


class Record(Struct, frozen=True, tag_field="type", gc=False):
    """The whole present state of one thing, such as a quote or a trade.

    A newer record with the same type and key replaces the older. So the feed, a snapshot and the
    journal all carry the same messages, and receiving one twice does no harm.
    """

    public: ClassVar[bool] = False
    """Everyone sees it. Otherwise only its parties and the operator do."""

    stored: ClassVar[bool] = True
    """It is a fact, committed to the journal before anyone is told."""

    conflated: ClassVar[bool] = False
    """It is market data: a reader that falls behind gets only the latest."""

    @property
    def key(self) -> str:
        raise NotImplementedError

    @property
    def parties(self) -> tuple[str, ...]:
        """The firms that may see it."""
        return ()

    def seen_by(self, viewer: str) -> Self:
        """What is left once everything that `viewer` may not know is taken out."""
        return self

    @property
    def lasting(self) -> bool:
        """Whether it outlives the trading day."""
        return False

    @property
    def deadline(self) -> datetime | None:
        """When the venue must next act on it."""
        return None

    @property
    def author(self) -> str | None:
        """Set on routine traffic, which is not stored when its author is simulated."""
        return None


def type_name(kind: type[Struct]) -> str:
    """The `type` that a message carries on the wire."""
    return str(kind.__struct_config__.tag)


def listing_key(market: str, isin: str) -> str:
    return f"{market}/{isin}"
