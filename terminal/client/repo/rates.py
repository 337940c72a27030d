"""Going rates, specialness, and what makes a ticket worth a second look."""

from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.records import Records
from terminal.protocol.repo.book import DepthLine, RepoDepth
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.words import MILLION, size_words
from terminal.rules.repo.contracts import RepoListing, clears, repo_rules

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
    """A contract that nobody quotes is compared with GC."""
    doubts = []
    if size > (large := _LARGE_SPECIFIC if listing.bond_type else _LARGE_BASKET):
        doubts.append(f"{size_words(size)} is more than {size_words(large)}")
    market, contract = listing.market, listing.contract
    for name, each in (("the mid", contract), ("GC", general_contract(records, market, contract))):
        if (mid := mid_rate(records, market, each)) is not None:
            if (away := abs(rate - mid) * 100) > _FAR_BP:
                doubts.append(f"{rate}% is {away:.0f} bp from {name}, {mid:.3f}%")
            break
    return doubts
