"""A row of the quote sheet: how one bond is to be quoted."""

from decimal import Decimal
from enum import StrEnum

from msgspec import Struct

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.rules.making.criteria import cents
from terminal.rules.permissions import find_listing
from terminal.rules.terms import check_size, on_tick

_LARGEST_FIGURE = 10_000


class Reference(StrEnum):
    """What a row's `level` is."""

    PRICE = "price"
    YIELD = "yield"
    MID = "mid"
    """Basis points of yield over the market's mid."""
    SPREAD = "spread"
    """Basis points of yield over the mid of the `benchmark`."""

    @property
    def pegged(self) -> bool:
        return self in (Reference.MID, Reference.SPREAD)


class SheetRow(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """`width` and `skew` are per 100, and skew raises both prices. Without `visible`, all shows."""

    market: str
    isin: str
    reference: Reference = Reference.MID
    level: Decimal = Decimal(0)
    benchmark: str = ""
    width: Decimal
    skew: Decimal = Decimal(0)
    size: int
    visible: int | None = None

    @property
    def key(self) -> str:
        return listing_key(self.market, self.isin)


def check_figures(row: SheetRow) -> None:
    for field in ("level", "width", "skew"):
        figure: Decimal = getattr(row, field)
        if not (figure.is_finite() and abs(figure) <= _LARGEST_FIGURE):
            cause = f"{field.title()} {str(figure)[:24]} is out of range"
            raise Refused(Reason.PRICE, cause, field=field)


def check_row(records: Records, row: SheetRow) -> Listing:
    """All that can be asked of a row without a price, a phase or a role."""
    listing = find_listing(records, row.market, row.isin)
    check_figures(row)
    if row.width < listing.tick or row.width != on_tick(row.width, listing.tick):
        cause = f"Width {cents(row.width)}c must be one or more ticks of {cents(listing.tick)}c"
        raise Refused(Reason.PRICE, cause, field="width")
    check_size(records, listing, row.size, listing.sizes.min_quote)
    if row.visible is not None:
        check_size(records, listing, row.visible, listing.sizes.min_quote, "visible")
        if row.visible > row.size:
            raise Refused(Reason.SIZE, "The visible size is more than the size", field="visible")
    if row.reference is Reference.SPREAD and row.benchmark in ("", row.isin):
        cause = "A spread needs another bond as its benchmark"
        raise Refused(Reason.MALFORMED, cause, field="benchmark")
    return listing
