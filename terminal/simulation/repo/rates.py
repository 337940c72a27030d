"""What repo is worth in the practice market. Every figure is illustrative."""

from datetime import date
from math import exp
from zlib import crc32

from terminal.protocol.base import listing_key
from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Listing
from terminal.protocol.repo.contracts import CollateralKind, Form
from terminal.rules.repo.contracts import RepoListing, repo_rules
from terminal.simulation.crowd import Stage

_OVERNIGHT_PERCENT, _SLOPE_A_YEAR = 1.98, 0.24
_YEAR_END_BP = 60
"""Paid on one night only, as banks shrink their balance sheets."""
_SHARE_OF_BOND_MOVES = (0.06, 0.35)
"""For overnight, and what a year's term adds."""
_BASKET_BP = {BondType.BUND: -7.0, BondType.OAT: -2.0, BondType.BONO: -1.5, BondType.BTPEI: 1.0}
_TRI_PARTY_BP, _BUY_SELL_BACK_BP = 4.0, 0.5
_BUSY, _SQUEEZED_BP = 2.0, 215.0
_SPECIAL_FADES_IN_DAYS = 75


def fair_rate(stage: Stage, listing: RepoListing) -> float:
    """In percent, for any contract and dates."""
    ledger = stage.venue.ledger
    years = ((listing.start - ledger.day).days + (listing.end - ledger.day).days) / 730
    share = _SHARE_OF_BOND_MOVES[0] + _SHARE_OF_BOND_MOVES[1] * years
    points = stage.prices.moves(ledger.now).level * share
    if listing.start <= date(listing.start.year, 12, 31) < listing.end:
        points += _YEAR_END_BP / max(listing.days, 4)
    if listing.contract.form is Form.BUY_SELL_BACK:
        points += _BUY_SELL_BACK_BP
    if listing.bond_type:
        points += _BASKET_BP.get(listing.bond_type, 0)
        fading = exp(-years * 365 / _SPECIAL_FADES_IN_DAYS)
        points -= specialness(stage, listing.market, listing.contract.collateral) * fading
    elif listing.kind is CollateralKind.TRI_PARTY:
        points += _TRI_PARTY_BP
    else:
        basket = repo_rules(ledger, listing.market).baskets[listing.contract.collateral]
        points += _BASKET_BP.get(basket.classes[0], 0)
    return _OVERNIGHT_PERCENT + _SLOPE_A_YEAR * years + points / 100


def fair_width(listing: RepoListing) -> float:
    """The best bid-offer spread, in percent."""
    return (0.03 if listing.bond_type else 0.01) * (1 + listing.days / 180)


def specialness(stage: Stage, market: str, isin: str) -> float:
    """Basis points under GC. Busy bonds are dearest to borrow, and the odd one is squeezed."""
    ledger = stage.venue.ledger
    luck = crc32(isin.encode()) % 1000 / 1000
    cash = ledger.get(Listing, listing_key(repo_rules(ledger, market).priced_on, isin))
    if cash is None or stage.prices.of(cash).activity < _BUSY:
        return 1 + 9 * luck**3
    return _SQUEEZED_BP if luck > 0.85 else 6 + 45 * luck**2
