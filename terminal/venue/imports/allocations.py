"""Allocates a file's trades together, so that a refusal leaves all of them as they were."""

from terminal.protocol.bondvision.allocation import Allocate
from terminal.protocol.imports.allocations import AllocateMany
from terminal.protocol.refusals import Reason, Refused
from terminal.rules.bondvision.allocation import check_allocation
from terminal.venue.bondvision.allocation import Allocations
from terminal.venue.desk import Desk, Handlers


class BulkAllocations(Desk):
    def handlers(self) -> Handlers:
        return {AllocateMany: self._allocate}

    def _allocate(self, firm: str, command: AllocateMany) -> None:
        if not command.trades:
            raise Refused(Reason.MALFORMED, "There is no trade to allocate", field="trades")
        singles = [Allocate(trade_id, parts) for trade_id, parts in command.trades.items()]
        for single in singles:
            check_allocation(self.ledger, firm, single)
        allocate = Allocations(self.ledger).handlers()[Allocate]
        for single in singles:
            allocate(firm, single)
