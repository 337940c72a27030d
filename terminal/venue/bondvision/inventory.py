"""Dealers' inventory quotes (BV 4.4.3, 4.6.2), and the BondVision mid that they make."""

from collections import defaultdict
from decimal import Decimal
from statistics import median

from msgspec.structs import replace

from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.inventory import (
    InventoryLine,
    InventoryQuote,
    InventorySide,
    InventoryStatus,
    ShowInventory,
    WithdrawInventory,
)
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.rules.bondvision.click_to_trade import check_inventory_line
from terminal.rules.bondvision.market import about, name_of, rfq_rules
from terminal.rules.terms import on_tick
from terminal.venue.bondvision.indications import Indications
from terminal.venue.desk import Handlers
from terminal.venue.ledger import Ledger


class Inventories(Indications[InventoryQuote]):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger, InventoryQuote)
        self._live: defaultdict[str, dict[str, InventoryQuote]] = defaultdict(dict)
        self._changed: dict[str, str] = {}
        """The market of each bond whose mid is due."""

    def handlers(self) -> Handlers:
        return {ShowInventory: self._show, WithdrawInventory: self._withdraw}

    def start_day(self) -> None:
        self._live.clear()
        self._changed.clear()

    def publish(self) -> None:
        for isin, market in self._changed.items():
            mid, shown = self._mid(market, isin), self.ledger.get(BondVisionMid, isin)
            if mid != shown and (shown or mid.bid):
                self.ledger.post(mid)
        self._changed.clear()

    def _mid(self, market: str, isin: str) -> BondVisionMid:
        """Under the least number of dealers it does not even say how many there are."""
        quotes = self._live[isin].values()
        bids = [quote.bid.price for quote in quotes if quote.bid]
        asks = [quote.ask.price for quote in quotes if quote.ask]
        dealers = min(len(bids), len(asks))
        if dealers < rfq_rules(self.ledger, market).mid_dealers:
            return BondVisionMid(isin, None, None, 0)
        return BondVisionMid(isin, median(bids), median(asks), dealers)

    def _show(self, firm: str, command: ShowInventory) -> None:
        market, lines = command.market, command.lines
        if not lines:
            raise Refused(Reason.MALFORMED, "There are no quotes to show", field="lines")
        listings = []
        for index, line in enumerate(lines):
            with about(name_of(self.ledger, line.isin), f"lines[{index}].{{}}"):
                listings.append(check_inventory_line(self.ledger, firm, market, line))
        for line, listing in zip(lines, listings, strict=True):
            self._enter(firm, listing, line)

    def _enter(self, firm: str, listing: Listing, line: InventoryLine) -> None:
        quote = InventoryQuote(
            market=listing.market,
            isin=listing.isin,
            dealer=firm,
            status=InventoryStatus.HELD,
            bid=_written(line.bid, listing.tick),
            ask=_written(line.ask, listing.tick),
            clients=tuple(dict.fromkeys(line.clients)),
        )
        self.enter(quote)

    def _withdraw(self, firm: str, command: WithdrawInventory) -> None:
        isins = command.isins
        if not self.take_out(
            lambda quote: (
                (quote.dealer, quote.market) == (firm, command.market)
                and (isins is None or quote.isin in isins)
            ),
            "",
        ):
            raise Refused(Reason.STATE, "You are showing no such inventory quote", field="isins")

    def post(self, quote: InventoryQuote) -> None:
        self.ledger.post(quote)
        self._changed[quote.isin] = quote.market
        if quote.status is InventoryStatus.LIVE:
            self._live[quote.isin][quote.dealer] = quote
        else:
            self._live[quote.isin].pop(quote.dealer, None)


def _written(side: InventorySide | None, tick: Decimal) -> InventorySide | None:
    return side and replace(side, price=on_tick(side.price, tick))
