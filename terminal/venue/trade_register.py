"""Where every way of trading ends: a numbered trade, with its clearing and cash (EBM 4.6)."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.trades import Print, Trade, TradeKind, TradeStatus
from terminal.rules.valuations import Valuations
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger


class TradeRegister(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self.valuations = Valuations(ledger)
        self.on_conclusion: list[Callable[[Listing, Trade], None]] = []
        """Run at once, even between two fills of one order."""

    def start_day(self) -> None:
        self.valuations.clear()

    def conclude(
        self,
        listing: Listing,
        kind: TradeKind,
        aggressor: str,
        side: Side,
        provider: str,
        price: Decimal,
        size: int,
        *,
        settlement: date | None = None,
        reference: str = "",
        late: bool = False,
    ) -> Trade:
        """`side` is the aggressor's. It never refuses, so a package cannot trade in part."""
        settlement = settlement or listing.settlement_date
        valuation = self.valuations.on(listing.isin, settlement)
        buyer, seller = (aggressor, provider) if side is Side.BUY else (provider, aggressor)
        composite = self.ledger.get(BondVisionMid, listing.isin)
        trade = Trade(
            trade_id=self.ledger.next_id(Trade, "T"),
            at=self.ledger.now,
            market=listing.market,
            isin=listing.isin,
            kind=kind,
            price=price,
            size=size,
            buyer=buyer,
            seller=seller,
            aggressor=side,
            cleared=self._clears(listing, buyer, seller),
            settlement_date=settlement,
            currency=listing.currency,
            accrued=valuation.accrued_cash(size),
            cash=valuation.cash(price, size),
            reference=reference,
            late=late,
            when_issued=listing.grey,
            bondvision_mid=composite.mid if composite else None,
        )
        self.ledger.post(trade)
        self._print(trade)
        for check in self.on_conclusion:
            check(listing, trade)
        return trade

    def cancel(self, trade: Trade, note: str) -> None:
        """History is never erased: the trade stays on record, marked."""
        self._print(self.revise(replace(trade, status=TradeStatus.CANCELLED, note=note)))

    def amend(self, trade: Trade, price: Decimal, note: str) -> None:
        cash = self.valuations.on(trade.isin, trade.settlement_date).cash(price, trade.size)
        amended = replace(trade, status=TradeStatus.AMENDED, note=note, price=price, cash=cash)
        self._print(self.revise(amended))

    def revise(self, changed: Trade) -> Trade:
        trade = replace(changed, revision=changed.revision + 1)
        self.ledger.post(trade)
        return trade

    def _print(self, trade: Trade) -> None:
        self.ledger.post(Print(*[getattr(trade, field) for field in Print.__struct_fields__]))

    def _clears(self, listing: Listing, *firms: str) -> bool:
        if self.ledger.table(Rulebook)[listing.market].clearing.compulsory:
            return True
        participants = self.ledger.table(Participant)
        return listing.ccp_eligible and all(participants[firm].ccp_member for firm in firms)
