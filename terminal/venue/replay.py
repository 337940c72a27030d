"""Runs timed commands through a new venue, and yields what its operator would see."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Annotated

from msgspec import Meta, Struct

from terminal.protocol.base import Code, Record
from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.wire import convert, parse_command, parse_json
from terminal.rules.phases import FIRST_YEAR, LAST_YEAR
from terminal.venue.audience import share
from terminal.venue.engine import Venue


class Rejection(Struct, frozen=True, tag="rejected", tag_field="type"):
    line: int
    reason: str
    code: Reason
    field: str
    rule: str


class _Stamp(Struct):
    at: Annotated[datetime, Meta(tz=True)]
    by: Code


class Replay:
    def __init__(self, reference: list[Record]) -> None:
        self._reference = reference
        self._operator = next(r for r in reference if isinstance(r, Participant) and r.operator)
        self._seen: set[tuple[str, str]] = set()
        self.venue: Venue | None = None

    def run(self, lines: Iterable[bytes]) -> Iterator[Record | Rejection]:
        for number, line in enumerate(lines, 1):
            if not line.strip():
                continue
            try:
                refusal = self._play(line)
            except Refused as refused:
                refusal = refused.refusal
            for posting in self.venue.drain() if self.venue else ():
                if seen := share(posting, self._operator):
                    yield seen
            if refusal:
                yield Rejection(number, refusal.message, refusal.code, refusal.field, refusal.rule)

    def _play(self, line: bytes) -> Refusal | None:
        fields = parse_json(line)
        stamp = _stamp(fields)
        command = parse_command(
            {name: value for name, value in fields.items() if name not in ("at", "by")}
        )
        self.venue = venue = self.venue or Venue(self._reference, stamp.at)
        if stamp.at < venue.ledger.now:
            at, now = stamp.at.isoformat(), venue.ledger.now.isoformat()
            cause = f"at: {at} is before {now}, and time never runs backwards"
            return Refusal(Reason.DATE, cause, "at")
        venue.advance(stamp.at)
        if command.id and (stamp.by, command.id) in self._seen:
            return None
        self._seen.add((stamp.by, command.id))
        return venue.submit(stamp.by, command)


def _stamp(fields: object) -> _Stamp:
    stamp: _Stamp = convert(fields, _Stamp)
    if not FIRST_YEAR <= stamp.at.year <= LAST_YEAR:
        raise Refused(
            Reason.DATE, f"at: the year must be from {FIRST_YEAR} to {LAST_YEAR}", field="at"
        )
    return stamp
