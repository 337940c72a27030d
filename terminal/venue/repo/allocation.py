"""The seller of a GC trade names its bonds, or the trade leaves at the close (IT 42)."""

from msgspec.structs import replace

from terminal.protocol.day import MarketStatus
from terminal.protocol.repo.trades import AllocateCollateral, AllocationState, RepoTrade
from terminal.protocol.rulebook import Phase
from terminal.rules.repo.allocation import check_allocation
from terminal.venue.desk import Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.repo.register import RepoRegister
from terminal.venue.supervision.operator_desk import OperatorDesk

_LAPSED = "It was not allocated and has left the system. Both parties must still settle it"


class CollateralDesk(OperatorDesk):
    def __init__(self, ledger: Ledger, register: RepoRegister) -> None:
        super().__init__(ledger)
        self._register = register
        ledger.watch(MarketStatus, self._close)

    def handlers(self) -> Handlers:
        return {AllocateCollateral: self._allocate}

    def miss(self, trade: RepoTrade) -> None:
        if self.ledger.table(MarketStatus)[trade.market].phase is Phase.CLOSED:
            self._lapse(trade)
        else:
            note = "No bonds were named by the cut-off"
            self._register.revise(replace(trade, allocation=AllocationState.MISSED, note=note))

    def _allocate(self, firm: str, command: AllocateCollateral) -> None:
        pricer = self._register.pricer
        trade, bonds = check_allocation(self.ledger, pricer, firm, command)
        trade = replace(trade, allocation=AllocationState.ALLOCATED, bonds=bonds)
        self._register.revise(replace(trade, cash=pricer.reprice(trade)))

    def _close(self, status: MarketStatus) -> None:
        if status.phase is Phase.CLOSED:
            for trade in list(self.ledger.all(RepoTrade)):
                unallocated = trade.allocation in (AllocationState.DUE, AllocationState.MISSED)
                if unallocated and trade.stands and trade.market == status.market:
                    self._lapse(trade)

    def _lapse(self, trade: RepoTrade) -> None:
        self._register.revise(replace(trade, allocation=AllocationState.LAPSED, note=_LAPSED))
        for firm in trade.parties:
            self.tell(firm, f"Repo {trade.trade_id}, {trade.name}: {_LAPSED}.")
