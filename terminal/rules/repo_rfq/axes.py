"""May this provider show this axe? (IT 40, BV 4.5)"""

from decimal import Decimal

from terminal.protocol.bondvision.inventory import InventoryStatus
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo_rfq.axes import Axe, ShowAxe, WithdrawAxe, axe_key
from terminal.protocol.rulebook import Action
from terminal.rules.repo.contracts import RepoListing, check_rate, permit_repo
from terminal.rules.repo_rfq.parties import others_who
from terminal.rules.terms import check_size


def check_axe(records: Records, firm: str, axe: ShowAxe) -> RepoListing:
    listing = permit_repo(records, firm, Action.AXE, axe.market, axe.contract)
    if axe.contract.term is Term.BROKEN:
        raise Refused(Reason.DATE, "An axe is in a standard term", field="contract.term")
    if axe.bid is None and axe.ask is None:
        raise Refused(Reason.MALFORMED, "An axe needs a bid, an offer or both", field="bid")
    for name, side in (("bid", axe.bid), ("ask", axe.ask)):
        if side:
            check_rate(records, listing, side.rate, f"{name}.rate")
            check_size(records, listing, side.size, listing.sizes.min_trade, f"{name}.size")
    if axe.bid and axe.ask:
        check_rate_order(axe.bid.rate, axe.ask.rate, "bid.rate")
    if not axe.clients:
        raise Refused(Reason.MALFORMED, "Choose at least one requester", field="clients")
    requesters = others_who(records, axe.market, Action.REQUEST_QUOTE, but=firm)
    for client in axe.clients:
        if client not in requesters:
            cause = f"{client!r} is not a firm that can ask you for quotes here"
            raise Refused(Reason.ROLE, cause, field="clients")
    return listing


def check_rate_order(bid: Decimal, ask: Decimal, field: str) -> None:
    if bid <= ask:
        cause = (
            f"The bid rate {bid}, at which you give cash, must be above"
            f" the offer rate {ask}, at which you take it"
        )
        raise Refused(Reason.PRICE, cause, field=field)


def check_axe_withdrawal(records: Records, firm: str, command: WithdrawAxe) -> Axe:
    axe = records.get(Axe, axe_key(firm, command.market, command.contract))
    if axe is None or axe.status is InventoryStatus.WITHDRAWN:
        raise Refused(Reason.STATE, "You are showing no such axe", field="contract")
    return axe
