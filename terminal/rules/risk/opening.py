"""Which opening positions a firm may load."""

from decimal import Decimal

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.risk.opening import OpeningLine, SetOpeningPositions
from terminal.protocol.rulebook import Action, Rulebook
from terminal.rules.permissions import find_participant

_LARGEST_NOMINAL = 10**12
_LOWEST_PRICE, _HIGHEST_PRICE = Decimal("0.001"), 1000
_MOST_DECIMALS = 20


def listings_of(records: Records, isin: str) -> list[Listing]:
    """Order books first, and a domestic one before one that lists more classes."""
    markets = sorted(
        records.all(Rulebook), key=lambda each: (not each.offers(Action.ORDER), len(each.classes))
    )
    found = (records.get(Listing, listing_key(each.market, isin)) for each in markets)
    return [listing for listing in found if listing]


def check_opening(records: Records, firm: str, command: SetOpeningPositions) -> None:
    if find_participant(records, firm).operator:
        raise Refused(Reason.ROLE, "The operator never trades, so it has no positions")
    if not command.lines:
        raise Refused(Reason.MALFORMED, "There are no positions to set", field="lines")
    seen = set()
    for line in command.lines:
        if line.isin in seen:
            raise Refused(Reason.MALFORMED, f"{line.isin} is given twice", field="isin")
        seen.add(line.isin)
        check_opening_line(records, line)


def check_opening_line(records: Records, line: OpeningLine) -> None:
    if (instrument := records.get(Instrument, line.isin)) is None:
        raise Refused(Reason.UNKNOWN, f"The venue knows no bond {line.isin!r}", field="isin")
    if not line.nominal:
        return
    name, price = instrument.name, line.average_price
    if instrument.withdrawn or not listings_of(records, line.isin):
        raise Refused(Reason.UNKNOWN, f"{name} is not listed on any market", field="isin")
    if abs(line.nominal) > _LARGEST_NOMINAL:
        cause = f"The nominal of {name} must be within {_LARGEST_NOMINAL:,}"
        raise Refused(Reason.SIZE, cause, field="nominal")
    if price is None or not price.is_finite() or not _LOWEST_PRICE <= price <= _HIGHEST_PRICE:
        cause = f"{name} needs an average price from {_LOWEST_PRICE} to {_HIGHEST_PRICE:,}"
        raise Refused(Reason.PRICE, cause, field="average_price")
    if -int(price.as_tuple().exponent) > _MOST_DECIMALS:
        cause = f"The average price of {name} has more than {_MOST_DECIMALS} decimals"
        raise Refused(Reason.PRICE, cause, field="average_price")
