"""A click on a price fills in the ticket. Once armed, it trades."""

from decimal import Decimal

from PySide6.QtWidgets import QWidget

from terminal.client.prices import price_doubts, size_doubts, usual_size, valid_size
from terminal.protocol.base import Side
from terminal.protocol.book import SendOrder
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Refused
from terminal.protocol.words import size_words
from terminal.rules.terms import check_order
from ui.cash.order_ticket import open_order_ticket, order_words
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Service, Verb
from ui.kit.fields import SizeField
from ui.kit.roles import trades_on_books
from ui.kit.widgets import restyle, row, tooltip

_FLAG = "one-click"


class OneClick(Service):
    """It is never armed at start-up, and Pull all or a lost feed disarms it."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.size = context.settings.get(_FLAG, int, 5_000_000)

    @property
    def armed(self) -> bool:
        return _FLAG in self.context.flags

    def arm(self, on: bool) -> None:
        if on:
            self.context.flags[_FLAG] = f"ONE-CLICK ARMED {size_words(self.size)}"
        else:
            self.context.flags.pop(_FLAG, None)

    def set_size(self, size: int) -> None:
        self.size = size
        self.context.settings.put(_FLAG, size)

    def tick(self) -> None:
        if not self.context.live:
            self.arm(False)

    def pull(self) -> None:
        self.arm(False)

    def click(self, listing: Listing, side: Side, price: Decimal, shown: int) -> None:
        """`price` and `shown` are what was on screen."""
        context, minimum = self.context, listing.sizes.min_trade
        if not trades_on_books(context.me):
            return
        if not self.armed:
            size = valid_size(listing, minimum, min(shown, usual_size(listing, minimum)))
            open_order_ticket(context, listing, side, price, size)
            return
        size = self.size if self.size <= shown else valid_size(listing, minimum, shown)
        order = SendOrder(listing.market, listing.isin, side, price, size)
        try:
            context.session.require_live()
            check_order(context.view, context.firm, order)
            doubts = context.vet(order)
        except Refused as refused:
            context.refuse(refused.refusal, "One click", f"Not sent: {refused}")
            return
        if doubts or size_doubts(listing, size) or price_doubts(context.view, listing, price):
            open_order_ticket(context, listing, side, price, size).bar.button.act()
        else:
            context.send_once(order, order_words(context, listing, order))


class OneClickSwitch(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._service = context, context.service(OneClick)
        self.button = Button("One-click", self._toggle)
        self.button.setCheckable(True)
        self.button.setToolTip(tooltip("Armed, a click on a price trades up to this size (Ctrl+L)"))
        self.size_field = SizeField("One-click size")
        self.size_field.setFixedWidth(52)
        self.size_field.show_value(self._service.size)
        self.size_field.textEdited.connect(self._edit)
        self.setLayout(row(self.button, self.size_field, gap=3))
        if not trades_on_books(context.me):
            self.hide()

    def refresh(self) -> None:
        armed = self._service.armed
        if armed and not self.size_field.hasFocus():
            self.size_field.show_value(self._service.size)
            restyle(self.size_field, "wrong", False)
        self.button.setChecked(armed)
        self.button.say("ARMED" if armed else "One-click", "warning" if armed else "")

    def _edit(self) -> None:
        """A half-typed size must not be a live one."""
        self._service.arm(False)
        try:
            self._service.set_size(self.size_field.value())
            restyle(self.size_field, "wrong", False)
        except Refused:
            restyle(self.size_field, "wrong", True)

    def _toggle(self) -> None:
        try:
            if not self._service.armed:
                self._context.session.require_live()
                self._service.set_size(self.size_field.value())
            self._service.arm(not self._service.armed)
        except Refused as refused:
            self._context.refuse(refused.refusal, "One click")


def _switch(context: Context, _: None) -> None:
    service = context.service(OneClick)
    service.arm(not service.armed)


ONE_CLICK_VERB = Verb(
    "Arm or disarm one-click trading",
    _switch,
    check=lambda context, _: context.session.require_live(),
    shortcut="Ctrl+L",
    shown_to=trades_on_books,
    menu="Trade",
)
