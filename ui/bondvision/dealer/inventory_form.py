"""One line of the inventory sheet: its prices, its sizes and who sees it."""

from decimal import Decimal

from terminal.client.bondvision.sheet import SheetLine
from terminal.client.bondvision.words import firm_name
from terminal.client.prices import price_doubts
from terminal.protocol.bondvision.inventory import ShowInventory
from terminal.protocol.rulebook import Role
from terminal.rules.bondvision.click_to_trade import range_words
from terminal.rules.bondvision.market import BV_CASH
from ui.bondvision.bond_field import BondField
from ui.bondvision.dealer.desk import DealerDesk
from ui.bondvision.dealer.rules import basis_points
from ui.bondvision.parts import FirmToggles, firms
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.fields import NumberField, SizeField
from ui.kit.gate import allow
from ui.kit.page import Dialog
from ui.kit.send_bar import Draft, SendBar, yield_words
from ui.kit.widgets import captioned, column, row, tooltip

_TICK = Decimal("0.001")


class InventoryForm(Dialog):
    def __init__(self, context: Context, isin: str) -> None:
        super().__init__(context, "Inventory quote")
        self._desk = context.service(DealerDesk)
        self._lines: dict[ShowInventory, SheetLine] = {}
        self.bond = BondField(context, "Bond")
        self.follows = Choice("Pricing", {True: "Follow the mid", False: "Fixed"})
        self.spread = NumberField("Spread", Decimal("0.05"))
        self.bid = NumberField("Bid price", _TICK, "no bid")
        self.ask = NumberField("Ask price", _TICK, "no ask")
        self.least, self.most = SizeField("Least size", "any"), SizeField("Most size", "any")
        self.clients = FirmToggles("Clients", across=6)
        self.clients.offer(firms(context, Role.END_USER))
        for code, button in self.clients.buttons.items():
            button.setToolTip(tooltip(firm_name(context.view, code)))
        form = column(
            row(captioned("Bond", self.bond), captioned("Pricing", self.follows)),
            row(
                captioned("± bp from mid", self.spread),
                captioned("Bid", self.bid),
                captioned("Ask", self.ask),
                captioned("From, millions", self.least),
                captioned("To, millions", self.most),
            ),
            captioned("Shown to", self.clients),
            gap=8,
        )
        self.fill(form)
        self.bar = SendBar(context, self, "SHOW", self._draft, Button("Close", self.close))
        self.bar.done.connect(self._shown)
        form.addWidget(self.bar)
        self.bond.chosen.connect(self._offer_prices)
        self._load(isin)

    def refresh(self) -> None:
        follows = self.follows.value
        allow(self.spread, follows, "A spread applies only to a line that follows the mid")
        for field in (self.bid, self.ask):
            allow(field, not follows, "This line follows the mid, which sets its prices")
        self.bar.refresh()

    def _load(self, isin: str) -> None:
        usual = SheetLine(isin=isin, clients=tuple(self.clients.buttons))
        line = self._desk.sheet.lines.get(isin, usual)
        self.bond.enter(isin)
        self.follows.choose(line.spread_bp is not None)
        self.spread.setText(str(usual.spread_bp if line.spread_bp is None else line.spread_bp))
        self.least.show_value(line.min_size)
        self.most.show_value(line.max_size)
        self.clients.choose(line.clients)
        if line.spread_bp is None:
            self.bid.show_value(line.bid)
            self.ask.show_value(line.ask)
        else:
            self._offer_prices()

    def _offer_prices(self) -> None:
        listing = self.bond.listing()
        mid = self._desk.mids.of(listing.isin) if listing else None
        self.bid.show_value(mid and mid.bid)
        self.ask.show_value(mid and mid.ask)

    def _read(self) -> SheetLine:
        follows = self.follows.value
        return SheetLine(
            isin=self.bond.value().isin,
            clients=self.clients.value,
            spread_bp=basis_points(self.spread) if follows else None,
            bid=None if follows or self.bid.blank else self.bid.value(),
            ask=None if follows or self.ask.blank else self.ask.value(),
            min_size=None if self.least.blank else self.least.value(),
            max_size=None if self.most.blank else self.most.value(),
        )

    def _draft(self) -> Draft:
        context, listing, line = self.context, self.bond.value(), self._read()
        priced = self._desk.sheet.priced(line)
        sides = {name: side for name, side in (("BID", priced.bid), ("ASK", priced.ask)) if side}
        words = ", ".join(
            f"{name} {side.price} ({yield_words(context, listing, side.price)})"
            for name, side in sides.items()
        )
        command = ShowInventory(BV_CASH, (priced,))
        self._lines[command] = line
        return Draft(
            command,
            f"{listing.name}: {words}",
            f"{range_words(next(iter(sides.values()))).capitalize()} for {', '.join(line.clients)}",
            [d for side in sides.values() for d in price_doubts(context.view, listing, side.price)],
        )

    def _shown(self) -> None:
        """The line that was sent, whatever has been typed since."""
        if self.bar.sent and isinstance(command := self.bar.sent.command, ShowInventory):
            self._desk.sheet.keep(self._lines[ShowInventory(BV_CASH, command.lines)])
            self._desk.save_sheet()
        self.close()
