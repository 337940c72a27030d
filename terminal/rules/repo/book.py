"""Is this a quote or an order that the repo book takes? (IT 38–40)"""

from terminal.protocol.book import QuoteStatus
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.book import EnterRepoQuote, RepoQuote, SendRepoOrder, repo_quote_key
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo.credit import Match
from terminal.protocol.repo.terms import Term
from terminal.protocol.rulebook import Action, Rulebook
from terminal.rules.repo.contracts import (
    RepoListing,
    check_rate,
    find_contract,
    permit_repo,
    uses_ccp,
)
from terminal.rules.terms import check_size, check_sizes, min_quote


def permit_on_book(
    records: Records, firm: str, action: Action, market: str, contract: Contract
) -> RepoListing:
    listing = permit_repo(records, firm, action, market, contract)
    if contract.term is Term.BROKEN:
        cause = "Broken dates trade by RFQ or registration, not on the book"
        raise Refused(Reason.DATE, cause, field="contract.term")
    return listing


def check_repo_order(records: Records, firm: str, order: SendRepoOrder) -> RepoListing:
    listing = permit_on_book(records, firm, Action.REPO_ORDER, order.market, order.contract)
    check_rate(records, listing, order.rate)
    check_size(records, listing, order.size, listing.sizes.min_trade)
    return listing


def check_repo_quote(records: Records, firm: str, quote: EnterRepoQuote) -> RepoListing:
    listing = permit_on_book(records, firm, Action.REPO_QUOTE, quote.market, quote.contract)
    bid, ask = quote.bid, quote.ask
    if bid is None and ask is None:
        raise Refused(Reason.MALFORMED, "A quote needs a bid, an offer or both", field="bid")
    minimum = min_quote(listing, bool(bid and ask))
    for name, side in (("bid", bid), ("ask", ask)):
        if side:
            check_rate(records, listing, side.rate, f"{name}.rate")
            check_sizes(records, listing, side.size, side.visible, minimum, name)
    if bid and ask and bid.rate <= ask.rate:
        cause = (
            f"The bid rate {bid.rate}, at which you give cash, must be above"
            f" the offer rate {ask.rate}, at which you take it"
        )
        raise Refused(Reason.PRICE, cause, field="bid.rate")
    if quote.ccp_only:
        check_ccp_only(records, firm, listing)
    return listing


def check_ccp_only(records: Records, firm: str, listing: RepoListing) -> None:
    if not uses_ccp(records, listing.market, firm):
        cause = f"{firm} does not use the CCP here"
    elif not listing.ccp_eligible:
        cause = f"{listing.collateral_name} is not eligible for the CCP"
    else:
        return
    rule = records.table(Rulebook)[listing.market].article("quotes")
    raise Refused(
        Reason.ROLE, f"{cause}, so the quote can't be CCP-only", field="ccp_only", rule=rule
    )


def find_repo_quote(records: Records, firm: str, market: str, contract: Contract) -> RepoQuote:
    """One whose whole size is reserved counts, since a refusal would bring it back."""
    quote = records.get(RepoQuote, repo_quote_key(firm, market, contract))
    reserved = (m.contract for m in records.all(Match) if m.waiting and firm in m.parties)
    if quote is None or (quote.status is QuoteStatus.ENDED and contract not in reserved):
        name = find_contract(records, market, contract).name
        raise Refused(Reason.STATE, f"You have no quote on {name}", field="contract")
    return quote


def check_repo_resumption(records: Records, quote: RepoQuote) -> RepoListing:
    if quote.status is not QuoteStatus.SUSPENDED:
        raise Refused(Reason.STATE, "The quote is not suspended")
    return permit_on_book(records, quote.firm, Action.REPO_QUOTE, quote.market, quote.contract)
