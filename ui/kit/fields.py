"""Places to type. Each reads its value or raises `Refused`, and never changes what was typed."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Generic, TypeVar

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit

from terminal.client.entry import parse_number, parse_size
from terminal.client.prices import price_for, yield_of
from terminal.client.view import MarketView
from terminal.protocol.base import Side
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import millions

T = TypeVar("T")

_STEPS = {Qt.Key.Key_Up: 1, Qt.Key.Key_Down: -1, Qt.Key.Key_PageUp: 10, Qt.Key.Key_PageDown: -10}


class Field(QLineEdit):
    """`name` labels it in messages. `submitted` is Enter, once however long it is held."""

    submitted = Signal()

    def __init__(self, name: str, placeholder: str = "", characters: int = 12) -> None:
        super().__init__()
        self.name = name
        self._characters = characters
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)

    @property
    def blank(self) -> bool:
        return not self.text().strip()

    def take_focus(self) -> None:
        self.window().activateWindow()
        self.setFocus()
        self.selectAll()

    def nudge(self, steps: int) -> None:
        """Up and Down are one step, Page Up and Page Down ten."""

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance("0") * self._characters + 14
        return QSize(width, super().sizeHint().height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not event.isAutoRepeat():
                self.submitted.emit()
        elif key in _STEPS:
            self.nudge(_STEPS[key])
        else:
            super().keyPressEvent(event)


class NumberField(Field):
    def __init__(self, name: str, step: Decimal = Decimal(1), placeholder: str = "") -> None:
        super().__init__(name, placeholder, characters=8)
        self.step = step
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def value(self) -> Decimal:
        return parse_number(self.text(), self.name)

    def show_value(self, value: Decimal | None) -> None:
        decimals = max(0, -int(self.step.as_tuple().exponent))
        self.setText("" if value is None else f"{value:.{decimals}f}")

    def nudge(self, steps: int) -> None:
        try:
            self.show_value(self.value() + steps * self.step)
        except Refused:
            return
        self.textEdited.emit(self.text())


class SizeField(Field):
    """In millions."""

    def __init__(self, name: str = "Size", placeholder: str = "millions") -> None:
        super().__init__(name, placeholder, characters=7)
        self.step = 500_000
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def value(self) -> int:
        return parse_size(self.text(), self.name)

    def show_value(self, size: int | None) -> None:
        self.setText("" if size is None else millions(size))

    def nudge(self, steps: int) -> None:
        try:
            size = self.value() + steps * self.step
        except Refused:
            return
        if size > 0:
            self.show_value(size)
            self.textEdited.emit(self.text())


class PriceOrYield:
    """Two fields for one price. The one typed in last rules, and the other follows it."""

    def __init__(self, view: MarketView, side: Callable[[], Side], prefix: str = "") -> None:
        self._view, self._side = view, side
        self._listing: Listing | None = None
        self._by_yield = False
        self.price = NumberField(f"{prefix} price".strip().capitalize())
        self.percent = NumberField(f"{prefix} yield".strip().capitalize(), Decimal("0.001"))
        self.price.textEdited.connect(lambda: self._typed(by_yield=False))
        self.percent.textEdited.connect(lambda: self._typed(by_yield=True))

    def load(self, listing: Listing | None, price: Decimal | None) -> None:
        self._listing = listing
        if listing:
            self.price.step = listing.tick
        self.price.show_value(price)
        self._typed(by_yield=False)

    def value(self) -> Decimal:
        if not (self._by_yield and self._listing):
            return self.price.value()
        percent = self.percent.value()
        try:
            return price_for(self._view, self._listing, percent, self._side())
        except PlainError as error:
            field = self.percent.name.lower().replace(" ", ".")
            raise Refused(Reason.PRICE, str(error), field=field) from None

    def follow(self) -> None:
        """Call it when the side changes, since a yield rounds to the tick by side."""
        try:
            price = self.value()
        except Refused:
            price = None
        if self._by_yield:
            self.price.show_value(price)
        else:
            percent = yield_of(self._view, self._listing, price) if self._listing else None
            self.percent.setText("" if percent is None else f"{percent:.3f}")

    def _typed(self, by_yield: bool) -> None:
        self._by_yield = by_yield
        self.follow()


class Picker(QComboBox, Generic[T]):
    """A drop-down list of values. The wheel does not turn it, so scrolling changes no terms."""

    def __init__(self, name: str, options: Mapping[T, str] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMaxVisibleItems(24)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._options: dict[T, str] = {}
        self.offer(options or {})

    @property
    def value(self) -> T | None:
        return list(self._options)[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, options: Mapping[T, str]) -> None:
        """Keeps the choice if it is still there."""
        if list(options.items()) != list(self._options.items()):
            chosen = self.value
            self.clear()
            self._options = dict(options)
            self.addItems(list(options.values()))
            if chosen is not None:
                self.choose(chosen)

    def choose(self, value: T) -> None:
        if value in self._options:
            self.setCurrentIndex(list(self._options).index(value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
