"""Runs timed commands through a new venue, and yields what its operator would see."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Annotated

from msgspec import Meta, Struct

from terminal.protocol.base import Code, Record
from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.wire import convert, parse_command, parse_json
from terminal.rules.phases import FIRST_YEAR, LAST_YEAR
from terminal.venue.audience import share
from terminal.venue.engine import Venue
from terminal.venue.making.report import CommitmentsReport

# A mistyped year would otherwise roll through thousands of days and strand every later line.
_LONGEST_GAP = timedelta(days=366)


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
    def __init__(self, reference: list[Record], *, reporting: bool = False) -> None:
        self._reporting = reporting
        self._reference = reference
        self._operator = next(r for r in reference if isinstance(r, Participant) and r.operator)
        self._answers: dict[tuple[str, str], Refusal | None] = {}
        self.venue: Venue | None = None
        self.commitments: CommitmentsReport | None = None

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
        venue = self.venue or self._open(stamp.at)
        _check_step(venue.ledger.now, stamp.at)
        venue.advance(stamp.at)
        if not command.id:
            return venue.submit(stamp.by, command)
        if (key := (stamp.by, command.id)) not in self._answers:
            self._answers[key] = venue.submit(stamp.by, command)
        return self._answers[key]

    def _open(self, at: datetime) -> Venue:
        self.venue = Venue(self._reference, at)
        if self._reporting:
            self.commitments = CommitmentsReport(self.venue.ledger)
        return self.venue


def _check_step(now: datetime, at: datetime) -> None:
    if at < now:
        cause = f"is before {now.isoformat()}, and time never runs backwards"
    elif at - now > _LONGEST_GAP:
        cause = f"is more than a year after {now.isoformat()}; get there with wait lines"
    else:
        return
    raise Refused(Reason.DATE, f"at: {at.isoformat()} {cause}", field="at")


def _stamp(fields: object) -> _Stamp:
    stamp: _Stamp = convert(fields, _Stamp)
    if not FIRST_YEAR <= stamp.at.year <= LAST_YEAR:
        raise Refused(
            Reason.DATE, f"at: the year must be from {FIRST_YEAR} to {LAST_YEAR}", field="at"
        )
    return stamp
