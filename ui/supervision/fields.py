"""The parts that the operator's forms share."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from PySide6.QtWidgets import QWidget

from terminal.client.finding import bond_words, matches
from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import ALL_MARKETS
from ui.kit.buttons import Choice
from ui.kit.context import Context
from ui.kit.fields import Field, NumberField, Picker
from ui.kit.widgets import captioned, column, row


def market_picker(context: Context, chosen: str = "", *, or_all: bool = False) -> Picker[str]:
    options = {rulebook.market: rulebook.name for rulebook in context.view.all(Rulebook)}
    picker = Picker("Market", options | ({ALL_MARKETS: "Every market"} if or_all else {}))
    picker.choose(chosen)
    return picker


def firm_picker(context: Context, name: str, chosen: str = "") -> Picker[str]:
    """Everyone else, with the operator first."""
    firms = sorted(context.view.all(Participant), key=lambda firm: not firm.operator)
    options = {firm.code: f"{firm.code} · {firm.name}" for firm in firms}
    del options[context.firm]
    picker = Picker(name, options)
    picker.choose(chosen)
    return picker


def whole_number(field: NumberField) -> int:
    value = field.value()
    if value != int(value):
        path = field.name.lower().replace(" ", ".")
        raise Refused(Reason.MALFORMED, f"{field.name} must be a whole number", field=path)
    return int(value)


def optional(field: NumberField, read: Callable[[NumberField], Any] = NumberField.value) -> Any:
    return None if field.blank else read(field)


def percent_field(name: str) -> NumberField:
    return NumberField(name, Decimal("0.25"), "not set")


class ScopeField(QWidget):
    """A market, or one class or bond on it."""

    def __init__(self, context: Context, market: str = "", listing: Listing | None = None) -> None:
        super().__init__()
        self._view = context.view
        self.market = market_picker(context, listing.market if listing else market, or_all=True)
        self.extent = Choice(
            "Extent", {"market": "Whole", "class": "One class", "bond": "One bond"}
        )
        self.classes: Picker[BondType] = Picker("Class")
        self.search = Field("Find a bond", "btp 35, or an ISIN", characters=16)
        self.bonds: Picker[str] = Picker("Bond")
        place = row(captioned("Market", self.market), captioned("Extent", self.extent), None)
        narrowing = row(self.classes, self.search, self.bonds, None)
        self.setLayout(column(place, narrowing))
        self.market.currentIndexChanged.connect(self._offer)
        self.extent.chosen.connect(self._offer)
        self.search.textChanged.connect(self._offer)
        self.extent.choose("bond" if listing else "market")
        self._offer()
        if listing := listing or context.listing:
            self.classes.choose(listing.bond_type)
            self.bonds.choose(listing.isin)

    def value(self) -> tuple[str, BondType | None, str]:
        extent = self.extent.value
        if extent == "bond" and self.bonds.value is None:
            cause = f"No bond there matches “{self.search.text().strip()}”"
            raise Refused(Reason.UNKNOWN, cause, field="find.a.bond")
        return (
            self.market.value or "",
            self.classes.value if extent == "class" else None,
            (self.bonds.value or "") if extent == "bond" else "",
        )

    def _offer(self) -> None:
        here = [
            listing
            for listing in sorted(self._view.all(Listing), key=lambda listing: listing.maturity)
            if self.market.value in (ALL_MARKETS, listing.market)
        ]
        found = [each for each in here if matches(self.search.text(), bond_words(each))]
        self.classes.offer({kind: kind.value for kind in sorted({e.bond_type for e in here})})
        self.bonds.offer({each.isin: f"{each.name} · {each.isin}" for each in found})
        self.classes.setVisible(self.extent.value == "class")
        for widget in (self.search, self.bonds):
            widget.setVisible(self.extent.value == "bond")
