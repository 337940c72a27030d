"""Who may deal with whom on a repo market (IT 38, BV 4.5)."""

from terminal.protocol.directory import Participant
from terminal.protocol.records import Records
from terminal.protocol.rulebook import Action, Rulebook


def may(rulebook: Rulebook, firm: Participant, action: Action) -> bool:
    """By its role, whatever the phase."""
    role = firm.role(rulebook.market)
    return role is not None and action in rulebook.roles.get(role, ())


def others_who(records: Records, market: str, action: Action, but: str) -> list[str]:
    rulebook, firms = records.table(Rulebook)[market], records.all(Participant)
    return [firm.code for firm in firms if firm.code != but and may(rulebook, firm, action)]


def could_deal(rulebook: Rulebook, one: Participant, other: Participant) -> bool:
    """Whether either could send the other an RFQ."""
    return any(
        may(rulebook, asker, Action.REQUEST_QUOTE) and may(rulebook, asked, Action.ANSWER_REQUEST)
        for asker, asked in ((one, other), (other, one))
    )
