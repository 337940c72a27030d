"""Dealers' inventory quotes (BV 4.4.3, 4.6.2), and the BondVision mid that they make."""

from collections import defaultdict
from collections.abc import Callable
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
    inventory_key,
)
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Phase
from terminal.rules.bondvision.click_to_trade import check_inventory_line
from terminal.rules.bondvision.market import about, name_of, rfq_rules
from terminal.rules.terms import on_tick
from terminal.venue.bondvision.close import CLOSED, RESTARTED, trading_is_over
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger


class Inventories(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._live: defaultdict[str, dict[str, InventoryQuote]] = defaultdict(dict)
        self._changed: dict[str, str] = {}
        """The market of each bond whose mid is due."""
        ledger.watch(MarketStatus, self._enter_phase)

    def handlers(self) -> Handlers:
        return {ShowInventory: self._show, WithdrawInventory: self._withdraw}

    def recover(self) -> None:
        self._take_out(lambda _: True, RESTARTED)

    def start_day(self) -> None:
        self._live.clear()
        self._changed.clear()

    def pull(self, firm: str, why: str) -> None:
        self._take_out(lambda quote: quote.dealer == firm, why)

    def stand_down(self, firm: str, why: str) -> None:
        self.pull(firm, why)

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
        old = self.ledger.get(InventoryQuote, inventory_key(firm, listing.market, listing.isin))
        quote = InventoryQuote(
            market=listing.market,
            isin=listing.isin,
            dealer=firm,
            status=InventoryStatus.HELD,
            bid=_written(line.bid, listing.tick),
            ask=_written(line.ask, listing.tick),
            clients=tuple(dict.fromkeys(line.clients)),
            shown_to=old.shown_to if old else (),
        )
        is_open = self.ledger.table(MarketStatus)[listing.market].phase is Phase.OPEN
        self._post(_shown(quote) if is_open else quote)

    def _withdraw(self, firm: str, command: WithdrawInventory) -> None:
        isins = command.isins
        if not self._take_out(
            lambda quote: (
                (quote.dealer, quote.market) == (firm, command.market)
                and (isins is None or quote.isin in isins)
            ),
            "",
        ):
            raise Refused(Reason.STATE, "You are showing no such inventory quote", field="isins")

    def _enter_phase(self, status: MarketStatus) -> None:
        if trading_is_over(status):
            self._take_out(lambda quote: quote.market == status.market, CLOSED)
        elif status.phase is Phase.OPEN:
            for quote in list(self.ledger.all(InventoryQuote)):
                if quote.market == status.market and quote.status is InventoryStatus.HELD:
                    self._post(_shown(quote))

    def _take_out(self, chosen: Callable[[InventoryQuote], bool], why: str) -> int:
        """The terms stay in the dealer's record, so that it can show them again."""
        gone = InventoryStatus.WITHDRAWN
        quotes = [q for q in self.ledger.all(InventoryQuote) if q.status is not gone and chosen(q)]
        for quote in quotes:
            self._post(replace(quote, status=gone, note=why))
        return len(quotes)

    def _post(self, quote: InventoryQuote) -> None:
        self.ledger.post(quote)
        self._changed[quote.isin] = quote.market
        if quote.status is InventoryStatus.LIVE:
            self._live[quote.isin][quote.dealer] = quote
        else:
            self._live[quote.isin].pop(quote.dealer, None)


def _shown(quote: InventoryQuote) -> InventoryQuote:
    shown_to = tuple(dict.fromkeys(quote.shown_to + quote.clients))
    return replace(quote, status=InventoryStatus.LIVE, shown_to=shown_to)


def _written(side: InventorySide | None, tick: Decimal) -> InventorySide | None:
    return side and replace(side, price=on_tick(side.price, tick))
