"""What a bond's row must warn of."""

from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.supervision.notices import Incident
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.rules.supervision.stoppages import stoppage

FLAG_TYPES = (Stoppage, Incident)


def flag(records: Records, listing: Listing) -> Stoppage | Incident | None:
    """The halt or suspension in force, or else a major incident that has not ended."""
    if stop := stoppage(records, listing):
        return stop
    for incident in records.all(Incident):
        if incident.end is None and incident.market in ("", listing.market):
            return incident
    return None
