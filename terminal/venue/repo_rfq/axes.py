"""Providers' axes (IT 40, BV 4.5)."""

from decimal import Decimal

from terminal.protocol.bondvision.inventory import InventoryStatus
from terminal.protocol.repo.contracts import TermDates
from terminal.protocol.repo_rfq.axes import Axe, AxeSide, ShowAxe, WithdrawAxe
from terminal.rules.repo_rfq.axes import check_axe, check_axe_withdrawal
from terminal.rules.terms import on_tick
from terminal.venue.bondvision.indications import Indications
from terminal.venue.desk import Handlers
from terminal.venue.ledger import Ledger


class Axes(Indications[Axe]):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger, Axe)
        ledger.watch(TermDates, self._cut_off)

    def handlers(self) -> Handlers:
        return {ShowAxe: self._show, WithdrawAxe: self._withdraw}

    def _show(self, firm: str, axe: ShowAxe) -> None:
        listing = check_axe(self.ledger, firm, axe)
        self.enter(
            Axe(
                market=axe.market,
                dealer=firm,
                status=InventoryStatus.HELD,
                clients=tuple(dict.fromkeys(axe.clients)),
                contract=axe.contract,
                name=listing.name,
                bid=_written(axe.bid, listing.tick),
                ask=_written(axe.ask, listing.tick),
            )
        )

    def _withdraw(self, firm: str, command: WithdrawAxe) -> None:
        shown = check_axe_withdrawal(self.ledger, firm, command)
        self.take_out(lambda axe: axe is shown, "")

    def _cut_off(self, dates: TermDates) -> None:
        if not dates.open:
            ended = (dates.market, dates.term)
            self.take_out(
                lambda axe: (axe.market, axe.contract.term) == ended, "Its cut-off passed"
            )


def _written(side: AxeSide | None, tick: Decimal) -> AxeSide | None:
    return side and AxeSide(on_tick(side.rate, tick), side.size)
