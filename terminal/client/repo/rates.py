"""Going rates, specialness, and what makes a ticket worth a second look."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import median

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import InventoryStatus
from terminal.protocol.records import Records
from terminal.protocol.repo.book import DepthLine, RepoDepth
from terminal.protocol.repo.contracts import Contract, TermDates
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo_rfq.axes import Axe
from terminal.protocol.words import MILLION, size_words
from terminal.rules.repo.contracts import RepoListing, clears, repo_markets, repo_rules

_FAR_BP = 25
_LARGE_SPECIFIC, _LARGE_BASKET = 100 * MILLION, 500 * MILLION
_USUAL_SPECIFIC, _USUAL_BASKET = 5 * MILLION, 25 * MILLION


def mid_rate(records: Records, market: str, contract: Contract) -> Decimal | None:
    depth = records.get(RepoDepth, contract.key_on(market))
    return depth.mid if depth else None


def general_contract(records: Records, market: str, contract: Contract) -> Contract:
    """The same term and form in the market's first basket, which specialness is measured from."""
    return replace(contract, collateral=next(iter(repo_rules(records, market).baskets), ""))


def specialness(records: Records, market: str, contract: Contract) -> Decimal | None:
    """Basis points that its mid is under GC's."""
    general = general_contract(records, market, contract)
    own, gc = mid_rate(records, market, contract), mid_rate(records, market, general)
    return None if own is None or gc is None or general == contract else (gc - own) * 100


def open_lines(records: Records, firm: str, listing: RepoListing, side: Side) -> list[DepthLine]:
    """What an order on `side` could take: not the firm's named lines, nor CCP-only without it."""
    depth, cleared = records.get(RepoDepth, listing.key), clears(records, listing, firm)
    lines = depth.against(side) if depth else ()
    return [line for line in lines if line.firm != firm and (cleared or not line.ccp_only)]


def usual_repo_size(listing: RepoListing) -> int:
    sizes, usual = listing.sizes, _USUAL_SPECIFIC if listing.bond_type else _USUAL_BASKET
    steps = max(0, min(usual, sizes.maximum) - sizes.min_quote) // sizes.increment
    return sizes.min_quote + steps * sizes.increment


def crossing_doubts(
    records: Records, firm: str, listing: RepoListing, side: Side, rate: Decimal
) -> list[str]:
    """For a side of a quote that would trade at once, instead of resting."""
    lines = open_lines(records, firm, listing, side)
    if not lines or (lines[0].rate - rate) * side.sign < 0:
        return []
    own, other = ("bid", "offer") if side is Side.BUY else ("offer", "bid")
    return [f"your {own} of {rate}% would trade at once with the {other} of {lines[0].rate}%"]


def repo_doubts(records: Records, listing: RepoListing, rate: Decimal, size: int) -> list[str]:
    doubts = []
    if size > (large := _LARGE_SPECIFIC if listing.bond_type else _LARGE_BASKET):
        doubts.append(f"{size_words(size)} is more than {size_words(large)}")
    for name, going in _going_rates(records, listing):
        if going is not None:
            if (away := abs(rate - going) * 100) > _FAR_BP:
                doubts.append(f"{rate}% is {away:.0f} bp from {name}, {going:.3f}%")
            break
    return doubts


def _going_rates(records: Records, listing: RepoListing) -> Iterator[tuple[str, Decimal | None]]:
    """The closest comparison first. A market without a book borrows another's."""
    contract = listing.contract
    if contract.term is Term.BROKEN:
        contract = Contract(contract.collateral, _nearest_term(records, listing), contract.form)
    markets = dict.fromkeys((listing.market, *repo_markets(records)))
    for market in markets:
        yield "the mid", mid_rate(records, market, contract)
    yield "the axes", _axed_rate(records, contract)
    for market in markets:
        yield "GC", mid_rate(records, market, general_contract(records, market, contract))


def _nearest_term(records: Records, listing: RepoListing) -> Term:
    gaps = {
        each.term: abs(each.start - listing.start) + abs(each.end - listing.end)
        for each in records.all(TermDates)
        if each.market == listing.market
    }
    return min(gaps, key=gaps.__getitem__, default=Term.SPOT_NEXT)


def _axed_rate(records: Records, contract: Contract) -> Decimal | None:
    """In its own term, or else in any: a special is special in all of them."""
    axes = [
        axe
        for axe in records.all(Axe)
        if axe.status is InventoryStatus.LIVE and axe.contract.collateral == contract.collateral
    ]
    axes = [axe for axe in axes if axe.contract.term is contract.term] or axes
    rates = [side.rate for axe in axes for side in (axe.bid, axe.ask) if side]
    return median(rates) if rates else None
