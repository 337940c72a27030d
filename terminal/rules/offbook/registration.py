"""Who may register what, and answer it (EBM 4.8, IT 17, BV 4.6.3)."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial

from terminal.protocol.base import Side
from terminal.protocol.book import Depth, Level, Quote, QuoteStatus, quote_key
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    RegisterFromBest,
    RegisterTrade,
    Registration,
    RegistrationMethod,
)
from terminal.protocol.offbook.terms import RegistrationRules
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Role, Rulebook
from terminal.protocol.words import clock_words, counted, date_words, size_words
from terminal.rules.bondvision.requests import check_settlement
from terminal.rules.offbook.large_in_scale import check_large
from terminal.rules.permissions import find_participant, permit, refusal_of
from terminal.rules.terms import check_price

REGISTRATION_ACTIONS = {
    RegistrationMethod.FROM_SCRATCH: Action.REGISTER,
    RegistrationMethod.FROM_BEST: Action.REGISTER_FROM_BEST,
}

_OLDEST_AGREEMENT = timedelta(days=7)


def registration_rules(records: Records, market: str) -> RegistrationRules:
    rulebook = records.table(Rulebook)[market]
    if rulebook.registration is None:
        raise Refused(Reason.ROLE, f"{rulebook.name} has no trade registration")
    return rulebook.registration


def permit_registration(
    records: Records, firm: str, method: RegistrationMethod, market: str, isin: str
) -> Listing:
    listing = permit(records, firm, REGISTRATION_ACTIONS[method], market, isin)
    registration_rules(records, market)
    return listing


def report_due(records: Records, market: str, agreed_at: datetime) -> datetime:
    """A report made at exactly this moment is in time."""
    return agreed_at + timedelta(seconds=registration_rules(records, market).report_seconds)


def check_report(records: Records, firm: str, report: RegisterTrade, now: datetime) -> Listing:
    method = RegistrationMethod.FROM_SCRATCH
    listing = permit_registration(records, firm, method, report.market, report.isin)
    _check_counterparty(records, firm, report.counterparty, listing)
    _check_terms(records, listing, report.price, report.size)
    check_agreement_time(records, report.market, report.agreed_at, now)
    if report.settlement_date:
        check_settlement_date(records, listing, report.settlement_date)
    return listing


def counterparties(records: Records, firm: str, listing: Listing) -> list[Participant]:
    """The firms whose roles let them register this bond with `firm`."""
    return [
        other for other in records.all(Participant) if not _unfit(records, firm, other, listing)
    ]


def check_agreement_time(records: Records, market: str, agreed_at: datetime, now: datetime) -> None:
    rules = registration_rules(records, market)
    if agreed_at > now:
        cause = f"The time of agreement is in the future: the venue's time is {clock_words(now)}"
    elif agreed_at < now - _OLDEST_AGREEMENT:
        cause = f"The time of agreement is more than {_OLDEST_AGREEMENT.days} days ago"
    elif rules.late_report == "refuse" and now > (due := report_due(records, market, agreed_at)):
        cause = (
            f"Too late: a trade agreed at {clock_words(agreed_at)} had to be reported within"
            f" {rules.report_seconds / 60:g} minutes, by {clock_words(due)}"
        )
    else:
        return
    raise Refused(Reason.DATE, cause, field="agreed_at", rule=_article(records, market))


def check_settlement_date(records: Records, listing: Listing, day: date) -> None:
    """Where an RFQ may choose its date, so may a registration (BV 4.2)."""
    rulebook = records.table(Rulebook)[listing.market]
    if day == listing.settlement_date:
        return
    if rulebook.rfq is None:
        cause = f"A trade on {rulebook.name} settles on {date_words(listing.settlement_date)}"
        raise Refused(Reason.DATE, cause, field="settlement_date")
    check_settlement(records, day, [listing], rulebook.rfq)


def best_of_others(records: Records, firm: str, market: str, isin: str, side: Side) -> Level:
    """The best level that `firm` could ask to trade against, without its own quote."""
    listing = permit_registration(records, firm, RegistrationMethod.FROM_BEST, market, isin)
    depth, quote = (
        records.get(Depth, listing.key),
        records.get(Quote, quote_key(firm, market, isin)),
    )
    own = None
    if quote and quote.status is QuoteStatus.LIVE:
        own = quote.ask if side is Side.BUY else quote.bid
    for price, size in depth.against(side) if depth else ():
        if (others := size - (own.shown if own and own.price == price else 0)) > 0:
            return price, others
    raise nobody_to_ask(records, listing, side)


def nobody_to_ask(records: Records, listing: Listing, side: Side) -> Refused:
    cause = f"No other firm is {'offering' if side is Side.BUY else 'bidding for'} {listing.name}"
    return Refused(Reason.STATE, cause, field="side", rule=_article(records, listing.market))


def check_request(records: Records, firm: str, request: RegisterFromBest) -> Listing:
    method = RegistrationMethod.FROM_BEST
    listing = permit_registration(records, firm, method, request.market, request.isin)
    best_of_others(records, firm, request.market, request.isin, request.side)
    _check_terms(records, listing, request.price, request.size)
    return listing


def check_acceptance(records: Records, firm: str, acceptance: AcceptRegistration) -> Listing:
    """The terms are checked again, since the limits may have moved while they stood."""
    registration = check_rejection(records, firm, acceptance.registration_id)
    listing = _permit_answer(records, firm, registration, acceptance.version)
    _check_terms(records, listing, registration.terms.price, registration.terms.size)
    return listing


def permit_counter(records: Records, firm: str, registration_id: str, version: int) -> Listing:
    registration = check_rejection(records, firm, registration_id)
    if not registration.from_best:
        cause = "Terms agreed elsewhere can only be accepted or rejected"
        raise Refused(Reason.STATE, cause, rule=_article(records, registration.market))
    listing = _permit_answer(records, firm, registration, version)
    if version > (most := registration_rules(records, listing.market).max_counters):
        cause = f"After {counted(most, 'counter')}, the terms can only be accepted or rejected"
        raise Refused(Reason.STATE, cause)
    return listing


def check_counter(records: Records, firm: str, counter: CounterRegistration) -> Listing:
    listing = permit_counter(records, firm, counter.registration_id, counter.version)
    _check_terms(records, listing, counter.price, counter.size)
    terms = records.table(Registration)[counter.registration_id].terms
    if (counter.price, counter.size) == (terms.price, terms.size):
        cause = "Those are the terms on offer: change the price or the size, or accept them"
        raise Refused(Reason.PRICE, cause, field="price")
    return listing


def check_rejection(records: Records, firm: str, registration_id: str) -> Registration:
    """Whatever the phase, halt or suspension."""
    registration = _find_open(records, firm, registration_id)
    if registration.awaited != firm:
        raise Refused(Reason.STATE, "It is the other party's turn to answer")
    return registration


def check_withdrawal(records: Records, firm: str, registration_id: str) -> Registration:
    """Whatever the phase, halt or suspension."""
    registration = _find_open(records, firm, registration_id)
    if registration.proposer != firm:
        raise Refused(Reason.STATE, "The terms that stand are the other party's: reject them")
    return registration


def check_other_party(records: Records, registration: Registration) -> None:
    """For the venue, which knows who it is. The cause is left out, as it might name the firm."""
    asked = (registration.proposer, registration.method, registration.market, registration.isin)
    if refusal_of(partial(permit_registration, records, *asked)):
        raise Refused(Reason.STATE, "The other party cannot trade this bond now")


def _find_open(records: Records, firm: str, registration_id: str) -> Registration:
    """Another firm's registration is refused in the same words as one that doesn't exist."""
    registration = records.get(Registration, registration_id)
    if registration is None or firm not in registration.parties:
        cause = f"You are not a party to any registration {registration_id!r} today"
        raise Refused(Reason.UNKNOWN, cause, field="registration_id")
    if not registration.open:
        raise Refused(Reason.STATE, f"The registration has ended: it is {registration.status}")
    return registration


def _permit_answer(
    records: Records, firm: str, registration: Registration, version: int
) -> Listing:
    if version != registration.version:
        terms = registration.terms
        cause = (
            f"Those terms do not stand: version {registration.version} is"
            f" {size_words(terms.size)} at {terms.price}"
        )
        raise Refused(Reason.STATE, cause, field="version")
    return permit_registration(
        records, firm, registration.method, registration.market, registration.isin
    )


def _check_terms(records: Records, listing: Listing, price: Decimal, size: int) -> None:
    check_price(records, listing, price)
    check_large(records, listing, "registration", size)


def _check_counterparty(records: Records, firm: str, code: str, listing: Listing) -> None:
    other = find_participant(records, code, "counterparty")
    if cause := _unfit(records, firm, other, listing):
        raise Refused(Reason.ROLE, cause, field="counterparty")
    asked = (code, Action.REGISTER, listing.market, listing.isin)
    if refusal := refusal_of(partial(permit, records, *asked)):
        cause = f"{code} cannot trade {listing.name} now"
        raise Refused(refusal.code, cause, field="counterparty", rule=refusal.rule)


def _unfit(records: Records, firm: str, other: Participant, listing: Listing) -> str:
    rulebook = records.table(Rulebook)[listing.market]
    role = other.role(listing.market, listing.bond_type)
    if other.code == firm:
        return "You cannot register a trade with yourself"
    if role is None or Action.REGISTER not in rulebook.roles.get(role, ()):
        return f"{other.code} may not register trades on {rulebook.name}"
    own_role = records.table(Participant)[firm].role(listing.market, listing.bond_type)
    if role is own_role and role in (Role.DEALER, Role.END_USER):
        return f"A trade on {rulebook.name} is between a Dealer and an End User"
    return ""


def _article(records: Records, market: str) -> str:
    return records.table(Rulebook)[market].article("registration")
