"""Turns the market, class and bond that an act names into the listings that it covers."""

from typing import NamedTuple

from terminal.protocol.base import listing_key
from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import (
    ALL_MARKETS,
    ResumeTrading,
    SetThresholds,
    SuspendTrading,
)
from terminal.protocol.supervision.stoppages import scope_key
from terminal.rules.permissions import find_listing, find_rulebook
from terminal.rules.repo.contracts import collateral_bonds, find_collateral, today


class Scope(NamedTuple):
    """One market, or one class or bond on it."""

    market: str
    bond_type: BondType | None
    isin: str
    subject: str

    @property
    def key(self) -> str:
        return scope_key(self.market, self.bond_type, self.isin)


def markets_of(records: Records, market: str) -> list[Rulebook]:
    return (
        list(records.all(Rulebook)) if market == ALL_MARKETS else [find_rulebook(records, market)]
    )


def scopes_of(records: Records, act: SuspendTrading | ResumeTrading | SetThresholds) -> list[Scope]:
    """One for each market concerned, so that each can later be lifted by itself."""
    if act.bond_type and act.isin:
        raise Refused(Reason.MALFORMED, "Name a class or a bond, not both", field="isin")
    markets = markets_of(records, act.market)
    if act.isin:
        listed = [m for m in markets if _trades(records, m, act.isin)]
        if not listed and markets[0].repo:
            find_collateral(records, markets[0], act.isin, today(records), today(records), "isin")
        if not listed:
            find_listing(records, markets[0].market, act.isin)
        markets = listed
    elif act.bond_type:
        markets = [market for market in markets if act.bond_type in market.classes]
        if not markets:
            cause = f"{place_words(records, act.market)} lists no {act.bond_type}"
            raise Refused(Reason.UNKNOWN, cause, field="bond_type")
    if isinstance(act, SetThresholds) and any((act.static, act.dynamic, act.price_limit)):
        markets = [market for market in markets if market.controls]
    return [
        Scope(m.market, act.bond_type, act.isin, _words(records, m.name, act.bond_type, act.isin))
        for m in markets
    ]


def scope_words(records: Records, act: SuspendTrading | ResumeTrading | SetThresholds) -> str:
    return _words(records, place_words(records, act.market), act.bond_type, act.isin)


def place_words(records: Records, market: str) -> str:
    return "every market" if market == ALL_MARKETS else find_rulebook(records, market).name


def _trades(records: Records, rulebook: Rulebook, isin: str) -> bool:
    """For cash, or as collateral."""
    if rulebook.repo:
        return any(each.key == isin for each in collateral_bonds(records, rulebook.market))
    return records.get(Listing, listing_key(rulebook.market, isin)) is not None


def _words(records: Records, place: str, bond_type: BondType | None, isin: str) -> str:
    if isin:
        return f"{records.table(Instrument)[isin].name} on {place}"
    return f"{bond_type} on {place}" if bond_type else place
