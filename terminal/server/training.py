"""Drills and the classroom on a running venue."""

from __future__ import annotations

import asyncio
import logging
import secrets
from datetime import datetime
from typing import TYPE_CHECKING

from terminal.protocol.base import Command
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.training.classroom import ClassCommand, ClassLogin, ClassLogins, Trainee
from terminal.protocol.training.drill import DrillCommand
from terminal.rules.permissions import refusal_of
from terminal.rules.phases import next_trading_day, rome_time
from terminal.rules.training.catalogue import DrillFile
from terminal.rules.training.classroom import check_trainer
from terminal.server.identity import Identity
from terminal.store.logins import Login, Logins, hash_password
from terminal.training.classroom import Classroom
from terminal.training.school import School

if TYPE_CHECKING:
    from terminal.server.host import Host

# Without the letters and digits that look alike, since these are read out or copied by hand.
_PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


log = logging.getLogger(__name__)


class Training:
    """It is also the school's `Controls`. A venue without the simulation has no school."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self.school = School(host.venue, host.simulation, self) if host.simulation else None
        self._classroom = Classroom(self.school) if self.school else None
        self._lines_back: dict[str, float] = {}
        self._enrolling = asyncio.Lock()

    def start_alone(self, file: DrillFile, seed: int) -> None:
        """A venue that has died and been restarted begins the drill afresh, on the next day."""
        if self.school is None:
            raise PlainError("A drill needs the simulation")
        ledger, drill = self._host.ledger, file.drill
        if ledger.now > rome_time(drill.day, drill.start):
            self.move_clock(rome_time(next_trading_day(ledger.day), drill.start))
        self._host.seat(drill.seat)
        self.school.start(file, seed, [file.drill.seat], in_class=False)

    def handle(self, who: Identity, command: DrillCommand | ClassCommand) -> Refusal | None:
        def carry_out() -> None:
            if isinstance(command, ClassCommand):
                self._classroom_for(who).handle(who.firm, command)
            elif self.school is None:
                raise Refused(Reason.STATE, "This venue runs no drills")
            else:
                self.school.handle(who.firm, command)

        return refusal_of(carry_out)

    def note(self, firm: str, command: Command, refusal: Refusal | None) -> None:
        """A person's command has run, which may have completed their step."""
        if self.school and not isinstance(command, DrillCommand):
            self.school.note(firm, command, refusal)
        self.advance()

    def advance(self) -> None:
        if self.school and self._classroom:
            try:
                self.school.advance()
            except Exception:
                # A script is a trainer's work, and must never hold up the venue's commit.
                log.exception("drill_failed")
                self.school.abandon()
            self._classroom.advance()

    async def enrol(self, who: Identity, users: list[str], logins: Logins | None) -> ClassLogins:
        classroom = self._classroom_for(who)
        assert logins
        async with self._enrolling:
            places = classroom.places_for(users)
            for place in places:
                _require_own(logins, place)
            made = [ClassLogin(place.user, place.firm, _password()) for place in places]
            hashes = await asyncio.to_thread(lambda: [hash_password(m.password) for m in made])
            if classroom.places_for(users) != places:
                raise Refused(Reason.STATE, "The register changed meanwhile: try again")
            # The firms go first: a login without one would be of no use, and block its name.
            for place in places:
                classroom.admit(place)
            self._host.flush()
            self._host.require_accepting()
            for place, hashed in zip(places, hashes, strict=True):
                _require_own(logins, place)
                if logins.find(place.user):
                    logins.set_hash(place.user, hashed)
                else:
                    logins.add([Login(place.user, place.firm, False, hashed)])
        return ClassLogins(tuple(made))

    def why_no_class(self, who: Identity) -> Refusal | None:
        return refusal_of(lambda: self._classroom_for(who))

    def is_cut_off(self, firm: str) -> bool:
        return firm in self._lines_back and self._host.monotonic() < self._lines_back[firm]

    def is_connected(self, firm: str) -> bool:
        return any(feed.who.firm == firm for feed in self._host.hub.feeds())

    def cut_line(self, firm: str, seconds: float) -> None:
        """In real seconds, or a paused clock would keep a trainee out for good."""
        self._lines_back[firm] = self._host.monotonic() + seconds
        for feed in self._host.hub.feeds():
            if feed.who.firm == firm:
                feed.close("a drill cut the line")

    def move_clock(self, to: datetime) -> None:
        self._host.move_clock(to)

    def set_speed(self, speed: float) -> None:
        self._host.clock.set_speed(speed)

    def _classroom_for(self, who: Identity) -> Classroom:
        host = self._host
        rights = {"practice": host.practice, "controls_clock": host.may_set_clock(who)}
        check_trainer(host.ledger, who.firm, **rights)
        if who.owner:
            cause = (
                "A class needs a venue that trainees can log in to. Start one with “bestpage serve”"
            )
            raise Refused(Reason.STATE, cause)
        if self._classroom is None:
            cause = "A class needs the simulated market: serve the venue without --no-simulation"
            raise Refused(Reason.STATE, cause)
        return self._classroom


def _require_own(logins: Logins, place: Trainee) -> None:
    """A trainer may reset a trainee's password, and nobody else's."""
    login = logins.find(place.user)
    if login is None or login.firm != place.firm:
        try:
            logins.require_free(place.user)
        except PlainError as error:
            raise Refused(Reason.MALFORMED, str(error), field="users") from None


def _password() -> str:
    groups = ("".join(secrets.choice(_PASSWORD_ALPHABET) for _ in range(4)) for _ in range(3))
    return "-".join(groups)
