"""Enters by hand a position that the firm brought into the day."""

from terminal.protocol.base import Side
from terminal.protocol.directory import Listing
from terminal.protocol.risk.opening import OpeningLine, SetOpeningPositions
from terminal.protocol.words import size_words
from terminal.rules.risk.opening import check_opening
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.fields import NumberField, SizeField
from ui.kit.gate import allow
from ui.kit.page import Dialog
from ui.kit.send_bar import Draft, SendBar
from ui.kit.widgets import captioned, column, row
from ui.risk.bond_field import BondField
from ui.risk.desk import RiskDesk

_WAYS = {Side.BUY.sign: "Long", Side.SELL.sign: "Short", 0: "Flat"}


class OpeningDialog(Dialog):
    def __init__(self, context: Context, listing: Listing | None) -> None:
        super().__init__(context, "Opening position")
        self.bond = BondField(context.service(RiskDesk).marks)
        self.bond.show_bond(listing.isin if listing else "")
        self.way = Choice("Long or short", _WAYS, {1: "bid", -1: "ask"})
        self.nominal, self.price = SizeField("Nominal"), NumberField("Average price")
        self.bar = SendBar(context, self, "SET", self._draft, Button("Close", self.close))
        self.bar.adopt(self.nominal, self.price)
        self.bar.done.connect(self.close)
        self.bar.setMinimumHeight(130)
        form = row(
            captioned("Bond", self.bond),
            captioned("At the open", self.way),
            captioned("Nominal, millions", self.nominal),
            captioned("Average price", self.price),
        )
        self.fill(column(form, self.bar, gap=10))
        (self.nominal if listing else self.bond).setFocus()

    def refresh(self) -> None:
        for field in (self.nominal, self.price):
            allow(field, bool(self.way.value), "A flat position has no size or price")
        self.bar.refresh()

    def _draft(self) -> Draft:
        context, listing, sign = self.context, self.bond.value(), self.way.value
        line, terms = OpeningLine(listing.isin, 0), "FLAT in"
        if sign:
            line = OpeningLine(listing.isin, sign * self.nominal.value(), self.price.value())
            terms = f"{_WAYS[sign].upper()} {size_words(abs(line.nominal))}"
        command = SetOpeningPositions((line,))
        check_opening(context.view, context.firm, command)
        doubts = []
        if old := context.positions.overnight(listing.isin).nominal:
            doubts = [f"this replaces {size_words(old)} and its profit so far"]
        words = f"Open the day {terms} {listing.name}" + f" at {line.average_price}" * bool(sign)
        details = "Nothing is traded. Today's trades count on top, for everyone at your firm."
        return Draft(command, words, details, doubts)


def open_opening_dialog(context: Context, listing: Listing | None) -> None:
    OpeningDialog(context, listing).show()
