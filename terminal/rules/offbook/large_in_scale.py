"""What is not shown before it trades must be large (EBM 4.7, 4.8; IT 16, 17; AM 4.7)."""

from typing import Literal

from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.words import size_words
from terminal.rules.terms import check_size

Facility = Literal["registration", "mid_price"]


def least_size(records: Records, listing: Listing, facility: Facility) -> int:
    rulebook = records.table(Rulebook)[listing.market]
    rules = rulebook.registration if facility == "registration" else rulebook.mid_price
    illiquid = (rules.illiquid_minimum or 0) if rules else 0
    return max(listing.sizes.min_trade, listing.large_in_scale if listing.liquid else illiquid)


def least_size_words(records: Records, listing: Listing, facility: Facility) -> str:
    basis = "the large-in-scale threshold" if listing.liquid else "the minimum for an illiquid bond"
    return f"{size_words(least_size(records, listing, facility))}, {basis}"


def check_large(
    records: Records, listing: Listing, facility: Facility, size: int, field: str = "size"
) -> None:
    least = least_size(records, listing, facility)
    if size < least:
        label = "Size" if field == "size" else "Minimum execution size"
        raise Refused(
            Reason.SIZE,
            f"{label} {size_words(size)} is below {least_size_words(records, listing, facility)}",
            field=field,
            rule=records.table(Rulebook)[listing.market].article(facility),
        )
    check_size(records, listing, size, least, field)
