"""The one gate for the operator's acts. The venue and the window both ask here."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from terminal.protocol.making.acts import DemoteMaker, EndExemption, GrantExemption, ReinstateMaker
from terminal.protocol.membership import acts as register
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.trades import SetCcp
from terminal.protocol.supervision import acts
from terminal.rules.making.acts import change_role, end_exemption, grant_exemption
from terminal.rules.membership import firms, leaving, traders
from terminal.rules.permissions import find_participant
from terminal.rules.repo.clearing import set_ccp
from terminal.rules.supervision import (
    decisions,
    grey_market,
    hours,
    incidents,
    settings,
    suspensions,
)
from terminal.rules.supervision.messages import check_text

# Each refuses, or says in words what the act would do.
_CHECKS: dict[type[acts.Act], Callable[[Records, Any, datetime], str]] = {
    acts.SuspendTrading: suspensions.suspend_trading,
    acts.ResumeTrading: suspensions.resume_trading,
    acts.SuspendParticipant: suspensions.suspend_participant,
    acts.ResumeParticipant: suspensions.resume_participant,
    acts.ExcludeParticipant: suspensions.exclude_participant,
    acts.PullParticipant: suspensions.pull_participant,
    acts.DelayOpening: hours.change_hours,
    acts.ExtendDay: hours.change_hours,
    acts.SetThresholds: settings.set_thresholds,
    acts.SetThrottle: settings.set_throttle,
    acts.SetMethod: settings.set_method,
    acts.ClosePoll: decisions.close_poll,
    acts.DecideCase: decisions.decide_case,
    acts.RevealIdentities: decisions.reveal_identities,
    acts.DeclareIncident: incidents.declare_incident,
    acts.EndIncident: incidents.end_incident,
    acts.CancelIncidentTrades: incidents.cancel_incident_trades,
    acts.ListGreyBond: grey_market.list_grey_bond,
    acts.IssueBond: grey_market.issue_bond,
    acts.WithdrawBond: grey_market.withdraw_bond,
    GrantExemption: grant_exemption,
    EndExemption: end_exemption,
    DemoteMaker: change_role,
    ReinstateMaker: change_role,
    SetCcp: set_ccp,
    register.AdmitFirm: firms.admit_firm,
    register.AmendFirm: firms.amend_firm,
    register.SetRole: firms.set_role,
    register.RegisterTrader: traders.register_trader,
    register.RemoveTrader: traders.remove_trader,
    register.RecordResignation: leaving.record_resignation,
    register.WithdrawResignation: leaving.withdraw_resignation,
    register.ImposeSanction: leaving.impose_sanction,
    acts.PostNotice: lambda _records, _act, _now: "Post a notice to every participant",
}


def check_act(records: Records, firm: str, act: acts.Act, now: datetime) -> str:
    """Returns the act in words, for the operator to confirm and for the log."""
    words = describe_act(records, firm, act, now)
    check_text(act.reason, "The notice" if type(act) is acts.PostNotice else "The reason", "reason")
    return words


def describe_act(records: Records, firm: str, act: acts.Act, now: datetime) -> str:
    """Every check but the reason, which a control asks for only once it is pressed."""
    check_operator(records, firm)
    return _CHECKS[type(act)](records, act, now)


def check_operator(records: Records, firm: str) -> None:
    if not find_participant(records, firm).operator:
        raise Refused(Reason.ROLE, "Only the market operator may do this")
