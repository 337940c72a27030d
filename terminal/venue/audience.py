"""Who is told what. Nothing leaves the venue except through here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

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


def deal_out(
    postings: Iterable[Posting], viewers: Mapping[str, Participant]
) -> tuple[list[Record], dict[str, list[Record]]]:
    """Everyone's share at once: what is public, and the rest by firm."""
    public, private = [], defaultdict(list)
    operators = {firm for firm, viewer in viewers.items() if viewer.operator}
    for posting in postings:
        if posting.record.public:
            public.append(posting.record)
            continue
        for firm in operators.union(posting.record.parties):
            if firm in viewers and (seen := share(posting, viewers[firm])):
                private[firm].append(seen)
    return public, private


def snapshot(ledger: Ledger, viewer: Participant) -> Iterator[Record]:
    for record in ledger:
        if (seen := view(record, viewer, fact=ledger.is_fact(record))) is not None:
            yield seen
