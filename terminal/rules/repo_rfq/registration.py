"""Who may register which repo (IT 43, BV 4.7)."""

from datetime import datetime
from decimal import Decimal
from functools import partial

from terminal.protocol.base import Side
from terminal.protocol.book import QuoteStatus
from terminal.protocol.directory import Participant
from terminal.protocol.offbook.registration import RegistrationMethod
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.book import RepoDepth, RepoQuote, repo_quote_key
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo_rfq.registration import RegisterRepo, RegisterRepoFromBest
from terminal.protocol.rulebook import Action
from terminal.rules.bondvision.market import article
from terminal.rules.offbook.registration import (
    REGISTRATION_ACTIONS,
    check_agreement_time,
    registration_rules,
    unfit,
)
from terminal.rules.permissions import find_participant, refusal_of
from terminal.rules.repo.book import permit_on_book
from terminal.rules.repo.contracts import RepoListing, check_rate, permit_repo, uses_ccp
from terminal.rules.repo.credit import check_credit
from terminal.rules.terms import check_size


def permit_repo_registration(
    records: Records, firm: str, method: RegistrationMethod, market: str, contract: Contract
) -> RepoListing:
    """From best needs a book, and so a standard term."""
    permit = permit_on_book if method is RegistrationMethod.FROM_BEST else permit_repo
    listing = permit(records, firm, REGISTRATION_ACTIONS[method], market, contract)
    registration_rules(records, market)
    return listing


def check_repo_report(
    records: Records, firm: str, report: RegisterRepo, now: datetime
) -> RepoListing:
    method, market, code = RegistrationMethod.FROM_SCRATCH, report.market, report.counterparty
    listing = permit_repo_registration(records, firm, method, market, report.contract)
    if cause := unfit(records, firm, find_participant(records, code, "counterparty"), market):
        raise Refused(Reason.ROLE, cause, field="counterparty")
    asked = (code, Action.REGISTER, market, report.contract)
    if refusal := refusal_of(partial(permit_repo, records, *asked)):
        cause = f"{code} cannot trade {listing.name} now"
        raise Refused(refusal.code, cause, field="counterparty", rule=refusal.rule)
    check_repo_terms(records, listing, report.rate, report.size)
    check_agreement_time(records, market, report.agreed_at, now)
    check_credit(records, listing, firm, code, report.size)
    return listing


def repo_counterparties(records: Records, firm: str, market: str) -> list[Participant]:
    return [other for other in records.all(Participant) if not unfit(records, firm, other, market)]


def check_repo_from_best(records: Records, firm: str, request: RegisterRepoFromBest) -> RepoListing:
    method = RegistrationMethod.FROM_BEST
    listing = permit_repo_registration(records, firm, method, request.market, request.contract)
    best_rate_of_others(records, firm, listing, request.side)
    check_repo_terms(records, listing, request.rate, request.size)
    return listing


def best_rate_of_others(records: Records, firm: str, listing: RepoListing, side: Side) -> Decimal:
    """The best rate that `firm` could ask to trade against, without its own quote."""
    depth = records.get(RepoDepth, listing.key)
    quote = records.get(RepoQuote, repo_quote_key(firm, listing.market, listing.contract))
    own = quote.on(side.opposite) if quote and quote.status is QuoteStatus.LIVE else None
    sizes = {own.rate: -own.shown} if own else {}
    for line in depth.against(side) if depth else ():
        if uses_ccp(records, listing.market, firm) or not line.ccp_only:
            sizes[line.rate] = sizes.get(line.rate, 0) + line.size
            if sizes[line.rate] > 0:
                return line.rate
    raise nobody_to_ask(records, listing, side)


def nobody_to_ask(records: Records, listing: RepoListing, side: Side) -> Refused:
    doing = "taking" if side is Side.BUY else "giving"
    cause = f"No firm that you can trade with is {doing} cash in {listing.name}"
    rule = article(records, listing.market, "registration")
    return Refused(Reason.STATE, cause, field="side", rule=rule)


def check_repo_terms(records: Records, listing: RepoListing, rate: Decimal, size: int) -> None:
    check_rate(records, listing, rate)
    check_size(records, listing, size, listing.sizes.min_trade)
