"""Who may register what (EBM 4.8, IT 17, BV 4.6.3)."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial

from terminal.protocol.base import Side
from terminal.protocol.bonds import BondType
from terminal.protocol.book import Depth, Level, Quote, QuoteStatus, quote_key
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.offbook.registration import (
    RegisterFromBest,
    RegisterTrade,
    RegistrationMethod,
)
from terminal.protocol.offbook.terms import RegistrationRules
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Role, Rulebook
from terminal.protocol.words import clock_words, date_words
from terminal.rules.bondvision.requests import check_settlement
from terminal.rules.offbook.large_in_scale import check_large
from terminal.rules.permissions import find_participant, permit, refusal_of
from terminal.rules.repo_rfq.parties import could_deal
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
    check_terms(records, listing, report.price, report.size)
    check_agreement_time(records, report.market, report.agreed_at, now)
    if report.settlement_date:
        check_settlement_date(records, listing, report.settlement_date)
    return listing


def counterparties(records: Records, firm: str, listing: Listing) -> list[Participant]:
    """The firms whose roles let them register this bond with `firm`."""
    return [
        other
        for other in records.all(Participant)
        if not unfit(records, firm, other, listing.market, listing.bond_type)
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
    check_terms(records, listing, request.price, request.size)
    return listing


def check_terms(records: Records, listing: Listing, price: Decimal, size: int) -> None:
    check_price(records, listing, price)
    check_large(records, listing, "registration", size)


def _check_counterparty(records: Records, firm: str, code: str, listing: Listing) -> None:
    other = find_participant(records, code, "counterparty")
    if cause := unfit(records, firm, other, listing.market, listing.bond_type):
        raise Refused(Reason.ROLE, cause, field="counterparty")
    asked = (code, Action.REGISTER, listing.market, listing.isin)
    if refusal := refusal_of(partial(permit, records, *asked)):
        cause = f"{code} cannot trade {listing.name} now"
        raise Refused(refusal.code, cause, field="counterparty", rule=refusal.rule)


def unfit(
    records: Records, firm: str, other: Participant, market: str, bond_type: BondType | None = None
) -> str:
    """Why the two firms' roles do not let them register a trade, if they do not."""
    rulebook = records.table(Rulebook)[market]
    role = other.role(market, bond_type)
    if other.code == firm:
        return "You cannot register a trade with yourself"
    if role is None or Action.REGISTER not in rulebook.roles.get(role, ()):
        return f"{other.code} may not register trades on {rulebook.name}"
    own = records.table(Participant)[firm]
    if rulebook.repo:
        fits = could_deal(rulebook, own, other)
        return "" if fits else f"A trade on {rulebook.name} cannot be between two {role.label}s"
    if role is own.role(market, bond_type) and role in (Role.DEALER, Role.END_USER):
        return f"A trade on {rulebook.name} is between a Dealer and an End User"
    return ""


def _article(records: Records, market: str) -> str:
    return records.table(Rulebook)[market].article("registration")
