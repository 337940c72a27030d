"""Trade registration, from scratch and from best (EBM 4.8, IT 17, BV 4.6.3)."""

from datetime import datetime, timedelta
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    Proposal,
    RegisterFromBest,
    RegisterTrade,
    Registration,
    RegistrationMethod,
    RegistrationStatus,
    RejectRegistration,
    WithdrawRegistration,
)
from terminal.protocol.rulebook import Phase
from terminal.protocol.trades import TradeKind
from terminal.rules.offbook import registration as rules
from terminal.rules.phases import in_rome
from terminal.rules.terms import on_tick
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.order_books import OrderBooks
from terminal.venue.trade_register import TradeRegister


class Registrations(Desk):
    """Terms from best are prices, and go stale. A report from scratch is of a deal already made,
    so it outlives a lost connection and a restart.
    """

    def __init__(self, ledger: Ledger, register: TradeRegister, books: OrderBooks) -> None:
        super().__init__(ledger)
        self._register = register
        self._books = books
        ledger.on_deadline(Registration, lambda each: self._end(each, RegistrationStatus.LAPSED))
        ledger.watch(MarketStatus, self._enter_phase)

    def handlers(self) -> Handlers:
        return {
            RegisterTrade: self._report,
            RegisterFromBest: self._request,
            AcceptRegistration: self._accept,
            CounterRegistration: self._counter,
            RejectRegistration: self._reject,
            WithdrawRegistration: self._withdraw,
        }

    def recover(self) -> None:
        for registration in self._open():
            if registration.from_best:
                self._end(registration, RegistrationStatus.CANCELLED, "The venue restarted")

    def pull(self, firm: str, why: str) -> None:
        for registration in self._open():
            if registration.proposer == firm:
                self._end(registration, RegistrationStatus.WITHDRAWN, why)

    def stand_down(self, firm: str, why: str) -> None:
        for registration in self._open():
            if registration.proposer == firm and registration.from_best:
                self._end(registration, RegistrationStatus.WITHDRAWN, why)

    def _report(self, firm: str, report: RegisterTrade) -> None:
        listing = rules.check_report(self.ledger, firm, report, self.ledger.now)
        agreed_at = in_rome(report.agreed_at)
        due = rules.report_due(self.ledger, listing.market, agreed_at)
        registration = self._new(listing, firm, report.counterparty, report)
        self.ledger.post(
            replace(
                registration,
                settlement_date=report.settlement_date or listing.settlement_date,
                expires=max(registration.expires, due),
                agreed_at=agreed_at,
                late=self.ledger.now > due,
            )
        )

    def _request(self, firm: str, request: RegisterFromBest) -> None:
        listing = rules.check_request(self.ledger, firm, request)
        if (owner := self._books.best_owner(listing, request.side, but=firm)) is None:
            raise rules.nobody_to_ask(self.ledger, listing, request.side)
        self.ledger.post(self._new(listing, firm, owner, request))

    def _accept(self, firm: str, acceptance: AcceptRegistration) -> None:
        listing = rules.check_acceptance(self.ledger, firm, acceptance)
        registration = self.ledger.table(Registration)[acceptance.registration_id]
        rules.check_other_party(self.ledger, registration)
        opened_by = registration.proposals[0].by
        trade = self._register.conclude(
            listing,
            TradeKind.REGISTRATION,
            registration.firm_on(opened_by),
            opened_by,
            registration.firm_on(opened_by.opposite),
            registration.terms.price,
            registration.terms.size,
            settlement=registration.settlement_date,
            reference=registration.registration_id,
            late=registration.late,
        )
        self._end(replace(registration, trade_id=trade.trade_id), RegistrationStatus.REGISTERED)

    def _counter(self, firm: str, counter: CounterRegistration) -> None:
        listing = rules.check_counter(self.ledger, firm, counter)
        registration = self.ledger.table(Registration)[counter.registration_id]
        terms = self._proposal(listing, registration.side_of(firm), counter.price, counter.size)
        proposals = (*registration.proposals, terms)
        self.ledger.post(replace(registration, proposals=proposals, expires=self._expiry(listing)))

    def _reject(self, firm: str, command: RejectRegistration) -> None:
        registration = rules.check_rejection(self.ledger, firm, command.registration_id)
        self._end(registration, RegistrationStatus.REJECTED)

    def _withdraw(self, firm: str, command: WithdrawRegistration) -> None:
        registration = rules.check_withdrawal(self.ledger, firm, command.registration_id)
        self._end(registration, RegistrationStatus.WITHDRAWN)

    def _enter_phase(self, status: MarketStatus) -> None:
        if status.phase in (Phase.SPLIT_ONLY, Phase.CLOSED):
            for registration in self._open():
                if registration.market == status.market:
                    self._end(registration, RegistrationStatus.CANCELLED, "The market closed")

    def _new(
        self, listing: Listing, firm: str, other: str, terms: RegisterTrade | RegisterFromBest
    ) -> Registration:
        buyer, seller = (firm, other) if terms.side is Side.BUY else (other, firm)
        agreed = isinstance(terms, RegisterTrade)
        return Registration(
            registration_id=self.ledger.next_id(Registration, "G"),
            market=listing.market,
            isin=listing.isin,
            method=RegistrationMethod.FROM_SCRATCH if agreed else RegistrationMethod.FROM_BEST,
            buyer=buyer,
            seller=seller,
            proposals=(self._proposal(listing, terms.side, terms.price, terms.size),),
            settlement_date=listing.settlement_date,
            expires=self._expiry(listing),
        )

    def _proposal(self, listing: Listing, by: Side, price: Decimal, size: int) -> Proposal:
        return Proposal(by, on_tick(price, listing.tick), size, self.ledger.now)

    def _expiry(self, listing: Listing) -> datetime:
        seconds = rules.registration_rules(self.ledger, listing.market).answer_seconds
        return self.ledger.now + timedelta(seconds=seconds)

    def _end(self, registration: Registration, status: RegistrationStatus, note: str = "") -> None:
        self.ledger.post(replace(registration, status=status, note=note))

    def _open(self) -> list[Registration]:
        return [registration for registration in self.ledger.all(Registration) if registration.open]
