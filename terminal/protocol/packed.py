"""Books as a terminal takes them off the feed: their levels stay encoded until they are read.

Making twenty exact numbers is most of a book's cost, and most books are replaced unseen.
"""

from functools import reduce
from operator import or_
from typing import Any

import msgspec
from msgspec import Raw
from msgspec.structs import force_setattr

from terminal.protocol.base import Record, listing_key, type_name
from terminal.protocol.book import Depth, Level
from terminal.protocol.messages import AnyRecord
from terminal.protocol.wire import Frame

_decode_levels = msgspec.json.Decoder(tuple[Level, ...]).decode


class PackedDepth(Record, frozen=True, tag=type_name(Depth)):
    market: str
    isin: str
    bids: Raw
    asks: Raw

    def __post_init__(self) -> None:
        # As decoded they are views, and a quiet book would keep its whole frame alive.
        force_setattr(self, "bids", self.bids.copy())
        force_setattr(self, "asks", self.asks.copy())

    @property
    def key(self) -> str:
        return listing_key(self.market, self.isin)

    def unpack(self) -> Depth:
        return Depth(self.market, self.isin, _decode_levels(self.bids), _decode_levels(self.asks))


_AnyPacked: Any = reduce(
    or_, (kind for kind in AnyRecord.__args__ if kind is not Depth), PackedDepth
)


class _PackedFrame(Frame, frozen=True):
    records: tuple[_AnyPacked, ...] = ()


decode_packed_frame = msgspec.json.Decoder(_PackedFrame).decode
