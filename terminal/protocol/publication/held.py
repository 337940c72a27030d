"""A print that waits for its time."""

from datetime import datetime

from terminal.protocol.base import Record
from terminal.protocol.trades import Print


class HeldPrint(Record, frozen=True, tag="held_print"):
    """Only the operator sees it. It outlives the trade's day, which the trade itself does not."""

    trade: Print
    due: datetime
    released: bool = False

    @property
    def key(self) -> str:
        return self.trade.trade_id

    @property
    def lasting(self) -> bool:
        return not self.released

    @property
    def deadline(self) -> datetime | None:
        return None if self.released else self.due
