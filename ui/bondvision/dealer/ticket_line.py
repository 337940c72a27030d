"""One leg of the dealer's ticket: its price follows the mid until the dealer types one."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QGridLayout

from terminal.client.bondvision.pricer import Priced, Pricer
from terminal.client.bondvision.words import position_words
from terminal.client.prices import yield_at
from terminal.protocol.base import Side
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.errors import PlainError
from terminal.protocol.words import size_words
from terminal.rules.terms import on_tick
from ui.kit import theme
from ui.kit.fields import NumberField
from ui.kit.widgets import Label, tooltip

if TYPE_CHECKING:
    from terminal.pricing.valuation import Valuation

TITLES = ("You", "Size", "Bond", "Position", "Mid", "Your price", "Yield", "Edge bp", "")
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CURSOR_KEYS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Home, Qt.Key.Key_End)


@dataclass
class Entry:
    """What the dealer has done to a leg's price. It is kept while other requests are priced."""

    ticks: int = 0
    typed: str | None = None


class _PriceField(NumberField):
    nudged = Signal(int)
    left = Signal()

    def nudge(self, steps: int) -> None:
        self.nudged.emit(steps)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.left.emit()
            return
        super().keyPressEvent(event)
        if event.key() in _CURSOR_KEYS:
            self._start_editing()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._start_editing()

    def _start_editing(self) -> None:
        """A cursor placed in the price is the start of an edit, which no tick may disturb."""
        if not self.isReadOnly():
            self.textEdited.emit(self.text())


def lay_out_titles(grid: QGridLayout) -> None:
    for place, title in enumerate(TITLES):
        label = Label(title, "caption")
        if title not in ("You", "Bond"):
            label.setAlignment(_RIGHT)
        grid.addWidget(label, 0, place)
        grid.setColumnStretch(place, {"Bond": 4, "You": 0, "Your price": 0}.get(title, 1))


class TicketLine:
    """Call `load` for a leg before anything else."""

    rfq: Rfq
    entry: Entry
    priced: Priced

    def __init__(self, grid: QGridLayout, pricer: Pricer, index: int) -> None:
        self.index, self._pricer, self._pixels = index, pricer, 0
        self.side, self.size, self.bond = Label(), Label(), Label()
        self.position, self.mid, self.percent, self.edge, self.state = (Label() for _ in range(5))
        self.field = _PriceField(f"Price {index + 1}", Decimal("0.001"))
        self.field.setToolTip(tooltip("A price, or a yield such as 3.65%. Up and Down move a tick"))
        self.field.textEdited.connect(self._typed)
        self.field.nudged.connect(self.nudge)
        self._widgets = (
            *(self.side, self.size, self.bond, self.position, self.mid),
            *(self.field, self.percent, self.edge, self.state),
        )
        for label in (self.size, self.position, self.mid, self.percent, self.edge, self.state):
            label.setAlignment(_RIGHT)
        for place, widget in enumerate(self._widgets):
            grid.addWidget(widget, index + 1, place)

    @property
    def my_side(self) -> Side:
        return self.rfq.legs[self.index].side.opposite

    def set_visible(self, visible: bool) -> None:
        for widget in self._widgets:
            widget.setVisible(visible)

    def load(self, rfq: Rfq, entry: Entry) -> None:
        self.rfq, self.entry = rfq, entry
        self.priced = self._pricer.leg(rfq, self.index)
        leg, listing, tone = (
            rfq.legs[self.index],
            self.priced.listing,
            theme.side_tone(self.my_side),
        )
        self.side.say(self.my_side.upper(), tone)
        self.size.say(size_words(leg.size), tone)
        self.bond.say(listing.name)
        self.field.step = listing.tick
        self.field.setText(entry.typed or "")

    def set_pixels(self, pixels: int) -> None:
        """The size of the terms and the price, which are what the eye should find first."""
        if pixels != self._pixels:
            self._pixels, font = pixels, f"font-size: {pixels}px; font-weight: 600"
            for label in (self.side, self.size, self.bond):
                label.setStyleSheet(font)
            self.field.setStyleSheet(f"QLineEdit {{ {font}; padding: 1px 5px }}")
            self.field.setFixedWidth(pixels * 5 + 24)

    def refresh(self, state: tuple[str, str], frozen: tuple[Decimal | None] | None) -> None:
        """A line that cannot be priced now is `frozen` at a price, or at none."""
        self.priced = priced = self._pricer.leg(self.rfq, self.index)
        self.field.setReadOnly(frozen is not None)
        if frozen is not None:
            self._show(frozen[0])
        elif self.entry.typed is None:
            self._show(priced.price and priced.price + self.entry.ticks * priced.listing.tick)
        elif self.entry.typed != self.field.text():
            self.field.setText(self.entry.typed)
        held, mid = priced.position, priced.mid
        self.position.say(position_words(held), "text" if held else "muted")
        stale = mid is None or self._pricer.staleness(priced.listing, mid)
        self.mid.say(f"{mid.price:.3f}" if mid else "none", "warning" if stale else "text")
        price, edge = self.price_or_none(), self.edge_bp()
        percent = price and yield_at(self._valuation(), price)
        self.percent.say("" if not price or percent is None else f"{percent:.3f}%", "muted")
        words = "" if edge is None else f"{edge:+z.2f}".replace("-", "−")
        self.edge.say(words, "bad" if (edge or 0) < 0 else "good")
        self.state.say(*state)

    def price(self) -> Decimal:
        """As shown. A yield is rounded to the tick in the dealer's favour."""
        typed = self.field.value()
        if not self.field.text().strip().endswith("%"):
            return typed
        price = Decimal(f"{self._valuation().price_at(float(typed)):.9f}")
        rounding = ROUND_FLOOR if self.my_side is Side.BUY else ROUND_CEILING
        return on_tick(price, self.priced.listing.tick, rounding)

    def price_or_none(self) -> Decimal | None:
        try:
            return self.price()
        except PlainError:
            return None

    def edge_price(self) -> Decimal | None:
        """What the dealer earns over the mid, in points."""
        price, fair = self.price_or_none(), self.priced.fair
        return None if price is None or fair is None else (fair - price) * self.my_side.sign

    def edge_bp(self) -> float | None:
        edge, bpv = self.edge_price(), self.priced.bpv
        return float(edge) / bpv if edge is not None and bpv else None

    def nudge(self, ticks: int) -> None:
        """Moves the price as shown, so that one tick is one tick whatever the mid has just done."""
        if self.field.isReadOnly() or (price := self.price_or_none()) is None:
            return
        self._show(price + ticks * self.priced.listing.tick)
        if self.entry.typed is None:
            self.entry.ticks += ticks
        else:
            self.entry.typed = self.field.text()

    def _show(self, price: Decimal | None) -> None:
        """While it follows the mid it stays selected, so that typing replaces all of it."""
        text = "" if price is None else f"{price:.{self.priced.listing.decimals}f}"
        if text != self.field.text():
            self.field.setText(text)
            if self.field.hasFocus():
                self.field.selectAll()

    def _typed(self, text: str) -> None:
        self.entry.typed = text

    def _valuation(self) -> "Valuation":
        return self._pricer.view.valuations.on(self.priced.listing.isin, self.rfq.settlement_date)
