"""Where every way of trading ends: a numbered trade, with its clearing and cash (EBM 4.6)."""

from datetime import date
from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.trades import Print, Trade, TradeKind
from terminal.rules.valuations import Valuations
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger


class TradeRegister(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self.valuations = Valuations(ledger)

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
        )
        self.ledger.post(trade)
        self.ledger.post(
            Print(trade.trade_id, trade.at, trade.market, trade.isin, kind, price, size, side)
        )
        return trade

    def _clears(self, listing: Listing, *firms: str) -> bool:
        if self.ledger.table(Rulebook)[listing.market].clearing.compulsory:
            return True
        participants = self.ledger.table(Participant)
        return listing.ccp_eligible and all(participants[firm].ccp_member for firm in firms)
