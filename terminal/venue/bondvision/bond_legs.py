"""Everything that the RFQ desks need to know about what is being traded: here, bonds at a price."""

from datetime import date
from decimal import Decimal
from typing import Any

from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import RequestQuotes, Rfq
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.trades import TradeKind
from terminal.rules.bondvision.market import mids_of
from terminal.rules.bondvision.requests import check_request
from terminal.rules.bondvision.yields import LotYields
from terminal.rules.permissions import find_listing
from terminal.rules.terms import on_tick
from terminal.venue.ledger import Ledger
from terminal.venue.trade_register import TradeRegister


class BondLegs:
    def __init__(self, ledger: Ledger, register: TradeRegister) -> None:
        self._ledger = ledger
        self._register = register

    def terms(self, firm: str, request: RequestQuotes) -> tuple[date, tuple[Decimal, ...]]:
        """Checks a request, and returns its settlement date and point values.

        Every leg is valued now, so that nothing can fail between one leg's trade and the next.
        """
        listings = check_request(self._ledger, firm, request)
        settlement = request.settlement_date or max(each.settlement_date for each in listings)
        try:
            valued = [self._register.valuations.on(leg.isin, settlement) for leg in request.legs]
        except PlainError as error:
            raise Refused(Reason.DATE, str(error), field="settlement_date") from None
        return settlement, tuple(
            leg.side.sign * leg.size * valuation.index_ratio / 100
            for leg, valuation in zip(request.legs, valued, strict=True)
        )

    def written(self, rfq: Rfq, index: int, price: Decimal) -> Decimal:
        return on_tick(price, find_listing(self._ledger, rfq.market, rfq.legs[index].isin).tick)

    def mids(self, rfq: Rfq, lot: int) -> tuple[Decimal, ...]:
        return mids_of(self._ledger, rfq.of_lot(lot, rfq.legs))

    def result(self, rfq: Rfq, lot: int, common: dict[str, Any]) -> RfqResult:
        legs, mids = rfq.of_lot(lot, rfq.legs), self.mids(rfq, lot)
        return RfqResult(legs=legs, settlement_date=rfq.settlement_date, mids=mids, **common)

    def distance_bp(self, rfq: Rfq, lot: int, prices: tuple[Decimal, ...]) -> float | None:
        yields = LotYields.of(self._register.valuations, rfq, lot)
        return yields.distance_bp(prices, self.mids(rfq, lot))

    def conclude(
        self, rfq: Rfq, lot: int, dealer: str, prices: tuple[Decimal, ...]
    ) -> tuple[str, ...]:
        return tuple(
            self._register.conclude(
                find_listing(self._ledger, rfq.market, leg.isin),
                TradeKind.RFQ,
                rfq.client,
                leg.side,
                dealer,
                price,
                leg.size,
                settlement=rfq.settlement_date,
                reference=rfq.rfq_id,
            ).trade_id
            for leg, price in zip(rfq.of_lot(lot, rfq.legs), prices, strict=True)
        )
