"""A dealer's inventory sheet: lines at fixed prices, or that follow the mid while shown."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from msgspec import Struct

from terminal.client.bondvision.pricer import BasisPoints, Pricer, away_from
from terminal.client.sent import Sent
from terminal.client.view import MarketView
from terminal.protocol.base import Command, Side
from terminal.protocol.bonds import BondType
from terminal.protocol.bondvision.inventory import (
    InventoryLine,
    InventoryQuote,
    InventorySide,
    InventoryStatus,
    ShowInventory,
    WithdrawInventory,
    inventory_key,
)
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import MILLION
from terminal.rules.bondvision.click_to_trade import check_inventory_line
from terminal.rules.bondvision.market import BV_CASH
from terminal.rules.permissions import find_listing

_FOLLOW_EVERY = timedelta(seconds=3)
_BENCHMARKS = {
    BondType.BTP: (3, 5, 10, 30),
    BondType.BUND: (5, 10),
    BondType.OAT: (10,),
    BondType.BONO: (10,),
}


class SheetLine(Struct, frozen=True, kw_only=True):
    """It follows the mid at `spread_bp` either side, or else stands at `bid` and `ask`."""

    isin: str
    clients: tuple[str, ...]
    spread_bp: BasisPoints | None = 0.3
    bid: Decimal | None = None
    ask: Decimal | None = None
    min_size: int | None = None
    max_size: int | None = 10 * MILLION


class Sheet:
    def __init__(
        self,
        pricer: Pricer,
        firm: str,
        lines: list[SheetLine],
        send: Callable[[Command], Sent],
    ) -> None:
        self.lines = {line.isin: line for line in lines}
        self.notes: dict[str, str] = {}
        """Why a line stopped following the mid."""
        self._pricer, self._view, self._firm, self._send = pricer, pricer.view, firm, send
        self._following: set[str] = set()
        self._sent: Sent | None = None
        self._overtaken: set[str] = set()
        self._next_at: datetime | None = None

    def quote(self, isin: str) -> InventoryQuote | None:
        return self._view.get(InventoryQuote, inventory_key(self._firm, BV_CASH, isin))

    def is_shown(self, isin: str) -> bool:
        quote = self.quote(isin)
        return quote is not None and quote.status is not InventoryStatus.WITHDRAWN

    def following(self) -> list[str]:
        return [isin for isin in self.lines if isin in self._following and self.is_shown(isin)]

    def priced(self, line: SheetLine) -> InventoryLine:
        """The line as it would be shown now. Raises `Refused` if it could not be."""
        listing, bid, ask = find_listing(self._view, BV_CASH, line.isin), line.bid, line.ask
        if line.spread_bp is not None:
            bid, ask = self._around_mid(listing, line.spread_bp)
        sides = (
            None if price is None else InventorySide(price, line.min_size, line.max_size)
            for price in (bid, ask)
        )
        priced = InventoryLine(line.isin, line.clients, *sides)
        check_inventory_line(self._view, self._firm, BV_CASH, priced)
        return priced

    def keep(self, line: SheetLine) -> None:
        """The dealer has just shown this line."""
        self.lines[line.isin] = line
        self.notes.pop(line.isin, None)
        self._overtaken.discard(line.isin)
        if line.spread_bp is None:
            self._following.discard(line.isin)
        else:
            self._following.add(line.isin)

    def stop(self, isins: Iterable[str]) -> None:
        """They are being withdrawn. A new price still on its way is taken back when it lands."""
        stopped = self._following.intersection(isins)
        self._following -= stopped
        if self._sent and self._sent.result is None:
            self._overtaken |= stopped

    def tick(self, now: datetime) -> list[str]:
        """Returns the reason for each line that it had to withdraw."""
        if self._sent and self._sent.result is None:
            return []
        if self._overtaken:
            self._withdraw(sorted(self._overtaken))
            self._overtaken.clear()
        if self._next_at and now < self._next_at:
            return []
        self._next_at = now + _FOLLOW_EVERY
        return self._follow()

    def _follow(self) -> list[str]:
        moved, failed = [], []
        for isin in self.following():
            try:
                priced = self.priced(self.lines[isin])
            except Refused as refused:
                self.notes[isin] = str(refused)
                failed.append(isin)
                continue
            if (quote := self.quote(isin)) and (quote.bid, quote.ask) != (priced.bid, priced.ask):
                moved.append(priced)
        if failed:
            self.stop(failed)
            self._withdraw(failed)
        if moved:
            self._sent = self._send(ShowInventory(BV_CASH, tuple(moved)))
        return [self.notes[isin] for isin in failed]

    def _withdraw(self, isins: list[str]) -> None:
        self._send(WithdrawInventory(BV_CASH, tuple(isins)))

    def _around_mid(self, listing: Listing, spread_bp: float) -> tuple[Decimal, Decimal]:
        mid = self._pricer.mids.of(listing.isin)
        if mid is None or (bpv := self._pricer.bpv(listing, mid.price)) is None:
            raise Refused(Reason.PRICE, f"{listing.name} has no mid to follow")
        if stale := self._pricer.staleness(listing, mid):
            raise Refused(Reason.PRICE, stale)
        # Half a tick at least, so that the bid stays under the offer.
        distance = max(spread_bp * bpv, float(listing.tick) / 2)
        bid, ask = (away_from(mid.price, side, distance, listing) for side in Side)
        return bid, ask


def starting_lines(view: MarketView, clients: tuple[str, ...]) -> list[SheetLine]:
    """A few benchmarks, so that a new dealer has something to show."""
    listings = [listing for listing in view.all(Listing) if listing.market == BV_CASH]
    chosen = {
        min(curve, key=partial(_days_from, years)).isin: None
        for bond_type, tenors in _BENCHMARKS.items()
        if (curve := [listing for listing in listings if listing.bond_type is bond_type])
        for years in tenors
    }
    return [SheetLine(isin=isin, clients=clients) for isin in chosen]


def _days_from(years: int, listing: Listing) -> int:
    return abs((listing.maturity - listing.settlement_date).days - years * 365)
