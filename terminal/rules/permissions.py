"""May this participant do this here, now? The venue and the window both ask here."""

from collections.abc import Callable
from typing import NoReturn

from stdnum import isin as isin_number

from terminal.protocol.base import listing_key
from terminal.protocol.bonds import BondType
from terminal.protocol.day import MarketStatus, TradingDay
from terminal.protocol.directory import Instrument, Listing, Participant
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.rulebook import Action, Phase, Role, Rulebook
from terminal.protocol.words import date_words, moment_words
from terminal.rules.supervision.stoppages import check_running

_DOING = {
    Action.TWO_SIDED_QUOTE: "enter two-sided quotes",
    Action.ONE_SIDED_QUOTE: "enter one-sided quotes",
    Action.ORDER: "send orders",
    Action.REQUEST_QUOTE: "request quotes",
    Action.ANSWER_REQUEST: "answer clients",
    Action.INVENTORY_QUOTE: "show inventory quotes",
    Action.EXECUTABLE_ORDER: "send executable orders",
    Action.ALLOCATE: "allocate trades",
    Action.REGISTER: "register trades",
    Action.REGISTER_FROM_BEST: "register from best",
    Action.MID_FILL_AND_STORE: "store mid-price orders",
    Action.MID_FILL_OR_KILL: "send fill-or-kill mid-price orders",
    Action.REPO_QUOTE: "enter repo quotes",
    Action.REPO_ORDER: "send repo orders",
    Action.AXE: "show axes",
}


def permit(records: Records, firm: str, action: Action, market: str, isin: str) -> Listing:
    """Returns the listing to act on, or raises `Refused` with the reason."""
    listing = find_listing(records, market, isin)
    rulebook = records.table(Rulebook)[market]
    role = find_role(find_participant(records, firm), action, rulebook, listing.bond_type)
    # Allocating only shares out a trade that already stands.
    if action is not Action.ALLOCATE:
        check_running(records, firm, listing)
    check_phase(records, rulebook, role, action)
    return listing


def check_phase(records: Records, rulebook: Rulebook, role: Role, action: Action) -> None:
    status = records.table(MarketStatus)[rulebook.market]
    if not _phase_allows(rulebook, status.phase, role, action):
        _refuse_for_phase(records, rulebook, status, role, action)


def refusal_of(check: Callable[[], object]) -> Refusal | None:
    """Runs a check for its answer, as a control does, where the venue runs it for its effect."""
    try:
        check()
    except Refused as refused:
        return refused.refusal
    return None


def find_participant(records: Records, firm: str, field: str = "by") -> Participant:
    if participant := records.get(Participant, firm):
        return participant
    raise Refused(Reason.UNKNOWN, f"There is no participant {firm!r}", field=field)


def find_rulebook(records: Records, market: str) -> Rulebook:
    if rulebook := records.get(Rulebook, market):
        return rulebook
    known = ", ".join(records.table(Rulebook))
    raise Refused(
        Reason.UNKNOWN, f"There is no market {market!r}; there are {known}", field="market"
    )


def find_listing(records: Records, market: str, isin: str) -> Listing:
    if listing := records.get(Listing, listing_key(market, isin)):
        return listing
    rulebook = find_rulebook(records, market)
    instrument = records.get(Instrument, isin)
    if rulebook.repo:
        cause = f"{rulebook.name} trades repo contracts, not bonds for cash"
        raise Refused(Reason.UNKNOWN, cause, field="market")
    if instrument is None and isin_number.is_valid(isin):
        cause = f"ISIN {isin} is not a bond of this venue"
    elif instrument is None:
        cause = f"ISIN {isin!r} is not valid: its length, letters or check digit are wrong"
    elif instrument.withdrawn:
        cause = f"ISIN {isin}, {instrument.name}, was withdrawn before its issue"
    elif instrument.bond.type not in rulebook.classes:
        cause = f"ISIN {isin}, {instrument.name}, is not listed on {rulebook.name}"
    else:
        maturity = date_words(instrument.bond.maturity)
        cause = (
            f"ISIN {isin}, {instrument.name}, is not listed on {rulebook.name} today: a trade must"
            f" settle after its issue and before it matures on {maturity}"
        )
    raise Refused(Reason.UNKNOWN, cause, field="isin")


def find_role(
    participant: Participant, action: Action, rulebook: Rulebook, bond_type: BondType | None = None
) -> Role:
    """The participant's role, if that may do this."""
    role = participant.role(rulebook.market, bond_type)
    if role is not None and action in rulebook.roles.get(role, ()):
        return role
    if participant.operator:
        cause = "The market operator never trades"
    elif not rulebook.offers(action):
        cause = f"Nobody may {_DOING[action]} on {rulebook.name}"
    elif role is None:
        cause = f"{participant.code} has no role on {rulebook.name}"
    else:
        cause = f"The {role.label} role may not {_DOING[action]} on {rulebook.name}"
    raise Refused(Reason.ROLE, cause, rule=rulebook.article("roles"))


def _phase_allows(rulebook: Rulebook, phase: Phase, role: Role, action: Action) -> bool:
    for rule in rulebook.phases:
        if rule.phase is phase:
            return action in rule.allows and (not rule.only or role in rule.only)
    return False


def _refuse_for_phase(
    records: Records, rulebook: Rulebook, status: MarketStatus, role: Role, action: Action
) -> NoReturn:
    until = next(
        (each.at for each in status.upcoming if _phase_allows(rulebook, each.phase, role, action)),
        None,
    )
    state = "closed" if status.phase is Phase.CLOSED else f"in its {status.phase} phase"
    cause = f"{rulebook.name} is {state}: you may not {_DOING[action]}"
    if until:
        cause += f" until {moment_words(until, records.table(TradingDay)[''].day)}"
    raise Refused(Reason.PHASE, cause, rule=rulebook.article("phases"), until=until)
