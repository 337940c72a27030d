"""Which trades are published late, and when (EBM 6.4, BV 6.1)."""

from datetime import date, datetime, time

from terminal.pricing.calendars import add_business_days
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.trades import Deferral, Trade, TradeKind
from terminal.protocol.words import ROME, weekday_words
from terminal.rules.phases import VENUE_CALENDAR, rome_time
from terminal.rules.publication.packages import package_legs
from terminal.rules.publication.thresholds import post_trade

_DAYS_LATE, _HOUR = 2, time(19)
_DEFERRED_BY_SIZE = (TradeKind.REGISTRATION, TradeKind.RFQ, TradeKind.CLICK_TO_TRADE)

CAUSES = {
    Deferral.ILLIQUID: "illiquid bond",
    Deferral.LARGE_IN_SCALE: "large in scale",
    Deferral.SIZE_SPECIFIC: "at or above the bond's specific size",
    Deferral.PACKAGE: "another leg of its package is deferred",
}


def deferral_of(
    records: Records, listing: Listing, kind: TradeKind, size: int, reference: str = ""
) -> Deferral | None:
    if own := _own_deferral(listing, kind, size):
        return own
    if not reference:
        return None
    legs = package_legs(records, records.get(Rfq, reference))
    deferred = any(_own_deferral(leg, kind, leg_size) for leg, leg_size in legs)
    return Deferral.PACKAGE if deferred else None


def publication_time(day: date) -> datetime:
    return rome_time(add_business_days(VENUE_CALENDAR, day, _DAYS_LATE), _HOUR)


def publication_words(trade: Trade) -> str:
    """For its parties: when the public learns of it, and why then."""
    if trade.deferral is None or trade.publish_at is None:
        return "At once"
    at = trade.publish_at.astimezone(ROME)
    return f"{weekday_words(at.date())} {at:%H:%M}: {CAUSES[trade.deferral]}"


def _own_deferral(listing: Listing, kind: TradeKind, size: int) -> Deferral | None:
    if not listing.liquid:
        return Deferral.ILLIQUID
    if kind not in _DEFERRED_BY_SIZE or size < (sizes := post_trade(listing)).specific:
        return None
    return Deferral.LARGE_IN_SCALE if size >= sizes.large else Deferral.SIZE_SPECIFIC
