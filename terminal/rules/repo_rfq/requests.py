"""May this requester ask these providers for these repos? (IT 41, BV 4.7)"""

from terminal.protocol.bondvision.rfq import RfqKind
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.repo_rfq.rfq import RepoLeg, RequestRepoQuotes
from terminal.protocol.rulebook import Action
from terminal.rules.bondvision.market import about, article, rfq_rules
from terminal.rules.bondvision.requests import about_leg, check_dealers
from terminal.rules.repo.contracts import RepoListing, permit_repo
from terminal.rules.terms import check_size


def kind_of(legs: tuple[RepoLeg, ...]) -> RfqKind:
    return RfqKind.OUTRIGHT if len(legs) == 1 else RfqKind.LIST


def check_repo_request(
    records: Records, firm: str, request: RequestRepoQuotes
) -> list[RepoListing]:
    """Credit is left to the acceptance, so that asking tells nothing of a provider's lines."""
    market, listings = request.market, check_legs(records, firm, request.market, request.legs)
    check_dealers(records, market, request.dealers)
    if firm in request.dealers:
        raise Refused(Reason.ROLE, "You cannot ask yourself", field="dealers")
    for dealer in request.dealers:
        with about(f"{dealer} cannot be asked", "dealers"):
            permit_repo(records, dealer, Action.ANSWER_REQUEST, market, request.legs[0].contract)
    return listings


def check_legs(
    records: Records, firm: str, market: str, legs: tuple[RepoLeg, ...]
) -> list[RepoListing]:
    most, rule = rfq_rules(records, market).max_list_legs, article(records, market, "rfq")
    if not 1 <= len(legs) <= most:
        cause = f"An RFQ has from 1 to {most} lines, not {len(legs)}"
        raise Refused(Reason.MALFORMED, cause, field="legs", rule=rule)
    listings: list[RepoListing] = []
    lines: dict[object, int] = {}
    for index, leg in enumerate(legs):
        with about_leg(kind_of(legs), index, f"legs[{index}].{{}}"):
            listing = permit_repo(records, firm, Action.REQUEST_QUOTE, market, leg.contract)
            check_size(records, listing, leg.size, listing.sizes.min_trade)
            if (first := lines.setdefault(substance(listing), index)) != index:
                cause = f"{listing.name} is already line {first + 1}: a list's contracts all differ"
                raise Refused(Reason.MALFORMED, cause, field="contract", rule=rule)
        listings.append(listing)
    return listings


def substance(repo: RepoListing | RepoTrade) -> object:
    """Broken dates that match a standard term make the same contract."""
    return repo.contract.collateral, repo.contract.form, repo.start, repo.end
