"""Executable orders: a dealer's queue to accept or reject, and a client's record of its own."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from terminal.client.bondvision.words import leg_words
from terminal.client.prices import price_doubts, yield_at
from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import (
    AnswerExecutableOrder,
    CancelExecutableOrder,
    ExecutableOrder,
)
from terminal.protocol.bondvision.rfq import Leg, Reply
from terminal.rules.bondvision.click_to_trade import check_order_answer, pending_order
from terminal.rules.permissions import find_listing
from ui.bondvision.dealer.desk import DealerDesk
from ui.bondvision.parts import REACTION_SECONDS, is_dealer, is_end_user
from ui.bondvision.second_look import send_checked
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.feature import Answer, Service, Verb, Waiting
from ui.kit.send_bar import Draft

PAGE = "executable-orders"
REPLY_TONES = {
    Reply.PENDING: "warning",
    Reply.ACCEPTED: "good",
    Reply.REJECTED: "bad",
    Reply.LAPSED: "bad",
    Reply.CANCELLED: "muted",
}


def order_words(context: Context, order: ExecutableOrder) -> str:
    as_dealer = context.firm == order.dealer
    leg = leg_words(context.view, Leg(order.isin, order.side, order.size), as_dealer=as_dealer)
    return f"{leg} at {order.price} with {order.client if as_dealer else order.dealer}"


class WaitingOrders(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._changes = context.view.watch(ExecutableOrder)
        self.pending: dict[str, ExecutableOrder] = {}

    def tick(self) -> None:
        if not self._changes.any():
            return
        context, orders = self.context, self.context.view.table(ExecutableOrder)
        for order in filter(None, map(orders.get, self.pending)):
            if order.status in (Reply.REJECTED, Reply.LAPSED) and context.firm in order.parties:
                context.shell.announce(f"{order_words(context, order)} › {order.status}", "warning")
        self.pending = {key: each for key, each in orders.items() if each.status is Reply.PENDING}

    def waiting(self) -> Iterator[Waiting]:
        context = self.context
        for order in self.pending.values():
            if order.dealer == context.firm:
                answers = tuple(
                    Answer(
                        verb.title,
                        partial(verb.run, context, order),
                        partial(_may_answer, context, order, accept=verb is _ACCEPT),
                        verb.tone,
                    )
                    for verb in (_ACCEPT, _REJECT)
                )
                words = order_words(context, order)
                yield Waiting(order.key, "Order", words, order.expires, PAGE, answers)


class ExecutableOrdersPage(GridPage[ExecutableOrder]):
    def __init__(self, context: Context) -> None:
        empty = "No orders yet. A click on a dealer's price sends one."
        if is_dealer(context.me):
            empty = "No orders yet. Clients send them on the inventory quotes that you show."
        rows = RecordRows(context.view, ExecutableOrder)
        grid = Grid(context, PAGE, _columns(context), rows, empty, ("Time", True))
        grid.setSelectionMode(grid.SelectionMode.SingleSelection)
        super().__init__(context, grid)
        self._service = context.service(WaitingOrders)
        self._busy_at = 0.0

    def refresh(self) -> None:
        """The oldest that waits is selected once the one selected has been dealt with."""
        super().refresh()
        pending, now = self._service.pending, self.context.monotonic()
        if self.grid.current_key in pending:
            self._busy_at = now
        elif pending and now - self._busy_at > 2 * REACTION_SECONDS:
            # The pause lets a second press of the key fall on the order that it was meant for.
            self.grid.select(next(iter(pending)))

    def reveal(self, key: str) -> None:
        super().reveal(key)
        self.take_focus()


def _columns(context: Context) -> list[Column[ExecutableOrder]]:
    firm, now = context.firm, context.session.now

    def my_side(order: ExecutableOrder) -> Side:
        return order.side.opposite if firm == order.dealer else order.side

    def rate(order: ExecutableOrder) -> float | None:
        valuation = context.view.valuations.on(order.isin, order.settlement_date)
        return yield_at(valuation, order.price)

    def margin(order: ExecutableOrder) -> Decimal | None:
        mid = context.service(DealerDesk).mids.of(order.isin)
        waiting = order.status is Reply.PENDING
        return (order.price - mid.price) * order.side.sign * 100 if mid and waiting else None

    def tone(order: ExecutableOrder) -> str:
        return "bad" if (margin(order) or 0) < 0 else "good"

    help = "What you would earn over the mid now, in cents"
    margins = [col.number("Edge", margin, 1, signed=True, width=4, tone=tone, live=True, help=help)]
    client: Column[ExecutableOrder] = Column("Client", 4.5, lambda order: order.client)
    dealer: Column[ExecutableOrder] = Column("Dealer", 4.5, lambda order: order.dealer)
    return [
        col.clock("Time", lambda order: order.at, spare=3),
        col.countdown("Left", lambda order: order.deadline, now, width=4),
        Column("State", 8, lambda o: o.status, str.capitalize, lambda o: REPLY_TONES[o.status]),
        *([client] if not is_end_user(context.me) else []),
        *([dealer] if not is_dealer(context.me) else []),
        col.side(my_side),
        col.size("Size", lambda order: order.size, width=4),
        Column("Bond", 14, lambda order: context.bond_name(order.isin), grows=True),
        col.price("Price", lambda order: order.price, bold=True),
        *(margins if is_dealer(context.me) else []),
        col.percent("Yield", rate, live=True, spare=2),
        Column("Note", 14, lambda order: order.note, tone="muted", spare=1),
    ]


def _may_answer(context: Context, order: ExecutableOrder, accept: bool) -> None:
    context.session.require_live()
    check_order_answer(context.view, context.firm, AnswerExecutableOrder(order.key, accept))


def _answer(context: Context, order: ExecutableOrder, accept: bool) -> None:
    words = f"{'Accept' if accept else 'Reject'}: {order_words(context, order)}"
    listing = find_listing(context.view, order.market, order.isin)
    doubts = price_doubts(context.view, listing, order.price) if accept else []
    send_checked(context, Draft(AnswerExecutableOrder(order.key, accept), words, doubts=doubts))


def _may_cancel(context: Context, order: ExecutableOrder) -> None:
    context.session.require_live()
    pending_order(context.view, context.firm, order.key, as_dealer=False)


def _cancel(context: Context, order: ExecutableOrder) -> None:
    context.send_once(CancelExecutableOrder(order.key), f"Cancel: {order_words(context, order)}")


def _verb(title: str, key: str, tone: str, accept: bool) -> Verb:
    run, check = partial(_answer, accept=accept), partial(_may_answer, accept=accept)
    return Verb(title, run, ExecutableOrder, check, "", key, (PAGE,), None, is_dealer, tone)


_ACCEPT, _REJECT = _verb("Accept", "A", "good", True), _verb("Reject", "Del", "bad", False)

ORDER_VERBS = (
    _ACCEPT,
    _REJECT,
    Verb(
        "Cancel order",
        _cancel,
        ExecutableOrder,
        _may_cancel,
        key="Del",
        button_on=(PAGE,),
        shown_to=is_end_user,
    ),
    Verb(
        "Go to executable orders",
        lambda context, _: context.shell.show_page(PAGE).take_focus(),
        shortcut="F3",
        shown_to=is_dealer,
        menu="Trade",
    ),
)
