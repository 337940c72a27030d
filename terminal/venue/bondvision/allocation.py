"""An end user's split of a trade across its accounts (BV 4.3)."""

from terminal.protocol.bondvision.allocation import Allocate, Allocation
from terminal.rules.bondvision.allocation import check_allocation
from terminal.venue.desk import Desk, Handlers


class Allocations(Desk):
    def handlers(self) -> Handlers:
        return {Allocate: self._allocate}

    def _allocate(self, firm: str, command: Allocate) -> None:
        trade = check_allocation(self.ledger, firm, command)
        self.ledger.post(
            Allocation(
                trade_id=trade.trade_id,
                at=self.ledger.now,
                client=firm,
                dealer=trade.counterparty_of(firm),
                parts=dict(command.parts),
            )
        )
