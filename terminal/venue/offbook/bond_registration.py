"""Opens the registration of a trade in a bond, and concludes it (EBM 4.8, IT 17, BV 4.6.3)."""

from datetime import date, datetime
from decimal import Decimal

from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import (
    Proposal,
    RegisterFromBest,
    RegisterTrade,
    Registration,
)
from terminal.protocol.trades import TradeKind
from terminal.rules.offbook import registration as rules
from terminal.rules.permissions import find_listing
from terminal.rules.terms import on_tick
from terminal.venue.desk import Desk, Handlers
from terminal.venue.offbook.registration import Registrations
from terminal.venue.order_books import OrderBooks
from terminal.venue.trade_register import TradeRegister


class BondRegistrations(Desk):
    def __init__(self, life: Registrations, register: TradeRegister, books: OrderBooks) -> None:
        super().__init__(life.ledger)
        self._life, self._register, self._books = life, register, books
        life.serve(Registration, self)

    def handlers(self) -> Handlers:
        return {RegisterTrade: self._report, RegisterFromBest: self._request}

    def written(self, registration: Registration, price: Decimal) -> Decimal:
        return on_tick(price, self._listing(registration).tick)

    def conclude(self, registration: Registration) -> str:
        return self._register.conclude(
            self._listing(registration),
            TradeKind.REGISTRATION,
            *registration.deal,
            settlement=registration.settlement_date,
            reference=registration.registration_id,
            late=registration.late,
        ).trade_id

    def _report(self, firm: str, report: RegisterTrade) -> None:
        listing = rules.check_report(self.ledger, firm, report, self.ledger.now)
        self._open(
            listing, firm, report.counterparty, report, report.agreed_at, report.settlement_date
        )

    def _request(self, firm: str, request: RegisterFromBest) -> None:
        listing = rules.check_request(self.ledger, firm, request)
        if (owner := self._books.best_owner(listing, request.side, but=firm)) is None:
            raise rules.nobody_to_ask(self.ledger, listing, request.side)
        self._open(listing, firm, owner, request)

    def _open(
        self,
        listing: Listing,
        firm: str,
        other: str,
        asked: RegisterTrade | RegisterFromBest,
        agreed_at: datetime | None = None,
        settlement: date | None = None,
    ) -> None:
        price = on_tick(asked.price, listing.tick)
        terms = Proposal(asked.side, price, asked.size, self.ledger.now)
        self.ledger.post(
            Registration(
                registration_id=self.ledger.next_id(Registration, "G"),
                isin=listing.isin,
                settlement_date=settlement or listing.settlement_date,
                **self._life.opening(listing.market, firm, other, terms, agreed_at),
            )
        )

    def _listing(self, registration: Registration) -> Listing:
        return find_listing(self.ledger, registration.market, registration.isin)
