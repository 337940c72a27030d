"""Only the operator can do an operator's acts, each needs a reason, and each is recorded."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from terminal.protocol.base import type_name
from terminal.protocol.directory import Participant
from terminal.protocol.making import acts as making
from terminal.protocol.making.record import Standing
from terminal.protocol.membership import acts as register
from terminal.protocol.membership.register import SanctionKind
from terminal.protocol.messages import AnyCommand
from terminal.protocol.repo import trades as repo
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.terms import Method
from tests.scenario import refused
from tests.supervision.scenario import GREY, GREY_TERMS, PUBLISHED_POLL

ACTS = [kind for kind in AnyCommand.__args__ if issubclass(kind, acts.Act)]


def possible(venue, kind):
    """Brings the venue to where an act of this kind would be accepted, and returns one."""
    trade = venue.deal("107.15")
    match kind:
        case acts.SuspendTrading:
            return kind("ebm")
        case acts.ResumeTrading:
            venue.act(acts.SuspendTrading, "ebm")
            return kind("ebm")
        case acts.SuspendParticipant | acts.PullParticipant:
            return kind("MM2")
        case acts.ResumeParticipant | acts.ExcludeParticipant:
            venue.act(acts.SuspendParticipant, "MM2")
            if kind is acts.ExcludeParticipant:
                venue.at("09:00", date(2027, 2, 22))
            return kind("MM2")
        case acts.DelayOpening | acts.ExtendDay:
            return kind("ebm", 15)
        case acts.SetThresholds:
            return kind("ebm", static=Decimal(4))
        case repo.SetCcp:
            return kind(True)
        case acts.SetThrottle:
            return kind(100)
        case acts.SetMethod:
            return kind("ebm", Method.POLL_2018)
        case acts.ClosePoll:
            return kind(venue.dispute(answers="108/109 " * 3).key)
        case acts.DecideCase:
            return kind(venue.dispute(answers=PUBLISHED_POLL).key, True)
        case acts.RevealIdentities:
            return kind(trade.key)
        case acts.DeclareIncident:
            return kind("ebm", venue.now)
        case acts.EndIncident | acts.CancelIncidentTrades:
            venue.act(acts.DeclareIncident, "ebm", venue.now)
            return kind("I261221-000001", *([] if kind is acts.EndIncident else [(trade.key,)]))
        case acts.ListGreyBond:
            return kind(**GREY_TERMS)
        case acts.IssueBond | acts.WithdrawBond:
            venue.act(acts.ListGreyBond, **GREY_TERMS)
            return kind(GREY)
        case acts.PostNotice | making.GrantExemption:
            return kind()
        case making.EndExemption:
            venue.act(making.GrantExemption)
            return kind("E261221-000001")
        case making.DemoteMaker | making.ReinstateMaker:
            venue.ledger.load(Standing("MM2", "ebm", "OAT", notice="2026-08", demotable=True))
            if kind is making.ReinstateMaker:
                venue.act(making.DemoteMaker, "MM2", "ebm", "OAT")
            return kind("MM2", "ebm", "OAT")
        case register.AdmitFirm | register.AmendFirm:
            firm = "NEW" if kind is register.AdmitFirm else "PT1"
            return kind(firm, "Newcomer Bank", "0000FICTION0000NEW94", 60_000_000)
        case register.SetRole:
            return kind("MM2", "ebm", None)
        case register.RegisterTrader | register.RemoveTrader:
            venue.act(register.RegisterTrader, "MM2", "desk1", "Desk One", 1)
            return kind("MM2", "desk1", *(("Desk", 1) if kind is register.RegisterTrader else ()))
        case register.RecordResignation | register.WithdrawResignation:
            venue.act(register.RecordResignation, "MM2")
            return kind("MM3" if kind is register.RecordResignation else "MM2")
        case register.ImposeSanction:
            return kind("MM2", SanctionKind.CENSURE)
    raise AssertionError(f"No test covers {kind}")


@pytest.mark.parametrize("kind", ACTS, ids=type_name)
def test_an_act_is_the_operators_alone_needs_a_reason_and_is_recorded(ebm, kind):
    act = replace(possible(ebm, kind), reason=" To keep\norder ")
    members = [firm.code for firm in ebm.ledger.all(Participant) if not firm.operator]
    for firm in members:
        with refused("Only the market operator may do this"):
            ebm.send(firm, act)
    with refused("is blank"):
        ebm.send("OPS", replace(act, reason=" \n"))
    assert ebm.venue.drain() == []

    (line,) = ebm.send("OPS", act).of(acts.ActRecord)
    assert (line.at, line.by, line.act) == (ebm.now, "OPS", type_name(kind))
    assert line.reason == "To keep order"
    ebm.restart()
    assert ebm.ledger.get(acts.ActRecord, line.key) == line
    assert not any(ebm.known_to(firm).table(acts.ActRecord) for firm in members)
