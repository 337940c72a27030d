"""Runs the drills on one venue: a single trainee's, or a whole class's at once."""

from collections.abc import Sequence
from functools import partial

from terminal.protocol.base import Command, Record
from terminal.protocol.day import MarketStatus, TradingDay
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.training import drill as acts
from terminal.protocol.training.drill import DrillState, Stage, StepStatus
from terminal.rules.training.catalogue import DrillFile
from terminal.rules.training.mistakes import Mistake
from terminal.rules.training.vocabulary import EVENTS
from terminal.simulation.practice import PracticeMarket
from terminal.training.attempt import Attempt
from terminal.training.casting import Casting, cast_drill
from terminal.training.director import Controls, Director
from terminal.venue.engine import Venue


class School:
    """Call `advance` whenever time has passed or a person's command has run."""

    def __init__(self, venue: Venue, market: PracticeMarket, controls: Controls) -> None:
        self.venue, self.market, self.controls = venue, market, controls
        self._ledger = venue.ledger
        self._watching = self._alone = False
        self._day_over = False
        self._absent: set[str] = set()
        """Those who have not been seen since their drill began."""
        self.attempts: dict[str, Attempt] = {}
        """By firm, while they last."""

    def cast(self, file: DrillFile, seed: int, trainees: int) -> list[Casting]:
        try:
            return cast_drill(self._ledger, file.drill, seed, trainees)
        except Mistake as mistake:
            raise Refused(Reason.STATE, file.locate(mistake), field="drill") from None

    def start(
        self, file: DrillFile, seed: int, firms: Sequence[str], *, in_class: bool
    ) -> list[Attempt]:
        """A trainee alone reads the briefing with the clock paused. A class starts at once."""
        self._watch()
        self._alone = not in_class
        self._day_over, self._absent = False, set(firms)
        castings = self.cast(file, seed, len(firms))
        for firm, casting in zip(firms, castings, strict=True):
            parts = (self.venue, self.market, self.controls, firm, casting)
            self.attempts[firm] = Attempt(file, seed, Director(*parts, in_class=in_class))
            if in_class:
                self.attempts[firm].begin()
        started = [self.attempts[firm] for firm in firms]
        self.controls.set_speed(1 if in_class else 0)
        self.advance()
        return started

    def handle(self, firm: str, command: acts.DrillCommand) -> None:
        if (attempt := self.attempts.get(firm)) is None:
            raise Refused(Reason.STATE, "You are not in a drill")
        self._absent.discard(firm)
        if isinstance(command, acts.StepCommand):
            attempt.act(command)
        elif isinstance(command, acts.FinishDrill):
            attempt.finish()
        elif attempt.stage is Stage.BRIEFING:
            attempt.begin()
            self.controls.set_speed(1)
        else:
            raise Refused(Reason.STATE, "The drill has already begun")

    def note(self, firm: str, command: Command, refusal: Refusal | None) -> None:
        """An ordinary command from a person, and its answer."""
        self._absent.discard(firm)
        if refusal and (attempt := self.attempts.get(firm)):
            attempt.refused(command, refusal)

    def advance(self) -> None:
        if not self.attempts:
            return
        self._absent = {firm for firm in self._absent if not self.controls.is_connected(firm)}
        for attempt in self.attempts.values():
            if self._day_over or attempt.diary.full:
                attempt.finish()
            attempt.advance()
        self._skip_waiting()
        self._tell()

    def abandon(self) -> None:
        """Marks every attempt as it stands."""
        try:
            for attempt in self.attempts.values():
                attempt.finish()
            self._tell()
        finally:
            self.attempts.clear()
            self.market.keep_calm(False)

    def _tell(self) -> None:
        for firm, attempt in list(self.attempts.items()):
            if (state := attempt.state()) != self._ledger.get(DrillState, firm):
                self._ledger.post(state)
            if attempt.stage is Stage.ENDED:
                del self.attempts[firm]
        # A trainee alone is left in peace to read the debrief.
        self.market.keep_calm(bool(self.attempts) or self._alone)

    def _skip_waiting(self) -> None:
        """Nobody sits through dead time, and nobody is hurried past their task."""
        running = [each for each in self.attempts.values() if each.stage is Stage.RUNNING]
        present = [each.step for each in running if each.firm not in self._absent]
        if present and all(step.visit.status is StepStatus.WAITING for step in present):
            self.controls.move_clock(min(step.opens for step in present))
            for attempt in running:
                attempt.advance()

    def _watch(self) -> None:
        """Only from the first drill, since watching every quote has its cost."""
        if not self._watching:
            self._watching = True
            self._ledger.watch(TradingDay, self._end_day)
            for name, kind in EVENTS.items():
                if kind.record:
                    self._ledger.watch(kind.record, partial(self._show, name))

    def _end_day(self, _: TradingDay) -> None:
        self._day_over = True

    def _show(self, kind: str, record: Record) -> None:
        if self._day_over:
            return
        if isinstance(record, MarketStatus | Stoppage):
            for attempt in self.attempts.values():
                if _concerns(record, attempt):
                    attempt.see(kind, record)
            return
        for firm in record.parties:
            if party := self.attempts.get(firm):
                party.see(kind, record.seen_by(firm))


def _concerns(news: MarketStatus | Stoppage, attempt: Attempt) -> bool:
    own = [bond.isin for bond in attempt.director.casting.bonds.values()]
    isin = news.isin if isinstance(news, Stoppage) else ""
    return news.market == attempt.drill.market and (not isin or isin in own)
