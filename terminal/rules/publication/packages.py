"""A switch or a butterfly is a package: it takes the waiver or deferral of any leg."""

from terminal.protocol.base import listing_key
from terminal.protocol.bondvision.rfq import Rfq, RfqKind
from terminal.protocol.directory import Listing
from terminal.protocol.records import Records


def package_legs(records: Records, rfq: Rfq | None) -> list[tuple[Listing, int]]:
    """Each leg's listing and size. A list is no package, since each line is decided alone."""
    if rfq is None or rfq.kind not in (RfqKind.SWITCH, RfqKind.BUTTERFLY):
        return []
    return [
        (listing, leg.size)
        for leg in rfq.legs
        if (listing := records.get(Listing, listing_key(rfq.market, leg.isin)))
    ]
