"""Splitting a trade across an end user's accounts."""

from datetime import datetime

from terminal.protocol.base import Code, Command, Record, Size


class Allocate(Command, frozen=True, tag="allocate"):
    """`parts` is the nominal for each account. It replaces an earlier allocation of the trade."""

    trade_id: Code
    parts: dict[Code, Size]


class Allocation(Record, frozen=True, tag="allocation", kw_only=True):
    """The dealer sees it too, since it settles with each account."""

    trade_id: str
    at: datetime
    client: str
    dealer: str
    parts: dict[str, int]

    @property
    def key(self) -> str:
        return self.trade_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.client, self.dealer)
