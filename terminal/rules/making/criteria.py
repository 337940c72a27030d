"""Does this quote count as market making, and if not, why not? (EBM 4.11.3, AM 4.9.3)"""

from decimal import Decimal

from terminal.protocol.book import WorkingSide
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.making.terms import CommitmentRules
from terminal.protocol.records import Records
from terminal.protocol.rulebook import Role, Rulebook
from terminal.protocol.words import size_words


def commitment_rules(records: Records, market: str) -> CommitmentRules | None:
    rulebook = records.get(Rulebook, market)
    return rulebook.commitments if rulebook else None


def is_maker(records: Records, firm: str, listing: Listing) -> bool:
    role = records.table(Participant)[firm].role(listing.market, listing.bond_type)
    return role is Role.MARKET_MAKER and listing.max_spread is not None


def makers_on(records: Records, market: str) -> list[Participant]:
    """The firms that are Market Makers in at least one class of the market."""
    classes = records.table(Rulebook)[market].classes
    return [
        firm
        for firm in records.all(Participant)
        if any(firm.role(market, each) is Role.MARKET_MAKER for each in classes)
    ]


def makes_market(
    records: Records, firm: str, listing: Listing, bid: WorkingSide | None, ask: WorkingSide | None
) -> bool:
    """Whether a quote carries the market-making flag."""
    return is_maker(records, firm, listing) and not shortfall(records, listing, bid, ask)


def shortfall(
    records: Records, listing: Listing, bid: WorkingSide | None, ask: WorkingSide | None
) -> str:
    """What keeps a maker's live quote from counting. Hidden size is no part of it."""
    rules = records.table(Rulebook)[listing.market].commitments
    if rules is None or listing.max_spread is None:
        return "This market has no commitments"
    if bid is None or ask is None:
        return f"One-sided: no {'ask' if bid else 'bid'}"
    if (spread := ask.price - bid.price) > listing.max_spread:
        return f"Too wide: {cents(spread)}c, max {cents(listing.max_spread)}c"
    limit = rules.size_difference_percent
    if abs(bid.shown - ask.shown) * 100 > max(bid.shown, ask.shown) * limit:
        return f"Uneven: {size_words(bid.shown)} by {size_words(ask.shown)} differ by over {limit}%"
    return ""


def cents(price: Decimal) -> str:
    """`7.5` for 0.075 per 100."""
    return f"{(price * 100).normalize():f}"
