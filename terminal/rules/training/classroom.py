"""May this person run a class here?"""

from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Participant
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Phase, Role
from terminal.protocol.training.classroom import Scoreboard, Trainee
from terminal.rules.bondvision.market import BV_CASH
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


def require_running(records: Records) -> None:
    if running_board(records) is None:
        raise Refused(Reason.STATE, "No drill is running")


def check_start(records: Records) -> None:
    if board := running_board(records):
        raise Refused(Reason.STATE, f"“{board.title}” is still running: end it first")
    if not records.table(Trainee):
        raise Refused(Reason.STATE, "The class has no trainees: make their logins first")


def dealers_to_ask(records: Records) -> list[str]:
    """The trainees' firms that a burst of RFQs would reach."""
    firms = records.table(Participant)
    dealers = [firm for firm in records.table(Trainee) if firms[firm].role(BV_CASH) is Role.DEALER]
    if not dealers:
        cause = "No trainee is a Dealer: start a drill that seats them as Market Makers"
        raise Refused(Reason.ROLE, cause)
    if records.table(MarketStatus)[BV_CASH].phase is not Phase.OPEN:
        raise Refused(Reason.PHASE, "BondVision is not open, so no client can send an RFQ")
    return dealers
