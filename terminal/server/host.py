"""Runs the engine: gives it time and commands, commits its facts, and only then tells anyone."""

import asyncio
import logging
import time
from contextlib import suppress
from datetime import datetime, timedelta
from typing import cast

from terminal.protocol.base import Command, type_name
from terminal.protocol.day import Abandon, MarketStatus, MoveClock, SetSpeed, SkipAhead
from terminal.protocol.directory import Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.imports.reference import Import
from terminal.protocol.messages import AnyRecord
from terminal.protocol.refusals import Reason, Refusal
from terminal.protocol.training.classroom import ClassCommand
from terminal.protocol.training.drill import DrillCommand
from terminal.protocol.wire import Result
from terminal.protocol.words import clock_words
from terminal.rules.membership.traders import check_trader
from terminal.rules.permissions import find_participant, refusal_of
from terminal.rules.phases import MID_MORNING, next_trading_day, rome_time
from terminal.server.clock import Clock
from terminal.server.hub import Hub
from terminal.server.identity import Identity
from terminal.server.training import Training
from terminal.simulation.practice import PracticeMarket
from terminal.store.database import StoreError
from terminal.store.journal import Answered, Journal
from terminal.venue.audience import share
from terminal.venue.engine import Venue
from terminal.venue.imports.start import operator_of

TICK_SECONDS = 0.05
_LONGEST_JUMP = timedelta(days=14)
_CLOCK_LEAD = timedelta(seconds=1)

log = logging.getLogger(__name__)


class Stopped(PlainError):
    """The venue has stopped accepting. A command in hand may or may not have been recorded."""


class Host:
    def __init__(
        self, venue: Venue, journal: Journal, clock: Clock, simulation: PracticeMarket | None
    ) -> None:
        self.venue = venue
        self.ledger = venue.ledger
        self.journal = journal
        self.clock = clock
        self.simulation = simulation
        self.hub = Hub(venue.ledger)
        self.monotonic = time.monotonic
        self.fault = ""
        """Why the venue has stopped accepting, if it has."""
        self.damage: StoreError | None = None
        self.stopped_words = ""
        """What callers are then told, where the cause is for the log alone."""
        journal.practice = self.practice
        self._uncommitted: dict[tuple[str, str, str], Answered] = {}
        self._may_show = venue.ledger.now
        self.training = Training(self)

    @property
    def practice(self) -> bool:
        return self.clock.simulated or self.simulation is not None

    def may_set_clock(self, who: Identity) -> bool:
        operator = self.ledger.table(Participant)[who.firm].operator
        return self.clock.simulated and not who.view_only and (who.owner or operator)

    async def run(self) -> None:
        while not self.fault:
            try:
                self.tick()
            except Exception:
                log.exception("tick_failed")
                await asyncio.sleep(1)
            await asyncio.sleep(TICK_SECONDS)

    def tick(self) -> None:
        self._run_to(self.clock.now(), self.clock.speed)
        self.training.advance()
        self.flush()

    def move_clock(self, to: datetime) -> None:
        self._run_to(to)
        self.clock.move_to(to)

    async def execute(self, who: Identity, command: Command) -> Result:
        """Returns once the result is durable, or raises `Stopped`."""
        key = (who.firm, who.user, command.id)
        if (first := self.journal.result(*key)) is not None:
            return first
        self.require_accepting()
        if key not in self._uncommitted:
            result = self._apply(who, command)
            self._uncommitted[key] = Answered(who.firm, who.user, self.ledger.now, command, result)
        result = self._uncommitted[key].result
        # Group commit: commands that arrived together are applied before one of them syncs.
        await asyncio.sleep(0)
        self.flush()
        if key in self._uncommitted:
            self.require_accepting()
        return result

    def flush(self) -> None:
        if self.fault:
            return
        postings, now = self.venue.drain(), self.ledger.now
        facts = [posting.record for posting in postings if posting.fact]
        # A practice clock is recorded ahead of itself, so that not even a kill sets it back.
        overdue = self.clock.simulated and now > self._may_show
        if overdue:
            self._may_show = now + _CLOCK_LEAD * self.clock.speed
        try:
            if facts or self._uncommitted or overdue:
                shown = max(now, self._may_show)
                self.journal.commit(now, facts, self._uncommitted.values(), shown)
            self.journal.confirm()
        except Exception as error:
            # Whatever the cause, the ledger and the journal may now differ.
            self.stop_accepting(str(error))
            return
        self._uncommitted.clear()
        if postings:
            self.hub.deliver(postings)

    def stop_accepting(self, cause: str) -> None:
        """For good: only reopening makes the ledger agree with the journal again."""
        if not self.fault:
            words = f"The venue has stopped accepting, until it is restarted. {cause}"
            self.fault = self.stopped_words or words
            log.error(
                "stood_down" if self.stopped_words else "stopped_accepting", extra={"cause": cause}
            )

    def require_accepting(self) -> None:
        if self.fault:
            raise Stopped(self.fault)

    def seat(self, firm: str) -> None:
        """A person takes the firm's place, so its simulation stops."""
        find_participant(self.ledger, firm, "firm")
        if self.simulation:
            self.simulation.give_up_seat(firm)

    def leave_seat(self, firm: str) -> None:
        if self.simulation:
            self.simulation.leave_seat(firm)

    def connection_lost(self, firm: str) -> None:
        log.info("firm_disconnected", extra={"firm": firm})
        self.venue.stand_down(firm, "Your connection was lost")
        self.leave_seat(firm)
        self.flush()

    def close(self) -> None:
        if self.simulation and not self.fault:
            self.simulation.finish_opening()
        self.flush()
        if not self.fault:
            with suppress(StoreError):
                self.journal.commit(self.ledger.now, ())
            self.fault = "The venue has shut down"
        self.journal.close()

    def _apply(self, who: Identity, command: Command) -> Result:
        ledger = self.ledger
        if self.simulation:
            self.simulation.finish_opening()
        self.venue.advance(self.clock.now())
        if isinstance(command, Abandon):
            cause = "It did not reach the venue in time, and nothing was done"
            return Result(command.id, Refusal(Reason.CONNECTION, cause))
        if isinstance(command, SetSpeed | MoveClock | SkipAhead):
            return Result(command.id, self._set_clock(who, command))
        if removed := refusal_of(lambda: check_trader(ledger, who.firm, who.user, command)):
            return Result(command.id, removed)
        if throttled := self.venue.throttle.admit(who.firm, command, self.monotonic()):
            self.training.note(who.firm, command, throttled)
            return Result(command.id, throttled)
        start = len(ledger.postings)
        # The owner of a practice venue imports in its operator's name, from any seat.
        sender = operator_of(ledger) if who.owner and isinstance(command, Import) else who.firm
        refusal = self._submit(who, sender, command)
        viewer = ledger.table(Participant)[who.firm]
        # Starting a class's drill plays out a night and a morning, which the feed tells of.
        changed = [] if isinstance(command, ClassCommand) else ledger.postings[start:]
        own = {
            (type(seen), seen.key): cast(AnyRecord, seen)
            for posting in changed
            if (not posting.record.public or viewer.operator) and (seen := share(posting, viewer))
        }
        # Only now, so that what a drill does next is no part of this command's result.
        self.training.note(who.firm, command, refusal)
        return Result(command.id, refusal, tuple(own.values()))

    def _submit(self, who: Identity, firm: str, command: Command) -> Refusal | None:
        """A fault in the engine must not put half a trade in the journal."""
        start = len(self.ledger.postings)
        try:
            if isinstance(command, DrillCommand | ClassCommand):
                return self.training.handle(who, command)
            return self.venue.submit(firm, command)
        except Exception:
            log.exception("command_failed", extra={"firm": firm, "type": type_name(type(command))})
        if len(self.ledger.postings) > start:
            self.stop_accepting("An internal error left a command half done; it was not recorded")
            raise Stopped(self.fault)
        return Refusal(Reason.STATE, "The venue met an internal error, and did nothing")

    def _set_clock(
        self, who: Identity, command: SetSpeed | MoveClock | SkipAhead
    ) -> Refusal | None:
        if not self.may_set_clock(who):
            return Refusal(Reason.ROLE, "Only the operator of a practice venue may set its clock")
        ledger = self.ledger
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
            self.move_clock(target)
        for feed in self.hub.feeds():
            feed.wake.set()
        return None

    def _run_to(self, now: datetime, speed: float = 1) -> None:
        if self.simulation:
            self.simulation.run_to(now, speed)
        self.venue.advance(now)
