"""Admission, details and roles (EBM 3.1, IT 5). Each check refuses, or says what the act does."""

import re
from collections.abc import Iterable
from datetime import datetime

from stdnum import lei

from terminal.protocol.directory import Participant
from terminal.protocol.making.acts import ALL_MAKERS
from terminal.protocol.membership.acts import AdmitFirm, AmendFirm, FirmDetails, SetRole
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Role
from terminal.protocol.trades import CCP
from terminal.rules.membership.entries import Status, membership_of, status_of
from terminal.rules.permissions import find_rulebook
from terminal.rules.supervision.suspensions import find_member, firm_words

LEAST_CAPITAL = 10_000_000
ITALIAN_MAKERS_CAPITAL = 50_000_000
_ITALY = "italy-cash"
_LONGEST_NAME = 80


def admit_firm(records: Records, act: AdmitFirm, _now: datetime) -> str:
    if not re.fullmatch(r"[A-Z][A-Z0-9]{1,6}", act.firm):
        cause = "A code is 2 to 7 capital letters or digits, and starts with a letter"
        raise Refused(Reason.MALFORMED, cause, field="firm")
    if act.firm in (CCP, ALL_MAKERS.upper()) or records.get(Participant, act.firm):
        raise Refused(Reason.STATE, f"The code {act.firm} is taken", field="firm")
    _check_details(records, act, ())
    return f"Admit {act.firm} ({tidy(act.name)}), {_details_words(act)}"


def amend_firm(records: Records, act: AmendFirm, _now: datetime) -> str:
    firm = present_member(records, act.firm)
    _check_details(records, act, [firm.role(_ITALY), *firm.class_roles.get(_ITALY, {}).values()])
    return f"Enter {act.firm} as {tidy(act.name)}, {_details_words(act)}"


def set_role(records: Records, act: SetRole, _now: datetime) -> str:
    firm, rulebook = present_member(records, act.firm), find_rulebook(records, act.market)
    where = f"in {act.bond_type} on {rulebook.name}" if act.bond_type else f"on {rulebook.name}"
    held = firm.role(act.market)
    if act.bond_type:
        if act.bond_type not in rulebook.classes:
            cause = f"{rulebook.name} lists no {act.bond_type}"
            raise Refused(Reason.UNKNOWN, cause, field="bond_type")
        if held is None:
            cause = f"Give {firm.code} a role on {rulebook.name} before one in a class"
            raise Refused(Reason.STATE, cause, field="bond_type")
        held = firm.class_roles.get(act.market, {}).get(act.bond_type)
    if act.role is held:
        state = f"is already {_a(held)}" if held else "has no role of its own"
        raise Refused(Reason.STATE, f"{firm.code} {state} {where}", field="role")
    if act.role is None:
        return f"Take away the role of {firm_words(firm)} {where}, and pull its prices"
    if act.role not in rulebook.roles:
        known = ", ".join(role.label for role in rulebook.roles)
        cause = f"{rulebook.name} has no {act.role.label} role; it has {known}"
        raise Refused(Reason.ROLE, cause, field="role")
    _check_capital(membership_of(records, firm.code).capital, [act.role] * (act.market == _ITALY))
    pulled = ", and pull its prices" if firm.role(act.market) else ""
    return f"Make {firm_words(firm)} {_a(act.role)} {where}{pulled}"


def present_member(records: Records, code: str) -> Participant:
    firm = find_member(records, code)
    if (status := status_of(records, code)) in (Status.RESIGNED, Status.EXCLUDED):
        gone = "has resigned" if status is Status.RESIGNED else "is excluded"
        raise Refused(Reason.STATE, f"{code} {gone}, and is no longer a member", field="firm")
    return firm


def tidy(text: str) -> str:
    return " ".join(text.split())


def check_name(text: str, label: str, field: str, *, optional: bool = False) -> None:
    if not (name := tidy(text)) and not optional:
        raise Refused(Reason.MALFORMED, f"{label} is blank", field=field)
    if len(name) > _LONGEST_NAME or not name.isprintable():
        cause = f"{label} must be up to {_LONGEST_NAME} printable characters"
        raise Refused(Reason.MALFORMED, cause, field=field)


def _check_details(records: Records, act: FirmDetails, in_italy: Iterable[Role | None]) -> None:
    check_name(act.name, "The name", "name")
    number = lei.compact(act.lei)
    if not re.fullmatch(r"[A-Z0-9]{18}[0-9]{2}", number):
        cause = "An LEI is 18 letters or digits, and then two check digits"
        raise Refused(Reason.MALFORMED, cause, field="lei")
    if not lei.is_valid(number):
        cause = f"LEI {number} is not valid: its check digits do not match"
        raise Refused(Reason.MALFORMED, cause, field="lei")
    for other in records.table(Participant):
        if other != act.firm and membership_of(records, other).lei == number:
            raise Refused(Reason.STATE, f"LEI {number} belongs to {other}", field="lei")
    _check_capital(act.capital, in_italy)
    if not re.fullmatch(r"([A-Z]{2})?", act.country):
        cause = "The country is two capital letters, like IT"
        raise Refused(Reason.MALFORMED, cause, field="country")
    check_name(act.settlement_agent, "The settlement agent", "settlement_agent", optional=True)


def _check_capital(capital: int, in_italy: Iterable[Role | None]) -> None:
    who, least = "A member", LEAST_CAPITAL
    if Role.MARKET_MAKER in in_italy:
        who, least = "An Italian Market Maker", ITALIAN_MAKERS_CAPITAL
    if capital < least:
        cause = f"{who} needs capital of €{least:,}, and this firm has €{capital:,}"
        raise Refused(Reason.SIZE, cause, field="capital")


def _details_words(act: FirmDetails) -> str:
    clearing = "a CCP member" if act.ccp_member else "outside the CCP"
    agent = f", settling through {tidy(act.settlement_agent)}" * bool(tidy(act.settlement_agent))
    exempt = ", exempt from pre-trade publication" * act.exempt
    return f"LEI {lei.compact(act.lei)}, capital €{act.capital:,}, {clearing}{agent}{exempt}"


def _a(role: Role) -> str:
    return f"{'an' if role is Role.END_USER else 'a'} {role.label}"
