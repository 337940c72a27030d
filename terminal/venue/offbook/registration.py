"""A registration's answers and endings, from scratch and from best (EBM 4.8, IT 17, BV 4.6.3)."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, Protocol

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.day import MarketStatus
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    Negotiation,
    Proposal,
    RegistrationMethod,
    RegistrationStatus,
    RejectRegistration,
    WithdrawRegistration,
)
from terminal.protocol.repo_rfq.registration import AnyRegistration
from terminal.protocol.rulebook import Phase
from terminal.rules.offbook import answers as rules
from terminal.rules.offbook.registration import registration_rules, report_due
from terminal.rules.phases import in_rome
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger


class Subject(Protocol):
    """What is being traded in one type of registration: a bond at a price, or a repo at a rate."""

    def written(self, registration: Any, price: Decimal) -> Decimal:
        """A valid price, with the decimals that its market writes."""

    def conclude(self, registration: Any) -> str:
        """Returns the id of the trade."""


class Registrations(Desk):
    """Terms from best are prices, and go stale. A report from scratch is of a deal already made,
    so it outlives a lost connection and a restart.
    """

    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._subjects: dict[type[AnyRegistration], Subject] = {}
        ledger.watch(MarketStatus, self._enter_phase)

    def serve(self, kind: type[AnyRegistration], subject: Subject) -> None:
        self._subjects[kind] = subject
        self.ledger.on_deadline(kind, lambda each: self._end(each, RegistrationStatus.LAPSED))

    def handlers(self) -> Handlers:
        return {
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

    def opening(
        self, market: str, firm: str, other: str, terms: Proposal, agreed_at: datetime | None = None
    ) -> dict[str, Any]:
        """The fields that every new registration has. Without `agreed_at` it is from best."""
        buyer, seller = (firm, other) if terms.by is Side.BUY else (other, firm)
        fields = {
            "market": market,
            "method": RegistrationMethod.FROM_BEST,
            "buyer": buyer,
            "seller": seller,
            "proposals": (terms,),
            "expires": self._expiry(market),
        }
        if agreed_at is None:
            return fields
        due = report_due(self.ledger, market, in_rome(agreed_at))
        return fields | {
            "method": RegistrationMethod.FROM_SCRATCH,
            "expires": max(self._expiry(market), due),
            "agreed_at": in_rome(agreed_at),
            "late": self.ledger.now > due,
        }

    def _accept(self, firm: str, acceptance: AcceptRegistration) -> None:
        registration = rules.check_acceptance(self.ledger, firm, acceptance)
        rules.check_other_party(self.ledger, registration)
        trade_id = self._subjects[type(registration)].conclude(registration)
        self._end(replace(registration, trade_id=trade_id), RegistrationStatus.REGISTERED)

    def _counter(self, firm: str, counter: CounterRegistration) -> None:
        registration = rules.check_counter(self.ledger, firm, counter)
        price = self._subjects[type(registration)].written(registration, counter.price)
        terms = Proposal(registration.side_of(firm), price, counter.size, self.ledger.now)
        proposals, expires = (*registration.proposals, terms), self._expiry(registration.market)
        self.ledger.post(replace(registration, proposals=proposals, expires=expires))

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

    def _expiry(self, market: str) -> datetime:
        seconds = registration_rules(self.ledger, market).answer_seconds
        return self.ledger.now + timedelta(seconds=seconds)

    def _end(self, registration: Negotiation, status: RegistrationStatus, note: str = "") -> None:
        self.ledger.post(replace(registration, status=status, note=note))

    def _open(self) -> list[Negotiation]:
        return [each for kind in self._subjects for each in self.ledger.all(kind) if each.open]
