"""May this person run a class here?"""

from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.training.classroom import Scoreboard
from terminal.rules.permissions import find_participant


def check_trainer(records: Records, firm: str, *, practice: bool, controls_clock: bool) -> None:
    if not practice:
        raise Refused(Reason.STATE, "This venue is not in practice mode, so it has no classroom")
    if not find_participant(records, firm).operator:
        raise Refused(Reason.ROLE, "Only the trainer, logged in as the operator, may run a class")
    if not controls_clock:
        cause = "A class needs a simulated clock that you may set: serve the venue with --at HH:MM"
        raise Refused(Reason.STATE, cause)


def running_board(records: Records) -> Scoreboard | None:
    return next((board for board in records.all(Scoreboard) if board.ended is None), None)
