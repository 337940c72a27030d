"""Who may answer a registration, of a bond or of a repo (EBM 4.8; IT 17, 43; BV 4.6.3, 4.7)."""

from decimal import Decimal
from functools import partial

from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    Registration,
)
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo_rfq.registration import AnyRegistration, RepoRegistration
from terminal.protocol.words import counted, size_words
from terminal.rules.bondvision.market import article
from terminal.rules.offbook.registration import check_terms, permit_registration, registration_rules
from terminal.rules.permissions import refusal_of
from terminal.rules.repo.contracts import RepoListing
from terminal.rules.repo.credit import check_credit
from terminal.rules.repo_rfq.registration import check_repo_terms, permit_repo_registration


def check_acceptance(
    records: Records, firm: str, acceptance: AcceptRegistration
) -> AnyRegistration:
    """The terms are checked again, since the limits may have moved while they stood."""
    registration = check_rejection(records, firm, acceptance.registration_id)
    _check_version(registration, acceptance.version)
    listing, terms = _permit(records, firm, registration), registration.terms
    _check_terms(records, listing, terms.price, terms.size)
    if isinstance(listing, RepoListing) and not registration.from_best:
        check_credit(records, listing, firm, registration.proposer, terms.size)
    return registration


def permit_counter(
    records: Records, firm: str, registration_id: str, version: int
) -> AnyRegistration:
    registration = check_rejection(records, firm, registration_id)
    if not registration.from_best:
        cause = "Terms agreed elsewhere can only be accepted or rejected"
        rule = article(records, registration.market, "registration")
        raise Refused(Reason.STATE, cause, rule=rule)
    _check_version(registration, version)
    _permit(records, firm, registration)
    if version > (most := registration_rules(records, registration.market).max_counters):
        cause = f"After {counted(most, 'counter')}, the terms can only be accepted or rejected"
        raise Refused(Reason.STATE, cause)
    return registration


def check_counter(records: Records, firm: str, counter: CounterRegistration) -> AnyRegistration:
    registration = permit_counter(records, firm, counter.registration_id, counter.version)
    _check_terms(records, _permit(records, firm, registration), counter.price, counter.size)
    if (counter.price, counter.size) == (registration.terms.price, registration.terms.size):
        level = "price" if isinstance(registration, Registration) else "rate"
        cause = f"Those are the terms on offer: change the {level} or the size, or accept them"
        raise Refused(Reason.PRICE, cause, field="price")
    return registration


def check_rejection(records: Records, firm: str, registration_id: str) -> AnyRegistration:
    """Whatever the phase, halt or suspension."""
    registration = _find_open(records, firm, registration_id)
    if registration.awaited != firm:
        raise Refused(Reason.STATE, "It is the other party's turn to answer")
    return registration


def check_withdrawal(records: Records, firm: str, registration_id: str) -> AnyRegistration:
    """Whatever the phase, halt or suspension."""
    registration = _find_open(records, firm, registration_id)
    if registration.proposer != firm:
        raise Refused(Reason.STATE, "The terms that stand are the other party's: reject them")
    return registration


def check_other_party(records: Records, registration: AnyRegistration) -> None:
    """For the venue, which knows who it is. The cause is left out, as it might name the firm."""
    try:
        listing = _permit(records, registration.proposer, registration)
    except Refused:
        traded = "bond" if isinstance(registration, Registration) else "contract"
        raise Refused(Reason.STATE, f"The other party cannot trade this {traded} now") from None
    if isinstance(listing, RepoListing):
        deal = (registration.buyer, registration.seller, registration.terms.size)
        if refusal_of(partial(check_credit, records, listing, *deal)):
            cause = "The credit lines between you and the other party do not allow this size"
            raise Refused(Reason.SIZE, cause, field="size")


def _find_open(records: Records, firm: str, key: str) -> AnyRegistration:
    """Another firm's registration is refused in the same words as one that doesn't exist."""
    registration = records.get(Registration, key) or records.get(RepoRegistration, key)
    if registration is None or firm not in registration.parties:
        cause = f"You are not a party to any registration {key!r} today"
        raise Refused(Reason.UNKNOWN, cause, field="registration_id")
    if not registration.open:
        raise Refused(Reason.STATE, f"The registration has ended: it is {registration.status}")
    return registration


def _check_version(registration: AnyRegistration, version: int) -> None:
    if version != registration.version:
        terms = registration.terms
        cause = (
            f"Those terms do not stand: version {registration.version} is"
            f" {size_words(terms.size)} at {terms.price}"
        )
        raise Refused(Reason.STATE, cause, field="version")


def _permit(records: Records, firm: str, registration: AnyRegistration) -> Listing | RepoListing:
    asked = (firm, registration.method, registration.market)
    if isinstance(registration, Registration):
        return permit_registration(records, *asked, registration.isin)
    return permit_repo_registration(records, *asked, registration.contract)


def _check_terms(
    records: Records, listing: Listing | RepoListing, price: Decimal, size: int
) -> None:
    if isinstance(listing, RepoListing):
        check_repo_terms(records, listing, price, size)
    else:
        check_terms(records, listing, price, size)
