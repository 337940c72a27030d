"""Where every way of trading ends: a numbered trade, with its clearing and cash (EBM 4.6)."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.trades import Trade, TradeKind, TradeStatus
from terminal.rules.publication.deferrals import deferral_of, publication_time
from terminal.rules.valuations import Valuations
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger, day_stamp
from terminal.venue.publication.printer import Printer


class TradeRegister(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self.valuations = Valuations(ledger)
        self.on_conclusion: list[Callable[[Listing, Trade], None]] = []
        """Run at once, even between two fills of one order."""
        self._print = Printer(ledger).announce
        self._last_numbers: dict[str, int] = {}

    def start_day(self) -> None:
        self.valuations.clear()
        self._last_numbers.clear()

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
        deferral = deferral_of(self.ledger, listing, kind, size, reference)
        trade = Trade(
            trade_id=self._next_id("D" if deferral else "T"),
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
            deferral=deferral,
            publish_at=publication_time(self.ledger.day) if deferral else None,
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

    def _next_id(self, letter: str) -> str:
        """Deferred trades have their own series, or a gap among the prints would betray each."""
        prefix = f"{letter}{day_stamp(self.ledger.day)}-"
        if prefix not in self._last_numbers:
            taken = (key for key in self.ledger.table(Trade) if key.startswith(prefix))
            self._last_numbers[prefix] = max((int(key[len(prefix) :]) for key in taken), default=0)
        self._last_numbers[prefix] += 1
        return f"{prefix}{self._last_numbers[prefix]:06}"

    def _clears(self, listing: Listing, *firms: str) -> bool:
        if self.ledger.table(Rulebook)[listing.market].clearing.compulsory:
            return True
        participants = self.ledger.table(Participant)
        return listing.ccp_eligible and all(participants[firm].ccp_member for firm in firms)
