"""Circuit breakers after a trade, and limits on price and size before it."""

from decimal import Decimal
from typing import NamedTuple, Protocol

from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.rulebook import Rulebook, Sizes
from terminal.protocol.supervision.stoppages import Thresholds, scope_key
from terminal.protocol.trades import Statistics
from terminal.rules.supervision.stoppages import scope_keys


class Listed(Protocol):
    """A bond's listing, or a repo contract's."""

    @property
    def market(self) -> str: ...

    @property
    def bond_type(self) -> BondType | None: ...

    @property
    def isin(self) -> str: ...

    @property
    def sizes(self) -> Sizes: ...


class Percentages(NamedTuple):
    static: Decimal
    dynamic: Decimal
    price_limit: Decimal


def thresholds(records: Records, listing: Listing) -> Percentages | None:
    """The rulebook's, by class and life, unless the operator has set some: the narrowest wins."""
    if (rules := records.table(Rulebook)[listing.market].controls) is None:
        return None
    years = listing.years_to_run
    for band in rules.bands:
        if years <= band.years:
            break
    static, dynamic, limit = band.static, band.dynamic, band.price_limit
    if factor := rules.class_factors.get(listing.bond_type):
        static, dynamic, limit = static * factor, dynamic * factor, limit * factor
    if changes := records.table(Thresholds):
        for change in filter(None, map(changes.get, scope_keys(listing))):
            static, dynamic = change.static or static, change.dynamic or dynamic
            limit = change.price_limit or limit
    return Percentages(static, dynamic, limit)


def size_limit(records: Records, listing: Listed) -> int:
    """The rulebook's maximum, unless the operator has set another: the narrowest wins."""
    if changes := records.table(Thresholds):
        for kind, isin in ((None, listing.isin), (listing.bond_type, ""), (None, "")):
            if (change := changes.get(scope_key(listing.market, kind, isin))) and change.size_limit:
                return change.size_limit
    return listing.sizes.maximum


def reference_price(records: Records, listing: Listing) -> Decimal | None:
    """Yesterday's closing price. Without one there is no static breaker and no price limit."""
    statistics = records.get(Statistics, listing.key)
    return statistics.reference if statistics else None


def strays(price: Decimal, reference: Decimal, percent: Decimal) -> bool:
    """A price exactly on the threshold has not passed it."""
    return abs(price - reference) * 100 > reference * percent


def percent_words(percent: Decimal) -> str:
    return f"{percent.normalize():f}%"
