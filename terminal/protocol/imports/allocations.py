"""An end user's allocations of several trades at once."""

from terminal.protocol.base import Code, Command, Size


class AllocateMany(Command, frozen=True, tag="allocate_many"):
    """For each trade, the nominal of each account. Every trade is allocated, or none."""

    trades: dict[Code, dict[Code, Size]]
