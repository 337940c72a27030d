"""Is this bond or this firm halted or suspended? (EBM 2.1, 3.5, 4.1)"""

from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.stoppages import Stoppage, scope_key


def scope_keys(listing: Listing) -> tuple[str, str, str]:
    """The listing's market, its class there and the bond itself, widest first."""
    return scope_key(listing.market), scope_key(listing.market, listing.bond_type), listing.key


def stoppage(records: Records, listing: Listing) -> Stoppage | None:
    """The widest halt or suspension in force on a listing."""
    if stoppages := records.table(Stoppage):
        for key in scope_keys(listing):
            if (found := stoppages.get(key)) and found.active:
                return found
    return None


def suspension(records: Records, firm: str) -> Stoppage | None:
    found = records.get(Stoppage, firm)
    return found if found and found.active else None


def covers(stop: Stoppage, listing: Listing) -> bool:
    return stop.key in scope_keys(listing)


def check_running(records: Records, firm: str, listing: Listing) -> None:
    """Refuses while the firm or the listing is stopped."""
    if stop := suspension(records, firm) or stoppage(records, listing):
        halt = stop.kind.is_halt
        rule = records.table(Rulebook)[listing.market].article("halts" if halt else "controls")
        code = Reason.HALTED if halt else Reason.SUSPENDED
        raise Refused(code, stop.words, rule=rule, until=stop.until)
