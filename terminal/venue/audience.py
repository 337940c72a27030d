"""Who is told what. Nothing leaves the venue except through here."""

from collections.abc import Iterator

from terminal.protocol.base import Record
from terminal.protocol.directory import Participant
from terminal.venue.ledger import Ledger, Posting


def view(record: Record, viewer: Participant, *, fact: bool = True) -> Record | None:
    """The operator sees every fact, but not the simulation's routine traffic."""
    if record.public:
        return record
    if viewer.code in record.parties or (viewer.operator and fact):
        return record.seen_by(viewer.code)
    return None


def share(posting: Posting, viewer: Participant) -> Record | None:
    """A change that `viewer` cannot see is not sent at all, since its timing would tell."""
    seen = view(posting.record, viewer, fact=posting.fact)
    if seen is None or seen is posting.record or posting.previous is None:
        return seen
    return None if seen == view(posting.previous, viewer, fact=posting.fact) else seen


def snapshot(ledger: Ledger, viewer: Participant) -> Iterator[Record]:
    for record in ledger:
        if (seen := view(record, viewer, fact=ledger.is_fact(record))) is not None:
            yield seen
