"""The checks of the operator's acts on commitments. Each refuses, or says what the act does."""

from datetime import datetime, time, timedelta

from terminal.protocol.day import TradingDay
from terminal.protocol.making.acts import (
    ALL_MAKERS,
    DemoteMaker,
    EndExemption,
    GrantExemption,
    ReinstateMaker,
)
from terminal.protocol.making.record import ALLOCATED, Standing, standing_key
from terminal.protocol.making.terms import CommitmentRules
from terminal.protocol.making.today import Exemption, TradingHours
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Role, Rulebook
from terminal.protocol.supervision.acts import ALL_MARKETS
from terminal.protocol.words import ROME, moment_words
from terminal.rules.making.criteria import makers_on
from terminal.rules.permissions import find_participant, find_rulebook
from terminal.rules.supervision.scopes import markets_of, place_words

_LONGEST_EXEMPTION = timedelta(days=366)


def exempted(records: Records, act: GrantExemption) -> tuple[str, ...]:
    markets = [each.market for each in markets_of(records, act.market) if each.commitments]
    if not markets:
        cause = f"{place_words(records, act.market)} has no market-making commitments"
        raise Refused(Reason.UNKNOWN, cause, field="market")
    makers = dict.fromkeys(firm.code for market in markets for firm in makers_on(records, market))
    if act.firm == ALL_MAKERS:
        return tuple(makers)
    if find_participant(records, act.firm, "firm").code not in makers:
        where = "any market" if act.market == ALL_MARKETS else place_words(records, act.market)
        raise Refused(Reason.ROLE, f"{act.firm} is not a Market Maker on {where}", field="firm")
    return (act.firm,)


def group_words(records: Records, market: str, group: str) -> str:
    name = records.table(Rulebook)[market].name
    return name if group == ALLOCATED else f"{group} on {name}"


def makers_words(firms: tuple[str, ...]) -> str:
    return firms[0] if len(firms) == 1 else "every Market Maker"


def grant_exemption(records: Records, act: GrantExemption, now: datetime) -> str:
    firms, day, start = exempted(records, act), records.table(TradingDay)[""].day, act.start or now
    closed = any(
        hours.over and act.market in (ALL_MARKETS, hours.market) and start < hours.closes
        for hours in records.all(TradingHours)
    )
    if closed or start < datetime.combine(day, time.min, ROME):
        cause = "An exemption cannot reach back into a day that has closed"
        raise Refused(Reason.DATE, cause, field="start")
    for field, moment in (("start", start), ("end", act.end)):
        if moment and moment - now > _LONGEST_EXEMPTION:
            raise Refused(Reason.DATE, f"The {field} is more than a year away", field=field)
    if act.end and act.end <= start:
        raise Refused(Reason.DATE, "The end must be after the start", field="end")
    until = moment_words(act.end, day) if act.end else "further notice"
    return (
        f"Exempt {makers_words(firms)} from the commitments on {place_words(records, act.market)}"
        f" from {moment_words(start, day)} until {until}"
    )


def end_exemption(records: Records, act: EndExemption, _now: datetime) -> str:
    if (exemption := records.get(Exemption, act.exemption_id)) is None:
        cause = f"There is no exemption {act.exemption_id!r}"
        raise Refused(Reason.UNKNOWN, cause, field="exemption_id")
    if exemption.over:
        raise Refused(Reason.STATE, "The exemption has already ended")
    return f"End the exemption of {makers_words(exemption.firms)}: {exemption.reason}"


def change_role(records: Records, act: DemoteMaker | ReinstateMaker, _now: datetime) -> str:
    firm = find_participant(records, act.firm, "firm")
    rulebook = find_rulebook(records, act.market)
    rules = _rules_for(rulebook, act.group)
    standing = records.get(Standing, standing_key(act.firm, act.market, act.group))
    where = group_words(records, act.market, act.group)
    if isinstance(act, ReinstateMaker):
        if not (standing and standing.demoted):
            raise Refused(Reason.STATE, f"{firm.code} has not been demoted in {where}")
        return f"Reinstate {firm.code} as a Market Maker in {where}"
    if standing and standing.demoted:
        raise Refused(Reason.STATE, f"{firm.code} is already demoted in {where}")
    if not (standing and standing.demotable):
        cause = (
            f"{firm.code} may be demoted in {where} only after a notice and"
            f" {rules.months_to_demotion} more failing months in a row"
        )
        raise Refused(Reason.STATE, cause, rule=rules.article)
    return f"Demote {firm.code} to {Role(rules.demoted_to).label} in {where}"


def _rules_for(rulebook: Rulebook, group: str) -> CommitmentRules:
    if (rules := rulebook.commitments) is None:
        cause = f"{rulebook.name} has no market-making commitments"
        raise Refused(Reason.UNKNOWN, cause, field="market")
    groups = (ALLOCATED,) if rules.allocation else rulebook.classes
    if group not in groups:
        cause = f"{rulebook.name} has no group {group!r}; it has {', '.join(groups)}"
        raise Refused(Reason.UNKNOWN, cause, field="group")
    return rules
