"""Who may answer for a CCP trade: its agent member, and the operator for the simulated CCP."""

from datetime import datetime

from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.trades import AgentRequest, CcpStatus, SetCcp
from terminal.rules.supervision.stoppages import suspension


def ccp_refusing(records: Records) -> bool:
    status = records.get(CcpStatus, "")
    return status is not None and status.refusing


def set_ccp(records: Records, act: SetCcp, now: datetime) -> str:
    doing = "refuse every repo trade" if act.refusing else "register repo trades"
    if act.refusing == ccp_refusing(records):
        raise Refused(Reason.STATE, f"The simulated CCP is already set to {doing}")
    return f"Make the simulated CCP {doing}"


def check_agent_answer(records: Records, firm: str, trade_id: str, accept: bool) -> AgentRequest:
    request = records.get(AgentRequest, trade_id)
    if request is None or request.agent != firm:
        cause = f"You are not the agent member for a trade {trade_id!r}"
        raise Refused(Reason.UNKNOWN, cause, field="trade_id")
    if request.outcome:
        raise Refused(Reason.STATE, f"That request is over: {request.outcome}")
    if accept and (stop := suspension(records, firm)):
        raise Refused(Reason.SUSPENDED, stop.words, until=stop.until)
    return request
