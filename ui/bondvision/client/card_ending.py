"""The foot of a card once its RFQ has ended: what traded, and what can be done next."""

from collections.abc import Callable
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from terminal.client.bondvision.words import prices_words
from terminal.protocol.bondvision.allocation import Allocation
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.trades import Trade
from terminal.protocol.words import counted, money_words
from terminal.rules.bondvision.allocation import allocatable_trade
from terminal.rules.bondvision.competition import cost_of, result_of
from ui.bondvision.client.allocation import AllocationForm
from ui.bondvision.client.builder import open_builder
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.widgets import Label, column, row


class Ending(QWidget):
    def __init__(self, context: Context, dismiss: Callable[[], object]) -> None:
        super().__init__()
        self._context = context
        self._rfq: Rfq | None = None
        self._traded: list[RfqResult] = []
        self.words = Label(look="strong", wrap=True)
        self.allocate = GuardedButton(context, "Allocate…", self._allocate, self._unallocated)
        self.again = Button("Ask again", self._again)
        buttons = row(self.allocate, self.again, Button("Dismiss", dismiss), None)
        self.setLayout(column(self.words, buttons, margin=8))

    def refresh(self, rfq: Rfq) -> None:
        if self._rfq is None:
            self._rfq = rfq
            results = (result_of(self._context.view, rfq, lot) for lot in rfq.lots)
            self._traded = [result for result in results if result and result.winner]
            self.allocate.setVisible(bool(self._traded))
            self.words.say(self._words(rfq), "good" if self._traded else "muted")

    def _words(self, rfq: Rfq) -> str:
        if not self._traded:
            return f"Not traded. {rfq.note.replace('The client', 'You')}."
        if len(rfq.lots) > 1:
            return f"Traded {len(self._traded)} of {counted(len(rfq.lots), 'line')}."
        (result,), values = self._traded, self._traded[0].point_values
        how = "Auto-executed" if result.automatic else "Traded"
        words = f"{how} at {prices_words(result.prices)} with {result.winner}"
        trade = self._context.view.get(Trade, result.trade_ids[0])
        saved = (
            cost_of(values, result.cover) - cost_of(values, result.prices)
            if result.cover
            else Decimal()
        )
        if trade and saved > 0:
            words += f", {money_words(saved, trade.currency)} better than the cover"
        return f"{words}."

    def _unallocated(self) -> Trade:
        view = self._context.view
        for result in self._traded:
            for key in result.trade_ids:
                if view.get(Allocation, key) is None:
                    return allocatable_trade(view, self._context.firm, key)
        raise Refused(Reason.STATE, "It is all allocated. To change that, use the Allocations page")

    def _allocate(self) -> None:
        AllocationForm(self._context, self._unallocated()).show()

    def _again(self) -> None:
        if self._rfq:
            open_builder(self._context).repeat(self._rfq)
