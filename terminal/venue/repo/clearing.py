"""A CCP trade stands once its agent member accepts and the CCP registers it (IT 41, BV 4.7).

No clearing house is connected. The CCP is simulated here, and registers unless told to refuse.
"""

from msgspec.structs import replace

from terminal.protocol.repo.trades import (
    AgentRequest,
    AnswerAsAgent,
    CcpStatus,
    ClearingState,
    RepoTrade,
    SetCcp,
)
from terminal.rules.repo.clearing import ccp_refusing, check_agent_answer
from terminal.venue.desk import Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.repo.register import RepoRegister
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers


class RepoClearing(OperatorDesk):
    def __init__(self, ledger: Ledger, register: RepoRegister) -> None:
        super().__init__(ledger)
        self._register = register
        ledger.on_deadline(AgentRequest, lambda request: self._end(request, "did not answer"))
        ledger.watch(RepoTrade, self._drop_request)

    def handlers(self) -> Handlers:
        return super().handlers() | {AnswerAsAgent: self._answer_as_agent}

    def performers(self) -> Performers:
        return {SetCcp: lambda act: self.ledger.post(CcpStatus(act.refusing))}

    def answer_as_ccp(self, trade: RepoTrade) -> None:
        if ccp_refusing(self.ledger):
            self._void(trade, "The simulated CCP refused it")
        else:
            self._register.revise(replace(trade, clearing=ClearingState.REGISTERED))

    def _answer_as_agent(self, firm: str, answer: AnswerAsAgent) -> None:
        request = check_agent_answer(self.ledger, firm, answer.trade_id, answer.accept)
        self._end(request, "accepted" if answer.accept else "refused", accepted=answer.accept)

    def _end(self, request: AgentRequest, verb: str, *, accepted: bool = False) -> None:
        self.ledger.post(replace(request, outcome=f"{request.agent} {verb}"))
        trade = self.ledger.table(RepoTrade)[request.trade_id]
        if accepted:
            self._register.revise(self._register.sent_to_ccp(trade))
        else:
            self._void(trade, f"The agent member {verb}")

    def _drop_request(self, trade: RepoTrade) -> None:
        request = self.ledger.get(AgentRequest, trade.key)
        if request and not request.outcome and not trade.stands:
            self.ledger.post(replace(request, outcome="The trade was cancelled"))

    def _void(self, trade: RepoTrade, why: str) -> None:
        self._register.revise(replace(trade, clearing=ClearingState.VOID, note=why))
        for firm in trade.parties:
            self.tell(firm, f"Repo {trade.trade_id}, {trade.name}, is void from the start. {why}.")
