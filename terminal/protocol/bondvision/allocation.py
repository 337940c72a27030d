"""Splitting a trade across an end user's accounts."""

from terminal.protocol.base import Code, Command, Size


class Allocate(Command, frozen=True, tag="allocate"):
    trade_id: Code
    parts: dict[Code, Size]
