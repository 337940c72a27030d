"""Runs the engine: gives it time and commands, commits its facts, and only then tells anyone."""

import asyncio
import logging
from datetime import datetime, timedelta
from typing import cast

from terminal.protocol.base import Command
from terminal.protocol.day import Abandon, MarketStatus, MoveClock, SetSpeed, SkipAhead
from terminal.protocol.directory import Participant
from terminal.protocol.messages import AnyRecord
from terminal.protocol.refusals import Reason, Refusal
from terminal.protocol.wire import Result
from terminal.protocol.words import clock_words
from terminal.rules.permissions import find_participant
from terminal.rules.phases import MID_MORNING, next_trading_day, rome_time
from terminal.server.access import Identity
from terminal.server.clock import Clock
from terminal.server.hub import Hub
from terminal.simulation.practice import PracticeMarket
from terminal.store.journal import Answered, Journal, JournalError
from terminal.venue.audience import share
from terminal.venue.engine import Venue

TICK_SECONDS = 0.05
_LONGEST_JUMP = timedelta(days=14)

log = logging.getLogger(__name__)


class Host:
    def __init__(
        self, venue: Venue, journal: Journal, clock: Clock, simulation: PracticeMarket | None
    ) -> None:
        self.venue = venue
        self.journal = journal
        self.clock = clock
        self.simulation = simulation
        self.hub = Hub(venue.ledger)
        self.fault = ""
        """Why the venue has stopped accepting, if it has."""
        self._uncommitted: dict[tuple[str, str], Answered] = {}

    @property
    def practice(self) -> bool:
        return self.clock.simulated or self.simulation is not None

    def may_set_clock(self, who: Identity) -> bool:
        operator = self.venue.ledger.table(Participant)[who.firm].operator
        return self.clock.simulated and (who.owner or operator)

    async def run(self) -> None:
        while not self.fault:
            try:
                self.tick()
            except Exception:
                log.exception("A tick failed")
            await asyncio.sleep(TICK_SECONDS)

    def tick(self) -> None:
        self._run_to(self.clock.now())
        self.flush()

    async def execute(self, who: Identity, command: Command) -> Result:
        """Raises `JournalError` if the result could not be made durable."""
        key = (who.firm, command.id)
        if self.fault:
            raise JournalError(self.fault)
        if key in self._uncommitted:
            result = self._uncommitted[key].result
        elif (first := self.journal.result(*key)) is not None:
            return first
        else:
            result = self._apply(who, command)
            self._uncommitted[key] = Answered(
                who.firm, who.user, self.venue.ledger.now, command, result
            )
        # Group commit: commands that arrived together are applied before one of them syncs.
        await asyncio.sleep(0)
        self.flush()
        if self.fault:
            raise JournalError(self.fault)
        return result

    def flush(self) -> None:
        if self.fault:
            return
        postings = self.venue.drain()
        facts = [posting.record for posting in postings if posting.fact]
        if facts or self._uncommitted:
            try:
                self.journal.commit(self.venue.ledger.now, facts, self._uncommitted.values())
            except JournalError as error:
                self.fault = str(error)
                log.error("The venue has stopped accepting. %s", error)
                return
            self._uncommitted.clear()
        if postings:
            self.hub.deliver(postings)

    def seat(self, firm: str) -> None:
        """A person takes the firm's place, so its simulation stops."""
        find_participant(self.venue.ledger, firm, "firm")
        if self.simulation:
            self.simulation.give_up_seat(firm)

    def connection_lost(self, firm: str) -> None:
        self.venue.stand_down(firm, "Your connection was lost")
        self.flush()

    def close(self) -> None:
        self.flush()
        if not self.fault:
            self.journal.commit(self.venue.ledger.now, ())
        self.journal.close()

    def _apply(self, who: Identity, command: Command) -> Result:
        ledger = self.venue.ledger
        self.venue.advance(self.clock.now())
        if isinstance(command, Abandon):
            cause = "It did not reach the venue, and nothing was done"
            return Result(command.id, Refusal(Reason.CONNECTION, cause))
        if isinstance(command, SetSpeed | MoveClock | SkipAhead):
            return Result(command.id, self._set_clock(who, command))
        start = len(ledger.postings)
        refusal = self.venue.submit(who.firm, command)
        viewer = ledger.table(Participant)[who.firm]
        own = {
            (type(seen), seen.key): cast(AnyRecord, seen)
            for posting in ledger.postings[start:]
            if (not posting.record.public or viewer.operator) and (seen := share(posting, viewer))
        }
        return Result(command.id, refusal, tuple(own.values()))

    def _set_clock(
        self, who: Identity, command: SetSpeed | MoveClock | SkipAhead
    ) -> Refusal | None:
        if not self.may_set_clock(who):
            return Refusal(Reason.ROLE, "Only the operator of a practice venue may set its clock")
        ledger = self.venue.ledger
        if isinstance(command, SetSpeed):
            self.clock.set_speed(command.speed)
        else:
            if isinstance(command, MoveClock):
                target = command.to
            elif command.to == "phase":
                target = min(status.deadline for status in ledger.all(MarketStatus))
            else:
                target = rome_time(next_trading_day(ledger.day), MID_MORNING)
            if not ledger.now <= target <= ledger.now + _LONGEST_JUMP:
                shown = clock_words(ledger.now)
                cause = f"The clock shows {shown}, and moves only forward, by up to 14 days"
                return Refusal(Reason.DATE, cause, "to")
            self._run_to(target)
            self.clock.move_to(target)
        for feed in self.hub.feeds():
            feed.wake.set()
        return None

    def _run_to(self, now: datetime) -> None:
        if self.simulation:
            self.simulation.run_to(now)
        self.venue.advance(now)
