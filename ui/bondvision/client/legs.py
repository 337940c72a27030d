"""The legs of a new RFQ, as rows to type in."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from terminal.client.bondvision.weighting import risk_per_nominal, weighted_sizes
from terminal.protocol.base import Side
from terminal.protocol.bondvision.rfq import Leg, RfqKind
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.rules.bondvision.requests import LEG_COUNTS
from ui.bondvision.bond_field import BondField
from ui.bondvision.parts import has_keyboard
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.fields import Field, SizeField
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, column, row, tooltip

_USUAL_SIZE = "5"


class TypedLeg(NamedTuple):
    """Text for the form, which checks it like anything typed."""

    bond: str
    side: Side
    size: str


class LegRow(QWidget):
    def __init__(self, context: Context, number: int) -> None:
        super().__init__()
        self._view = context.view
        self.side = Side.BUY
        self.marker = Label(tone="accent")
        self.marker.setFixedWidth(8)
        self.turn = Button(f"Leg {number} side", look="solid")
        self.turn.setFixedWidth(54)
        self.turn.setToolTip("Buy or sell")
        self.amount = SizeField(f"Leg {number} size", "m")
        self.amount.setFixedWidth(64)
        self.bond = BondField(context, f"Leg {number} bond")
        self.risk = Label(tone="muted")
        self.risk.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.risk.setMinimumWidth(68)
        self.risk.setToolTip(tooltip("The leg's BPV: money for one basis point"))
        self.remove = Button("×", look="flat")
        self.remove.setAccessibleName(f"Remove line {number}")
        widgets = (self.marker, self.turn, self.amount, self.bond, self.risk, self.remove)
        self.setLayout(row(*widgets, gap=4))

    @property
    def text(self) -> TypedLeg:
        return TypedLeg(self.bond.entry, self.side, self.amount.text())

    def fill(self, line: TypedLeg) -> None:
        self.bond.enter(line.bond)
        self.amount.setText(line.size)
        self.set_side(line.side)

    def set_side(self, side: Side) -> None:
        self.side = side
        self.turn.say(side.upper(), side_tone(side))

    def value(self) -> Leg:
        return Leg(self.bond.value().isin, self.side, self.amount.value())

    def refresh(self) -> None:
        try:
            risk = risk_per_nominal(self._view, self.bond.value()) * self.amount.value()
            self.risk.say(f"{risk:,.0f}/bp")
        except PlainError:
            self.risk.say("")


class Legs(QWidget):
    """A bond selected elsewhere goes into the `active` leg, which is marked."""

    field_added = Signal(Field)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.kind = RfqKind.OUTRIGHT
        self.rows: list[LegRow] = []
        self.active = 0
        self._pool: list[LegRow] = []
        self._layout = column(gap=3)
        self.setLayout(self._layout)

    def value(self) -> tuple[Leg, ...]:
        """A list's empty lines are left out, unless a line below has a bond."""
        rows = list(self.rows)
        while self.kind is RfqKind.LIST and len(rows) > 1 and rows[-1].bond.blank:
            rows.pop()
        return tuple(row.value() for row in rows)

    def shape(self, kind: RfqKind) -> None:
        """Keeps what was typed: a leg that the new kind has no room for is only hidden."""
        self.kind = kind
        typed = sum(not each.bond.blank for each in self._pool)
        self._show(LEG_COUNTS.get(kind) or max(typed, 1))
        self._alternate(self.rows[0])
        self.active = next((n for n, each in enumerate(self.rows) if each.bond.blank), 0)

    def load(self, kind: RfqKind, lines: Sequence[TypedLeg]) -> None:
        self.kind, self.active = kind, 0
        self._show(len(lines))
        for place, each in enumerate(self._pool):
            each.fill(lines[place] if place < len(lines) else TypedLeg("", Side.BUY, _USUAL_SIZE))

    def take(self, listing: Listing) -> None:
        if self.kind is not RfqKind.LIST:
            self.rows[self.active].bond.enter(listing.isin)

    def add(self, listing: Listing | None = None) -> LegRow:
        """Into the first leg without a bond. With none free, the request becomes a list."""
        free = next((each for each in self.rows if each.bond.blank), None)
        if free is None:
            self.kind = RfqKind.LIST
            self._show(len(self.rows) + 1)
            free = self.rows[-1]
        free.bond.enter(listing.isin if listing else "")
        self.active = self.rows.index(free)
        return free

    def weights(self) -> list[int]:
        """A switch keeps the size of its first leg, and a butterfly that of its body."""
        if self.kind not in (RfqKind.SWITCH, RfqKind.BUTTERFLY):
            raise Refused(Reason.STATE, "Only a switch or a butterfly is weighted")
        anchor = 0 if self.kind is RfqKind.SWITCH else 1
        listings = [each.bond.value() for each in self.rows]
        return weighted_sizes(
            self._context.view, listings, anchor, self.rows[anchor].amount.value()
        )

    def weigh(self) -> None:
        for each, size in zip(self.rows, self.weights(), strict=True):
            each.amount.show_value(size)

    def refresh(self) -> None:
        several = self.kind not in (RfqKind.OUTRIGHT, RfqKind.LIST)
        for place, each in enumerate(self.rows):
            if has_keyboard(each):
                self.active = place
        for place, each in enumerate(self.rows):
            each.marker.say("›" if several and place == self.active else "")
            each.remove.setVisible(self.kind is RfqKind.LIST and len(self.rows) > 1)
            each.refresh()

    def _show(self, count: int) -> None:
        while len(self._pool) < count:
            self._grow()
        self.rows = self._pool[:count]
        self.active = min(self.active, count - 1)
        for each in self._pool:
            each.setVisible(each in self.rows)

    def _grow(self) -> None:
        new = LegRow(self._context, len(self._pool) + 1)
        new.fill(TypedLeg("", Side.BUY, _USUAL_SIZE))
        new.turn.clicked.connect(partial(self._turn, new))
        new.remove.clicked.connect(partial(self._remove, new))
        self._layout.addWidget(new)
        if self._pool:
            order = (self._pool[-1].remove, new.turn, new.amount, new.bond, new.remove)
            for first, second in pairwise(order):
                QWidget.setTabOrder(first, second)
        self._pool.append(new)
        self.field_added.emit(new.amount)
        self.field_added.emit(new.bond)

    def _turn(self, turned: LegRow) -> None:
        turned.set_side(turned.side.opposite)
        self._alternate(turned)

    def _alternate(self, fixed: LegRow) -> None:
        """In a switch or a butterfly, neighbours are on opposite sides."""
        for place, each in enumerate(self.rows if self.kind is not RfqKind.LIST else ()):
            odd = (place - self.rows.index(fixed)) % 2
            each.set_side(fixed.side.opposite if odd else fixed.side)

    def _remove(self, gone: LegRow) -> None:
        self.load(self.kind, [each.text for each in self.rows if each is not gone])
