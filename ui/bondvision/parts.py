"""Small things that both sides of BondVision show."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QSizePolicy, QWidget

from terminal.client.bondvision.words import level_words
from terminal.protocol.bondvision.results import Outcome, RfqResult
from terminal.protocol.bondvision.rfq import Leg, Rfq, RfqPhase
from terminal.protocol.directory import Instrument, Participant
from terminal.protocol.refusals import Refused
from terminal.protocol.rulebook import Role
from terminal.protocol.words import countdown_words, money_words, weekday_words
from terminal.rules.bondvision.market import BV_CASH
from terminal.rules.bondvision.yields import LotYields
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.kit import theme
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.roles import has_role
from ui.kit.send_bar import Draft, SendBar
from ui.kit.widgets import Label

T = TypeVar("T")

is_dealer = has_role(Role.DEALER)
is_end_user = has_role(Role.END_USER)

OUTCOME_TONES = {
    Outcome.DONE: "good",
    Outcome.COVER: "warning",
    Outcome.TIED: "warning",
    Outcome.DONE_AWAY: "muted",
    Outcome.NOT_TRADED: "muted",
}
PHASE_TONES = {
    RfqPhase.COLLECTION: "accent",
    RfqPhase.EXECUTION: "good",
    RfqPhase.EXTENDED: "warning",
    RfqPhase.ENDED: "muted",
}
REACTION_SECONDS = 0.4
"""A key or a click this soon after the terms changed by themselves was meant for the old ones."""

_URGENT_SECONDS = 10


def firms(context: Context, role: Role) -> list[str]:
    return [firm.code for firm in context.view.all(Participant) if firm.role(BV_CASH) is role]


def settlement_words(
    context: Context, legs: Sequence[Leg], prices: Sequence[Decimal], day: date, *, as_dealer: bool
) -> str:
    """The date, and the reader's net cash with the accrued interest in it."""
    view, cash, accrued = context.view, Decimal(), Decimal()
    currencies = {view.table(Instrument)[leg.isin].bond.currency for leg in legs}
    if len(currencies) != 1:
        return f"Settles {weekday_words(day)}"
    for leg, price in zip(legs, prices, strict=True):
        valuation, sign = (
            view.valuations.on(leg.isin, day),
            -leg.side.sign if as_dealer else leg.side.sign,
        )
        cash += sign * valuation.cash(price, leg.size)
        accrued += sign * valuation.accrued_cash(leg.size)
    currency, net = currencies.pop(), " net" if len(legs) > 1 else ""
    return (
        f"Settles {weekday_words(day)} · you {'pay' if cash >= 0 else 'get'}"
        f" {money_words(abs(cash), currency)}{net}"
        f" · accrued {money_words(accrued if cash >= 0 else -accrued, currency)}"
    )


def price_or_spread(
    context: Context, title: str, prices: Callable[[RfqResult], Sequence[Decimal]], **more: Any
) -> Column[RfqResult]:
    """One bond's price, or a package's spread."""

    def value(result: RfqResult) -> Decimal | float | None:
        if len(figures := prices(result)) == 1:
            return figures[0]
        return LotYields.of_result(context.view.valuations, result).level(figures)

    def show(figure: Decimal | float) -> str:
        return f"{figure:f}" if isinstance(figure, Decimal) else level_words(figure, 2)

    return Column(title, 9, value, show, right=True, live=True, **more)


@contextmanager
def numbered_fields() -> Iterator[None]:
    """Points a refusal of `legs[0].isin` at the field named `Leg 1 bond`."""
    try:
        yield
    except Refused as refused:
        was = refused.refusal
        field = re.sub(r"s\[(\d+)\]", lambda found: f".{int(found[1]) + 1}", was.field)
        field = field.replace("isin", "bond")
        raise Refused.again(was, field=field) from None


def has_keyboard(widget: QWidget) -> bool:
    focus = QApplication.focusWidget()
    return focus is not None and widget.isAncestorOf(focus)


class GuardedBar(SendBar):
    """`guard` raises `Refused` to disable the button without replacing the words above it."""

    guard: Callable[[], object]
    sending = Signal(object)

    def _require_idle(self) -> None:
        super()._require_idle()
        self.guard()

    def _send(self, draft: Draft) -> None:
        self.sending.emit(draft.command)
        super()._send(draft)


class KeyGrid(Grid[T]):
    """A grid whose keys, Enter included, can trade. Only those in `repeats` act while held."""

    keys: dict[str, Callable[[], object]] = {}
    repeats: tuple[str, ...] = ()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        pressed = QKeySequence(event.keyCombination()).toString()
        pressed = pressed.replace("Num+", "").replace("Enter", "Return")
        if pressed not in self.keys:
            super().keyPressEvent(event)
        elif pressed in self.repeats or not event.isAutoRepeat():
            self.keys[pressed]()

    def fit_rows(self, count: int) -> None:
        rows = count * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(self.header.sizeHint().height() + rows + 2)


class Countdown(QWidget):
    """The time left in an RFQ's phase: a bar that runs down, with `phase` and `left` beside it."""

    def __init__(self) -> None:
        super().__init__()
        self.phase, self.left = Label(look="chip"), Label(look="heading")
        self.phase.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.left.setAccessibleName("Time left")
        self.setFixedHeight(3)
        self._shown = (0, "accent")

    def run(self, rfq: Rfq, deadline: datetime, now: datetime) -> None:
        seconds = (deadline - now).total_seconds() if rfq.is_open else 0
        tone = "bad" if 0 < seconds <= _URGENT_SECONDS else PHASE_TONES[rfq.phase]
        self.phase.say(rfq.phase.upper(), PHASE_TONES[rfq.phase])
        self.left.say(countdown_words(seconds) if rfq.is_open else "", tone)
        whole = max(seconds, _URGENT_SECONDS)
        if deadline == rfq.expires:
            whole = (rfq.expires - rfq.at).total_seconds()
        if (shown := (round(self.width() * max(0, seconds) / whole), tone)) != self._shown:
            self._shown = shown
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        length, tone = self._shown
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("line"))
            painter.fillRect(0, 0, length, self.height(), theme.colour(tone))


class FirmToggles(QWidget):
    """A button for each firm, any number of them on."""

    changed = Signal()

    def __init__(self, name: str, across: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.buttons: dict[str, Button] = {}
        self._across = across
        self._grid = QGridLayout(self)
        self._grid.setSpacing(2)
        self._grid.setContentsMargins(0, 0, 0, 0)

    @property
    def value(self) -> tuple[str, ...]:
        return tuple(code for code, button in self.buttons.items() if button.isChecked())

    def offer(self, codes: Sequence[str]) -> None:
        """In this order, keeping what is on."""
        old, self.buttons = self.buttons, {}
        for place, code in enumerate(codes):
            button = self.buttons[code] = old.pop(code) if code in old else self._button(code)
            self._grid.addWidget(button, *divmod(place, self._across))
        for button in old.values():
            button.deleteLater()

    def choose(self, codes: Iterable[str]) -> None:
        chosen = set(codes)
        for code, button in self.buttons.items():
            button.setChecked(code in chosen)

    def _button(self, code: str) -> Button:
        button = Button(code, self.changed.emit)
        button.setCheckable(True)
        button.setStyleSheet("padding: 3px 2px")
        return button
