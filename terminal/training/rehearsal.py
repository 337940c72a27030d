"""Plays a drill on a new practice venue, with injected time and no sockets."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from terminal.protocol.base import Command, Record
from terminal.protocol.training.drill import DrillCommand
from terminal.rules.permissions import refusal_of
from terminal.rules.phases import rome_time
from terminal.rules.training.catalogue import DrillFile
from terminal.simulation.practice import PracticeMarket, first_moment
from terminal.training.attempt import Attempt
from terminal.training.players import Player
from terminal.training.school import School
from terminal.venue.engine import Venue

_TICK = timedelta(seconds=1)


class Rehearsal:
    """It is also the drill's `Controls`."""

    def __init__(self, reference: Iterable[Record], file: DrillFile, seed: int) -> None:
        drill = file.drill
        self.venue = Venue(reference, first_moment(drill.day))
        self._ledger = self.venue.ledger
        self.market = PracticeMarket(self.venue, seed)
        self.market.give_up_seat(drill.seat)
        self.move_clock(rome_time(drill.day, drill.start))
        self._line_back = self._ledger.now
        self.school = School(self.venue, self.market, self)
        (self.attempt,) = self.school.start(file, seed, [drill.seat], in_class=False)

    def play(self, player: type[Player]) -> Attempt:
        playing = player(self.attempt)
        while self.attempt.debrief is None:
            if self._ledger.now >= self._line_back:
                for command in playing.commands():
                    self.send(command)
            self.wait()
        return self.attempt

    def send(self, command: Command) -> None:
        firm = self.attempt.firm
        if isinstance(command, DrillCommand):
            refusal_of(lambda: self.school.handle(firm, command))
        else:
            self.school.note(firm, command, self.venue.submit(firm, command))
        self.school.advance()

    def wait(self) -> None:
        self.move_clock(self._ledger.now + _TICK)
        self.school.advance()

    def move_clock(self, to: datetime) -> None:
        self.market.run_to(to)
        self.venue.drain()

    def set_speed(self, speed: float) -> None:
        """Time here passes only by `wait`."""

    def is_connected(self, firm: str) -> bool:
        return True

    def cut_line(self, firm: str, seconds: float) -> None:
        self._line_back = self._ledger.now + timedelta(seconds=seconds)
