"""A trainer's class: its trainees' firms, its drills and its scoreboard."""

from msgspec.structs import replace

from terminal.protocol.directory import Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision.acts import SuspendTrading
from terminal.protocol.training import classroom as acts
from terminal.protocol.training.classroom import LARGEST_CLASS, Scoreboard, ScoreLine, Trainee
from terminal.rules.cast import cast
from terminal.rules.phases import next_trading_day, rome_time
from terminal.rules.training.catalogue import DrillFile, built_in_drill, parse_drill
from terminal.rules.training.classroom import (
    check_start,
    dealers_to_ask,
    require_running,
    running_board,
)
from terminal.training.attempt import Attempt
from terminal.training.school import School

_FIRST_SEAT = "PT1"


class Classroom:
    """Whoever calls it has checked that the sender is the trainer."""

    def __init__(self, school: School) -> None:
        self._school = school
        self._ledger = ledger = school.venue.ledger
        self._attempts: list[Attempt] = []
        for firm in ledger.table(Trainee):
            school.market.give_up_seat(firm)
        if board := running_board(ledger):
            # The venue has restarted, and a drill lives only in its memory.
            ledger.post(replace(board, ended=ledger.now))

    def places_for(self, users: list[str]) -> list[Trainee]:
        """Each user's place in the class, old or new. It changes nothing."""
        known = {trainee.user.lower(): trainee for trainee in self._ledger.all(Trainee)}
        codes = (f"TR{number}" for number in range(1, 10_000))
        free = (code for code in codes if code not in self._ledger.table(Participant))
        places = [known.get(user.lower()) or Trainee(next(free), user) for user in users]
        if len({place.user.lower() for place in places}) < len(places):
            raise Refused(Reason.MALFORMED, "A name is in the list twice", field="users")
        if len({*known.values(), *places}) > LARGEST_CLASS:
            cause = f"A class holds at most {LARGEST_CLASS}, and this one has {len(known)}"
            raise Refused(Reason.SIZE, cause, field="users")
        return places

    def admit(self, trainee: Trainee) -> None:
        if self._ledger.get(Trainee, trainee.firm) is None:
            self._ledger.post(trainee)
            self._give_roles(trainee, _FIRST_SEAT)

    def handle(self, trainer: str, command: acts.ClassCommand) -> None:
        match command:
            case acts.StartClassDrill():
                self._start(command)
            case acts.EndClassDrill():
                require_running(self._ledger)
                for attempt in self._school.attempts.values():
                    attempt.finish()
            case acts.InjectShock():
                self._shock(command)
            case acts.InjectHalt(market=market, isin=isin, minutes=minutes):
                halt = SuspendTrading(market, None, isin, minutes, reason="the trainer's exercise")
                if refusal := self._school.venue.submit(trainer, halt):
                    raise Refused.again(refusal)
            case acts.InjectRfqs():
                self._send_rfqs(command)

    def advance(self) -> None:
        """After the school has."""
        if self._attempts and (board := running_board(self._ledger)):
            lines = tuple(map(self._line, self._attempts))
            if all(attempt.debrief for attempt in self._attempts):
                self._attempts = []
                self._ledger.post(replace(board, lines=lines, ended=self._ledger.now))
            elif lines != board.lines:
                self._ledger.post(replace(board, lines=lines))

    def _start(self, command: acts.StartClassDrill) -> None:
        ledger, school = self._ledger, self._school
        check_start(ledger)
        file, trainees = _read(command), self._trainees(command.firms)
        drill = file.drill
        seed = drill.seed if command.seed is None else command.seed
        # Tried on today's bonds first, so that a refusal does not cost the class a day.
        school.cast(file, seed, len(trainees))
        for trainee in trainees:
            school.venue.pull(trainee.firm, "A drill is starting")
            self._give_roles(trainee, drill.seat)
        # Calm already, or the morning that is skipped would leave the trainer disputes to decide.
        school.market.keep_calm(True)
        try:
            school.controls.move_clock(rome_time(next_trading_day(ledger.day), drill.start))
        finally:
            school.market.keep_calm(False)
        self._attempts = school.start(file, seed, [each.firm for each in trainees], in_class=True)
        board = Scoreboard(
            name=file.name,
            title=drill.title,
            seed=seed,
            started=ledger.now,
            step_count=len(drill.steps),
            pass_mark=drill.pass_mark,
            lines=tuple(map(self._line, self._attempts)),
        )
        ledger.post(board)

    def _trainees(self, firms: tuple[str, ...]) -> list[Trainee]:
        roster = self._ledger.table(Trainee)
        if unknown := [firm for firm in firms if firm not in roster]:
            raise Refused(Reason.UNKNOWN, f"{unknown[0]} is not a trainee's firm", field="firms")
        return [roster[firm] for firm in dict.fromkeys(firms or roster)]

    def _give_roles(self, trainee: Trainee, seat: str) -> None:
        model = next(firm for firm in cast() if firm.code == seat)
        name = f"Trainee {trainee.user}"
        self._ledger.post(replace(model, code=trainee.firm, name=name, country=""))
        self._ledger.react()

    def _shock(self, command: acts.InjectShock) -> None:
        prices = self._school.market.prices
        if abs(prices.shocked_bp + command.bp) > 2 * acts.LARGEST_SHOCK_BP:
            cause = f"Today's shocks may add up to at most {2 * acts.LARGEST_SHOCK_BP} bp"
            raise Refused(Reason.SIZE, cause, field="bp")
        prices.shock(command.bp, command.seconds)

    def _send_rfqs(self, command: acts.InjectRfqs) -> None:
        for dealer in dealers_to_ask(self._ledger):
            self._school.market.send_rfqs(dealer, command.count, command.seconds)

    def _line(self, attempt: Attempt) -> ScoreLine:
        state, debrief = attempt.state(), attempt.debrief
        return ScoreLine(
            firm=attempt.firm,
            user=self._ledger.table(Trainee)[attempt.firm].user,
            attempt=attempt.id,
            step=len(state.steps),
            task=state.step.task if state.step else "",
            score=state.score,
            passed=debrief.passed if debrief else None,
            hints=attempt.hints,
            refusals=len(attempt.recorder.refusals),
            goals=state.goals,
            ended=debrief.ended if debrief else None,
        )


def _read(command: acts.StartClassDrill) -> DrillFile:
    try:
        if not command.lines:
            return built_in_drill(command.drill)
        content = "\n".join(command.lines).encode(errors="replace")
        return parse_drill(content, command.drill, command.drill)
    except PlainError as error:
        raise Refused(Reason.MALFORMED, str(error), field="drill") from None
