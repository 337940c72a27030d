"""Clients' orders on inventory quotes, which only that dealer can accept (BV 4.6.2)."""

from collections.abc import Callable
from datetime import timedelta

from msgspec.structs import replace

from terminal.protocol.bondvision.inventory import (
    AnswerExecutableOrder,
    CancelExecutableOrder,
    ExecutableOrder,
    SendExecutableOrder,
)
from terminal.protocol.bondvision.rfq import Reply
from terminal.protocol.day import MarketStatus
from terminal.protocol.trades import TradeKind
from terminal.rules.bondvision import click_to_trade
from terminal.rules.bondvision.market import rfq_rules
from terminal.rules.permissions import find_listing
from terminal.rules.terms import on_tick
from terminal.venue.bondvision.close import CLOSED, RESTARTED, trading_is_over
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.trade_register import TradeRegister


class ExecutableOrders(Desk):
    def __init__(self, ledger: Ledger, register: TradeRegister) -> None:
        super().__init__(ledger)
        self._register = register
        ledger.on_deadline(ExecutableOrder, lambda order: self._finish(order, Reply.LAPSED))
        ledger.watch(MarketStatus, self._close)

    def handlers(self) -> Handlers:
        return {
            SendExecutableOrder: self._send,
            AnswerExecutableOrder: self._answer,
            CancelExecutableOrder: self._cancel,
        }

    def recover(self) -> None:
        self._cancel_all(lambda _: True, RESTARTED)

    def pull(self, firm: str, why: str) -> None:
        """A client's order is a firm price. The dealer reads it too, so `why` is left out."""
        self._cancel_all(lambda order: order.client == firm, "")

    def stand_down(self, firm: str, why: str) -> None:
        self.pull(firm, why)

    def _send(self, firm: str, order: SendExecutableOrder) -> None:
        listing = click_to_trade.check_executable_order(self.ledger, firm, order)
        seconds = rfq_rules(self.ledger, order.market).executable_order_seconds
        self.ledger.post(
            ExecutableOrder(
                order_id=self.ledger.next_id(ExecutableOrder, "X"),
                at=self.ledger.now,
                market=order.market,
                isin=order.isin,
                client=firm,
                dealer=order.dealer,
                side=order.side,
                price=on_tick(order.price, listing.tick),
                size=order.size,
                settlement_date=listing.settlement_date,
                status=Reply.PENDING,
                expires=self.ledger.now + timedelta(seconds=seconds),
            )
        )

    def _answer(self, firm: str, answer: AnswerExecutableOrder) -> None:
        order = click_to_trade.check_order_answer(self.ledger, firm, answer)
        if not answer.accept:
            self._finish(order, Reply.REJECTED)
            return
        trade = self._register.conclude(
            find_listing(self.ledger, order.market, order.isin),
            TradeKind.CLICK_TO_TRADE,
            order.client,
            order.side,
            firm,
            order.price,
            order.size,
            reference=order.order_id,
        )
        self._finish(replace(order, trade_id=trade.trade_id), Reply.ACCEPTED)

    def _cancel(self, firm: str, command: CancelExecutableOrder) -> None:
        order = click_to_trade.pending_order(self.ledger, firm, command.order_id, as_dealer=False)
        self._finish(order, Reply.CANCELLED)

    def _close(self, status: MarketStatus) -> None:
        if trading_is_over(status):
            self._cancel_all(lambda order: order.market == status.market, CLOSED)

    def _cancel_all(self, chosen: Callable[[ExecutableOrder], bool], why: str) -> None:
        for order in list(self.ledger.all(ExecutableOrder)):
            if order.status is Reply.PENDING and chosen(order):
                self._finish(order, Reply.CANCELLED, why)

    def _finish(self, order: ExecutableOrder, status: Reply, why: str = "") -> None:
        self.ledger.post(replace(order, status=status, note=why))
